package sim

import (
	"math"
	"time"

	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/random"
)

// Track is one filter in a simulation, with its scores and its health.
type Track struct {
	Label     string
	Method    filters.Description
	Reference bool

	record
	filter     filters.Filter
	parents    []int // of the latest analysis
	covariance filters.Covariance
}

// record is what a track has seen so far. A copy shares nothing that changes.
type record struct {
	now Instant
	// The means during the burn-in are shown until it is over.
	early, late   tally
	logLikelihood mean
	busy          time.Duration
	watch         watch
	failure       *failure
}

type failure struct {
	time  float64
	cause error
}

func newTrack(e *Experiment, index int, label string) *Track {
	t := &Track{Label: label, Method: e.allFilters()[index].description(), Reference: index == len(e.Filters)}
	t.now, t.filter = noInstant, t.build(e, index)
	return t
}

// build names the filter's stream after its method and not its place, so that
// other filters can come and go without changing its numbers.
func (t *Track) build(e *Experiment, index int) filters.Filter {
	stream := "filter " + t.Method.Name
	if t.Reference {
		stream = "reference " + t.Method.Name
	}
	return t.Method.New(filters.Setup{
		Stepper: e.believed.stepper(e.Integrator), Params: e.allFilters()[index].Params, Random: random.New(e.Seed, stream), Dt: e.Dt,
	})
}

func (t *Track) start(prior models.Prior, now float64) { t.check(t.filter.Start(prior), now) }

// retune carries the filter's state over to one with other live settings.
func (t *Track) retune(e *Experiment, index int) {
	state := t.save()
	if t.filter = t.build(e, index); t.failure == nil {
		t.filter.Restore(state)
	}
}

func (t *Track) save() filters.Snapshot {
	if t.failure != nil {
		return filters.Snapshot{}
	}
	return t.filter.Save()
}

// check marks the filter as failed if err is not nil, and reports whether it goes on.
func (t *Track) check(err error, now float64) bool {
	if err != nil {
		t.failure, t.now, t.parents = &failure{now, err}, noInstant, nil
	}
	return err == nil
}

func (t *Track) forecast(s *Simulation) {
	start := time.Now()
	err := t.filter.Forecast(s.task.from, s.task.dt)
	t.busy += time.Since(start)
	t.check(err, s.now.time)
}

// assimilate analyses the observation if one is due, and scores the step.
func (t *Track) assimilate(s *Simulation) {
	t.now = noInstant
	if s.due && !t.analyse(s) {
		return
	}
	t.score(s)
	t.watch.follow(t, s)
}

func (t *Track) analyse(s *Simulation) bool {
	obs, forecast := s.latest.Observation, t.filter.Estimate()
	var squares, expected float64
	for i, index := range obs.Index {
		innovation := obs.Value[i] - forecast.Mean[index]
		if squares += innovation * innovation; s.truth == nil {
			expected += forecast.Variance(index) + obs.Variance[i]
		}
	}
	count := float64(len(obs.Index))
	t.now.Innovation, t.watch.expectedInnovation = math.Sqrt(squares/count), math.Sqrt(expected/count)

	start := time.Now()
	update, err := t.filter.Analyse(obs)
	t.busy += time.Since(start)
	if !t.check(err, s.now.time) {
		return false
	}
	t.parents = update.Parents
	t.logLikelihood.add(update.LogLikelihood)
	if update.EffectiveSize > 0 {
		t.now.ESS = update.EffectiveSize / float64(t.filter.Estimate().Members())
	}
	return true
}

// Estimate views the filter's distribution. It is nil once the filter has failed.
func (t *Track) Estimate() *filters.Estimate {
	if t.failure != nil {
		return nil
	}
	return t.filter.Estimate()
}

// Now holds the scores of the latest step.
func (t *Track) Now() Instant { return t.now }

// Parents gives, for the latest analysis, the particle that each was copied
// from. It is nil if there was no resampling.
func (t *Track) Parents() []int { return t.parents }
