package hosted

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/filterscope/filterscope/internal/study"
)

// The states of a job.
const (
	Running  = "running"
	Stopped  = "stopped"
	Finished = "finished"
	Failed   = "failed"
)

// Job is one attempt at a study. Resuming makes a new job on the same results.
type Job struct {
	*study.Results
	// ID is the plan's, with a suffix if another job has that: one of the same grid under another title.
	ID string
	// Source is the study as it was asked for; nil if it was read from a folder.
	Source *study.Study

	yielding func() bool
	sweep    *study.Sweep // nil if the study was read from a folder
	started  time.Time
	cancel   context.CancelFunc
	ended    chan struct{}
	err      error // set before ended closes
}

// Status is a job's progress and its results so far.
type Status struct {
	study.Overview
	State       string   `json:"state"`
	Message     string   `json:"message,omitempty"`
	Fraction    float64  `json:"fraction"`
	SecondsLeft *float64 `json:"seconds_left"`
	Yielding    bool     `json:"yielding"`
}

// presents reports whether the job shows this plan's study under this plan's words.
func (j *Job) presents(plan *study.Plan) bool {
	own := j.Plan
	return own.Title == plan.Title && own.Help == plan.Help && slices.Equal(own.Scores, plan.Scores) && own.Same(plan)
}

func (j *Job) running() bool {
	select {
	case <-j.ended:
		return false
	default:
		return true
	}
}

// Stop returns once the job has ended. The runs that finished stay.
func (j *Job) Stop() {
	j.cancel()
	<-j.ended
}

// Status may be called at any time.
func (j *Job) Status() Status {
	running := j.running() // before the results, so that a finished job's are whole
	status := Status{Overview: j.Overview(), State: Stopped}
	status.ID, status.Fraction = j.ID, float64(status.Done)/float64(status.Runs)
	switch {
	case running:
		done := j.sweep.Fraction()
		status.State, status.Yielding = Running, j.yielding()
		status.Fraction = max(0, 1-(1-done)*j.sweep.Work()/j.Plan.Work())
		if elapsed := time.Since(j.started).Seconds(); elapsed > 1 && done > 0 {
			status.SecondsLeft = new(elapsed * (1 - done) / done)
		}
	case status.Done == status.Runs:
		status.State = Finished
	case j.err != nil && !errors.Is(j.err, context.Canceled):
		status.State, status.Message = Failed, j.err.Error()
	}
	return status
}
