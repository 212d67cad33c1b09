// Package sim runs experiments: a hidden truth (or a user's data), its
// observations, and the filters that chase it.
package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/score"
)

// Simulation is the one time loop, which the page, run and sweep all drive.
// One goroutine uses it at a time. Slices that it returns hold until it changes.
type Simulation struct {
	ctx  context.Context
	stop context.CancelFunc // ends whatever the models have started

	started *experiment.Experiment // with every recorded event
	current *experiment.Experiment // the settings in force
	applied int                    // events
	// beforeLast is the settings before the latest event, while Apply may still add to that event. Otherwise it is nil.
	beforeLast *experiment.Experiment

	step   int
	now    experiment.Moment
	midway bool // between Forecast and Analyse
	due    bool
	// breakdown is the failure of a filter's model, rather than of the filter. It ends the run.
	breakdown error

	truth         *truth // nil with a table or a recording
	recorded      *Recording
	tableSensors  []int
	network       observe.Network // for whatever is not a filter or the truth
	latest, spare Observed
	tracks        []*Track
	scoring       score.Step
	task          trackTask
	sideBySide    bool

	predictionSpread bool
}

// Observed is the readings of one step.
type Observed struct {
	Step int
	observe.Readings
}

// New starts a simulation at step 0, where a table's first row is analysed. Its
// models last no longer than ctx. The caller closes it.
func New(ctx context.Context, e *experiment.Experiment) (*Simulation, error) {
	return start(ctx, e, e.NewPrior(), nil)
}

// start makes no truth if a recording supplies the readings.
func start(ctx context.Context, e *experiment.Experiment, prior models.Prior, recorded *Recording) (*Simulation, error) {
	current, err := e.With(experiment.Event{})
	if err != nil {
		return nil, err
	}
	s := &Simulation{started: e, current: current, now: e.At(0), network: e.NewNetwork(), recorded: recorded}
	s.ctx, s.stop = context.WithCancel(ctx)
	if e.HasTruth() && recorded == nil {
		s.truth = newTruth(e, prior)
	} else {
		s.tableSensors = e.HomeSensors()
		s.readRows(0)
	}
	for i, label := range e.Labels() {
		s.tracks = append(s.tracks, newTrack(s.ctx, e, i, label))
		s.tracks[i].start(prior, s.now.Time)
	}
	s.sideBySide = worthSharing(e)
	s.complete()
	if s.breakdown != nil {
		s.Close()
		return nil, s.breakdown
	}
	return s, nil
}

// Close releases the models. The simulation can still be read, but takes no more steps.
func (s *Simulation) Close() {
	s.stop()
	// A model that fails to close has nothing left to say about the results.
	if s.truth != nil {
		_ = s.truth.model.Close()
	}
	for _, track := range s.tracks {
		_ = track.model.Close()
	}
}

// worthSharing reports whether the filters beside the costliest one do enough to repay waking a core.
func worthSharing(e *experiment.Experiment) bool {
	const flopsPerWaking = 5e5
	if e.Program() != nil {
		return false // each filter in turn has all of its workers
	}
	var total, most float64
	for _, filter := range e.AllFilters() {
		flops := e.FilterCost(filter).Flops
		total, most = total+flops, max(most, flops)
	}
	return total-most > flopsPerWaking
}

// Step takes one whole step. It fails only if the truth blows up, a model breaks down, the table has
// ended or the context is done. A step that the context cut short leaves the state unusable.
func (s *Simulation) Step() error {
	if err := s.Forecast(); err != nil {
		return err
	}
	s.Analyse()
	return cmp.Or(s.ctx.Err(), s.breakdown)
}

// Forecast is the first half of a step: the truth and the filters move on, and
// the observation is made. Called again before Analyse, it does nothing.
func (s *Simulation) Forecast() error {
	if s.midway || s.breakdown != nil {
		return s.breakdown
	}
	if s.truth == nil && s.Done() {
		return errors.New("the run has reached the end of its table")
	}
	next := s.current.At(s.step + 1)
	s.task.from, s.task.dt = s.now.Time, s.current.StepLength(s.now, next)
	if s.truth != nil {
		if err := s.truth.advance(s.ctx, s.task.from, s.task.dt); err != nil {
			return s.truthFailure(err, next.Time)
		}
		// Drawn even in a gap, so that the observations after it stay the same.
		s.spare.Clear(next.Time)
		if err := s.truth.observe(&s.spare.Readings, s.current, s.step+1); err != nil {
			return err
		}
	}
	s.now, s.midway = next, true
	if s.truth != nil {
		s.offer(s.step + 1)
	} else {
		s.readRows(s.step + 1)
	}
	if s.task.dt > 0 {
		s.eachTrack((*Track).forecast)
	}
	return cmp.Or(s.ctx.Err(), s.breakdown)
}

// readRows takes the readings that the table, or the recording, has at the present time.
func (s *Simulation) readRows(step int) {
	s.spare.Clear(s.now.Time)
	if s.now.Row >= 0 {
		s.current.ObserveRow(&s.spare.Readings, s.now.Row)
	} else if s.recorded != nil {
		s.recorded.read(&s.spare.Readings, s.current, step)
	}
	s.network.SetVariances(&s.spare.Readings)
	s.offer(step)
}

