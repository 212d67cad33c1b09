package sim

import (
	"errors"
	"maps"
	"slices"

	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/param"
)

// Simulation is the one time loop, which the page, run and sweep all drive.
// One goroutine uses it at a time. Slices that it returns hold until it changes.
type Simulation struct {
	started *Experiment // with every recorded event
	current *Experiment // the settings in force
	applied int         // events

	step   int
	now    moment
	midway bool // between Forecast and Analyse
	due    bool

	truth         *truth // nil with a table
	tableSensors  []int
	latest, spare Observed
	tracks        []*Track
	referenceMean []float64 // read by all tracks at once, which an Estimate cannot be
	task          trackTask
	sideBySide    bool
}

// Observed is an observation with its time.
type Observed struct {
	Step int
	T    float64
	filters.Observation
}

// New starts a simulation at step 0, where a table's first row is analysed.
func New(e *Experiment) (*Simulation, error) {
	current, err := e.With(Event{})
	if err != nil {
		return nil, err
	}
	s := &Simulation{started: e, current: current, now: e.at(0)}
	prior := e.prior(e.actual.build())
	if e.HasTruth() {
		s.truth = newTruth(e, prior)
	} else {
		s.tableSensors = e.homeSensors()
		s.observe(0)
	}
	for i, label := range e.Labels() {
		s.tracks = append(s.tracks, newTrack(e, i, label))
		s.tracks[i].start(prior, s.now.time)
	}
	s.sideBySide = e.worthSharing()
	s.complete()
	return s, nil
}

// worthSharing reports whether the filters beside the costliest one do enough to repay waking a core.
func (e *Experiment) worthSharing() bool {
	const flopsPerWaking = 5e5
	var total, most float64
	for _, filter := range e.allFilters() {
		flops := e.filterCost(filter).Flops
		total, most = total+flops, max(most, flops)
	}
	return total-most > flopsPerWaking
}

// Step takes one whole step. It fails only if the truth blows up or the table has ended.
func (s *Simulation) Step() error {
	if err := s.Forecast(); err != nil {
		return err
	}
	s.Analyse()
	return nil
}

// Forecast is the first half of a step: the truth and the filters move on, and
// the observation is made. Called again before Analyse, it does nothing.
func (s *Simulation) Forecast() error {
	if s.midway {
		return nil
	}
	if s.truth == nil && s.Done() {
		return errors.New("the run has reached the end of its table")
	}
	next := s.current.at(s.step + 1)
	s.task.from, s.task.dt = s.now.time, s.current.stepLength(s.now, next)
	if s.truth != nil {
		if err := s.truth.advance(s.task.from, s.task.dt); err != nil {
			return err
		}
	}
	s.now, s.midway = next, true
	s.observe(s.step + 1)
	if s.task.dt > 0 {
		s.eachTrack((*Track).forecast)
	}
	return nil
}

func (s *Simulation) observe(step int) {
	e, obs := s.current, &s.spare.Observation
	obs.Index, obs.Value, obs.Variance = obs.Index[:0], obs.Value[:0], obs.Variance[:0]
	switch {
	case s.truth != nil:
		// Drawn even in a gap, so that the observations after it stay the same.
		s.truth.observe(obs, e, step, s.now.time)
	case s.now.row >= 0:
		e.observeRow(obs, s.now.row)
	}
	if s.due = len(obs.Index) > 0 && !e.inGap(s.now.time); s.due {
		s.spare.Step, s.spare.T = step, s.now.time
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
	s.eachTrack((*Track).assimilate)
	if s.current.Reference != nil && s.step%s.current.CompareEvery == 0 {
		if reference := s.reference(); reference.Estimate() != nil {
			reference.covariance.Set(reference.Estimate())
			s.referenceMean = reference.Estimate().Mean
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
	return s.now.time-e.StartTime() > e.BurnIn+snap*e.Dt
}

// trackTask does the same to each filter that has not failed.
type trackTask struct {
	s        *Simulation
	do       func(*Track, *Simulation)
	from, dt float64 // of the step under way
}

func (t *trackTask) Run(part, _ int) {
	if track := t.s.tracks[part]; track.failure == nil {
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
	}
}

// Apply makes a change now and records it, in place of any events recorded for
// later steps. A refused change leaves all as it was.
func (s *Simulation) Apply(event Event) error {
	if event.Set != nil {
		event.Set = Document(event.Set).Clone()
	}
	switch {
	case event.Kick != 0 && s.truth == nil:
		return param.Errorf("kick", "a run on a table has no truth to kick")
	case s.applied >= s.started.mostEvents(append(slices.Clip(s.started.Events[:s.applied]), event)):
		return param.Errorf("", "this run has recorded %d changes, the most that it can; restart it", s.applied)
	}
	if _, err := s.current.With(event); err != nil {
		return err
	}
	s.Analyse()
	event.Step = s.step
	recorded := *s.started
	recorded.Events = append(slices.Clip(recorded.Events[:s.applied]), event)
	s.started = &recorded
	s.replay()
	return nil
}

// replay applies the recorded events that are due.
func (s *Simulation) replay() {
	for events := s.started.Events; s.applied < len(events) && events[s.applied].Step <= s.step; s.applied++ {
		event := events[s.applied]
		// Resolve or Apply has checked it. Only a change made midway can clash with one replayed since.
		if next, err := s.current.With(event); err == nil {
			s.configure(next)
		}
		if event.Kick > 0 && s.truth != nil {
			s.truth.kick(event.Kick)
		}
	}
}

// configure puts other live settings in force.
func (s *Simulation) configure(next *Experiment) {
	previous := s.current
	if s.current = next; next == previous {
		return
	}
	if s.truth != nil {
		s.truth.configure(next)
	}
	sameModel := maps.Equal(previous.believedParams(), next.believedParams())
	for i, track := range s.tracks {
		if !sameModel || !next.allFilters()[i].sameSettings(previous.allFilters()[i]) {
			track.retune(next, i)
		}
	}
}

// Steps counts the completed steps.
func (s *Simulation) Steps() int { return s.step }

// Time is the model time.
func (s *Simulation) Time() float64 { return s.now.time }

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
	if len(s.latest.Index) == 0 {
		return nil
	}
	return &s.latest
}

// Sensors lists the variables that carry a sensor now.
func (s *Simulation) Sensors() []int {
	switch {
	case s.current.Observations.Mode == modeNone:
		return nil
	case s.truth == nil:
		return s.tableSensors
	}
	return s.truth.sensors(s.current, s.now.time)
}

// Tracks lists the filters, the reference last.
func (s *Simulation) Tracks() []*Track { return s.tracks }

// Experiment is the experiment as started, with every event recorded so far.
func (s *Simulation) Experiment() *Experiment { return s.started }

// Current holds the settings in force, and no events.
func (s *Simulation) Current() *Experiment { return s.current }

// Marks describes the recorded events.
func (s *Simulation) Marks() []Mark {
	marks, labels := []Mark{}, s.started.Labels()
	for _, event := range s.started.Events {
		marks = append(marks, s.started.mark(event, labels))
	}
	return marks
}
