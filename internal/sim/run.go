package sim

import (
	"context"
	"slices"
)

// Results are what a whole run gave.
type Results struct {
	Experiment *Experiment `json:"experiment"`
	Filters    []Result    `json:"filters"`
	Reference  *Result     `json:"reference"`
}

// Result is one filter's outcome. A failed filter has no scores but its
// seconds, since a mean over part of a run does not compare with the others.
type Result struct {
	Label    string   `json:"label"`
	Method   string   `json:"method"`
	Status   string   `json:"status"` // StateOK or StateFailed
	Failure  string   `json:"failure,omitempty"`
	FailedAt *float64 `json:"failed_at,omitempty"`
	// Diverged says that the filter was off track for over a fifth of the scored steps.
	Diverged bool `json:"diverged"`
	Scores
	RankHistogram []float64 `json:"rank_histogram"`
	Final         *Final    `json:"final"`
}

// Final is a filter's last estimate.
type Final struct {
	Mean     []float64 `json:"mean"`
	Variance []float64 `json:"variance"`
	// Eigenvalues are the covariance's largest, descending.
	Eigenvalues []float64 `json:"eigenvalues"`
	Rank        *int      `json:"rank"`
}

// Run runs an experiment to its end. If each is not nil, it is called at step 0
// and after every step, and its error ends the run.
func Run(ctx context.Context, e *Experiment, each func(*Simulation) error) (*Results, error) {
	s, err := New(e)
	for ; err == nil; err = s.Step() {
		if each != nil {
			if err := each(s); err != nil {
				return nil, err
			}
		}
		if s.Done() {
			return s.results(), nil
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return nil, err
}

func (s *Simulation) results() *Results {
	results := &Results{Experiment: s.started, Filters: []Result{}}
	for _, track := range s.tracks {
		if result := track.result(); track.Reference {
			results.Reference = &result
		} else {
			if s.reference().Reference && s.reference().failure != nil {
				result.MeanError, result.CovError = nil, nil // they would cover only part of the run
			}
			results.Filters = append(results.Filters, result)
		}
	}
	return results
}

func (t *Track) result() Result {
	result := Result{Label: t.Label, Method: t.Method.Name, Status: StateOK}
	estimate := t.Estimate()
	if estimate == nil {
		result.Status, result.Failure, result.FailedAt = StateFailed, t.failure.cause.Error(), &t.failure.time
		result.Seconds = t.busy.Seconds()
		return result
	}
	const eigenvalues = 10
	result.Scores, result.RankHistogram = t.scoresOf(&t.late), slices.Clone(t.late.counts())
	result.Diverged = t.late.lost.sum > t.late.lost.count/5
	result.Final = &Final{Mean: slices.Clone(estimate.Mean), Variance: make([]float64, len(estimate.Mean)), Eigenvalues: estimate.Eigenvalues(eigenvalues)}
	estimate.Variances(result.Final.Variance)
	if rank := estimate.Rank(); rank > 0 {
		result.Final.Rank = &rank
	}
	return result
}