// offer makes the spare readings the latest, if they are to be analysed.
func (s *Simulation) offer(step int) {
	s.due = len(s.spare.Sensor) > 0 && !s.current.InGap(s.now.Time)
	if s.due {
		s.spare.Step = step
		s.latest, s.spare = s.spare, s.latest
	}
}

// Due reports, between the halves of a step, that an observation awaits analysis.
func (s *Simulation) Due() bool { return s.due }

// Analyse is the second half of a step: the analysis if one is due, the scores,
// and then the events recorded for this step.
func (s *Simulation) Analyse() {
	if s.midway {
		s.step, s.midway = s.step+1, false
		s.complete()
	}
}

func (s *Simulation) complete() {
	s.scoring = score.Step{Settings: s.current, Number: s.step, Truth: s.Truth(), Observed: s.due, Counted: s.scored()}
	s.eachTrack((*Track).assimilate)
	if s.current.Reference != nil && s.step%s.current.CompareEvery == 0 {
		reference := s.reference()
		if reference.Estimate() != nil {
			reference.moments.Set(reference.Estimate())
			s.eachTrack((*Track).compare)
		}
	}
	s.due = false
	s.replay()
}

func (s *Simulation) reference() *Track { return s.tracks[len(s.tracks)-1] }

// scored reports whether the burn-in is over.
func (s *Simulation) scored() bool {
	e := s.current
	if s.step == 0 {
		return s.due && e.BurnIn == 0
	}
	return e.PastBurnIn(s.now.Time)
}

// trackTask does the same to each filter that has not failed.
type trackTask struct {
	s        *Simulation
	do       func(*Track, *Simulation)
	from, dt float64 // of the step under way
}

func (t *trackTask) Run(part, _ int) {
	if track := t.s.tracks[part]; !track.failed() {
		t.do(track, t.s)
	}
}

func (s *Simulation) eachTrack(do func(*Track, *Simulation)) {
	s.task.s, s.task.do = s, do
	if s.sideBySide {
		linalg.Parallel(len(s.tracks), &s.task)
		return
	}
	for i := range s.tracks {
		s.task.Run(i, 0)
		if err := takeBreakdown(s.tracks[i].model); err != nil {
			s.breakdown = fmt.Errorf("the model of %s stopped at t = %.6g: %w", s.tracks[i].Label, s.now.Time, err)
			return
		}
	}
}

// configure puts other live settings in force.
func (s *Simulation) configure(next *experiment.Experiment) {
	previous := s.current
	s.current = next
	if next == previous {
		return
	}
	s.network = next.NewNetwork()
	if s.truth != nil {
		s.truth.configure(next)
	}
	for i, track := range s.tracks {
		track.network = next.NewNetwork()
		if !next.SameFilter(previous, i) {
			track.retune(s.ctx, next, i)
		}
	}
}

// Steps counts the completed steps.
func (s *Simulation) Steps() int { return s.step }

// Time is the model time.
func (s *Simulation) Time() float64 { return s.now.Time }

// TableRow is the row of the table at the present time, or -1.
func (s *Simulation) TableRow() int { return s.now.Row }

// Done reports whether the experiment's duration is covered. A twin experiment can go on.
func (s *Simulation) Done() bool { return s.step >= s.current.Steps() }

// Truth is the hidden state, with the true values of any estimated parameters. It is nil with a table.
func (s *Simulation) Truth() []float64 {
	if s.truth == nil {
		return nil
	}
	return s.truth.state
}

// Observation is the latest observation, or nil before the first.
func (s *Simulation) Observation() *Observed {
	if len(s.latest.Sensor) == 0 {
		return nil
	}
	return &s.latest
}

// Network names and places the sensors.
func (s *Simulation) Network() observe.Network { return s.network }

// KeepPredictionSpread has each Prediction hold variances in a twin experiment too. It changes no result.
func (s *Simulation) KeepPredictionSpread() { s.predictionSpread = true }

// Sensors lists the sensors that are in use now.
func (s *Simulation) Sensors() []int {
	switch {
	case s.current.Observations.Mode == experiment.ModeNone:
		return nil
	case s.truth == nil:
		return s.tableSensors
	}
	return s.truth.sensors(s.current, s.now.Time)
}

// Tracks lists the filters, the reference last.
func (s *Simulation) Tracks() []*Track { return s.tracks }

// Experiment is the experiment as started, with every event recorded so far.
func (s *Simulation) Experiment() *experiment.Experiment { return s.started }

// Current holds the settings in force, and no events.
func (s *Simulation) Current() *experiment.Experiment { return s.current }

// Mark is an event as the timeline shows it.
type Mark struct {
	Step int     `json:"step"`
	T    float64 `json:"t"`
	Text string  `json:"text"`
}

// Marks describes the recorded events.
func (s *Simulation) Marks() []Mark {
	marks, labels := []Mark{}, s.started.Labels()
	for _, event := range s.started.Events {
		marks = append(marks, Mark{event.Step, s.started.At(event.Step).Time, s.started.DescribeEvent(event, labels)})
	}
	return marks
}
