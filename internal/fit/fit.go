// Package fit finds the settings under which a filter's readings are most likely, says how well
// the readings determine them, and checks the fitted model against its own forecast errors.
package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/sim"
)

// DefaultRuns is the usual limit on the runs of the filter in one fit.
const DefaultRuns = 100_000

// Options say what to fit.
type Options struct {
	// Keys are each "KEY" or "KEY=LOW:HIGH". With none, the model is only checked as it stands.
	Keys []string
	// Filter is the index of the filter whose likelihood counts.
	Filter int
	// Workers is how many runs may go on at once, and changes no result. 0 is 1.
	Workers  int
	MostRuns int // 0 is DefaultRuns
	// Progress, if not nil, is called after every few runs, by one goroutine at a time.
	Progress func(Progress)
}

// Progress says how far a fit has come.
type Progress struct {
	// Profile is the key whose profile is being followed. It is empty while the top is sought.
	Profile string `json:"profile,omitempty"`
	// Done is a rough share of the work.
	Done          float64  `json:"done"`
	Runs          int      `json:"runs"`
	LogLikelihood *float64 `json:"log_likelihood"` // the highest so far
}

// Problem is a checked request for a fit.
type Problem struct {
	e       *experiment.Experiment // with one filter and no events
	options Options
	label   string
	offered []experiment.Tunable
	chosen  []choice
	tune    func([]float64) (*experiment.Experiment, error)
	notes   []string

	recording *sim.Recording
}

// New checks the options against the experiment, and runs nothing.
func New(e *experiment.Experiment, options Options) (*Problem, error) {
	switch {
	case len(e.Filters) == 0:
		return nil, param.Errorf("filters", "a fit needs a filter to give the likelihood; add one, such as kalman or enkf")
	case options.Filter < 0 || options.Filter >= len(e.Filters):
		return nil, param.Errorf("filter", "there is no filter %d; the experiment has %d, counted from 0", options.Filter, len(e.Filters))
	case e.Observations.Mode == experiment.ModeNone:
		return nil, param.Errorf("observations.mode", "there are no readings to fit to")
	}
	offered := e.Tunables(options.Filter)
	chosen, err := choose(e, offered, options.Keys)
	if err != nil {
		return nil, err
	}
	p := &Problem{options: options, label: e.Labels()[options.Filter], offered: offered, chosen: chosen}
	tunables := make([]experiment.Tunable, len(chosen))
	for i, c := range chosen {
		tunables[i] = c.Tunable
	}
	p.tune = e.Tuner(options.Filter, tunables)
	p.e, err = e.Tuner(options.Filter, nil)(nil)
	if len(e.Events) > 0 {
		p.notes = append(p.notes, "The changes and kicks under events are left out of the fit.")
	}
	return p, err
}

// Tunables lists all that could be fitted.
func (p *Problem) Tunables() []experiment.Tunable { return p.offered }

// Bytes estimates the memory of the fit.
func (p *Problem) Bytes() float64 {
	const perReading, perTime = 64, 200
	times := float64(p.e.Steps())
	if !p.e.HasTruth() {
		times = float64(len(p.e.RowTimes()))
	} else if p.e.Observations.Mode == experiment.ModeDiscrete {
		times /= float64(p.e.Observations.Every)
	}
	return float64(max(p.options.Workers, 1))*p.e.Cost().Bytes + times*(perTime+perReading*float64(len(p.e.HomeSensors())))
}

// Run fits. If ctx ends after the first run, it returns what it has found beside the error.
func (p *Problem) Run(ctx context.Context) (*Result, error) {
	var err error
	p.recording, err = sim.Record(ctx, p.e)
	if err != nil {
		return nil, err
	}
	s, start := p.newSearch(ctx)
	var checked *checkedRun
	s.onTop = func(top point) bool {
		checked, err = p.check(ctx, top.x)
		return err == nil && len(checked.check.Findings) > 0
	}

	first := s.at(start)
	if errors.As(s.failure, new(noLikelihood)) {
		return nil, param.Errorf("filters", "%v", s.failure)
	}
	if len(start) > 0 {
		s.run(first)
	} else {
		s.top, s.converged = first, true
	}
	switch {
	case errors.As(s.stopped, new(fault)) || s.stopped != nil && s.best.x == nil:
		return nil, s.stopped
	case s.best.x == nil:
		return nil, fmt.Errorf("%s cannot run at the values to start from, nor far from them: %w", p.label, s.failure)
	case ctx.Err() == nil && (checked == nil || len(s.profiles) == 0):
		s.onTop(s.top)
	case s.stopped != nil && !s.converged && len(s.profiles) == 0:
		checked = nil // it is that of an estimate which the search has left
	}
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	return p.result(s, first, checked), context.Cause(ctx)
}

func (p *Problem) newSearch(ctx context.Context) (s *search, start []float64) {
	l := &landscape{ctx: ctx, workers: max(p.options.Workers, 1), mostRuns: cmp.Or(p.options.MostRuns, DefaultRuns)}
	l.logLikelihood = func(x []float64, draw int) (float64, error) {
		results, err := p.replay(ctx, x, draw, nil)
		if err != nil {
			return 0, err
		}
		return *results.Filters[0].LogLikelihood, nil
	}
	start = []float64{}
	for _, c := range p.chosen {
		value := min(max(c.Value, c.Min), c.Max)
		start, l.low, l.high = append(start, value), append(l.low, c.Min), append(l.high, c.Max)
		l.size = append(l.size, cmp.Or(math.Abs(value), min(1, c.Max-c.Min)))
	}
	s = &search{landscape: l}
	filter := p.e.Filters[0]
	if filter.Description().Particles {
		s.sampling = particles
	} else if filter.Members() > 0 {
		s.sampling = members
	}
	p.reportProgress(s)
	return s, start
}

// reportProgress gives the search for the top and each profile an equal share, which fills ever more slowly.
func (p *Problem) reportProgress(s *search) {
	stage, began, n := -1, 0, float64(len(p.chosen))
	s.onStage = func(setting int) { stage, began = setting, s.runs }
	s.afterRuns = func() {
		if p.options.Progress == nil {
			return
		}
		usualRuns := 40*n + 1
		progress := Progress{Runs: s.runs, Done: (float64(stage) + 2 - math.Exp(-float64(s.runs-began)/usualRuns)) / (n + 1)}
		if stage >= 0 {
			progress.Profile = p.chosen[stage].name
		}
		if s.best.x != nil {
			progress.LogLikelihood = new(s.best.height)
		}
		p.options.Progress(progress)
	}
}

// noLikelihood is the error of a run that no other settings would mend.
type noLikelihood struct{ error }

// replay runs the filter over the readings with the settings x. It fails unless there is a log-likelihood.
func (p *Problem) replay(ctx context.Context, x []float64, draw int, each func(*sim.Simulation)) (*sim.Results, error) {
	e, err := p.tune(x)
	if err != nil {
		return nil, err
	}
	s, err := p.recording.Replay(ctx, e, draw)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	for {
		if each != nil {
			each(s)
		}
		if s.Done() || s.Tracks()[0].Estimate() == nil {
			break
		}
		err := s.Step()
		if err != nil && ctx.Err() == nil {
			return nil, fault{fmt.Errorf("the model broke down with the fitted settings at %v; bounds on them may help: %w", x, err)}
		} else if err != nil {
			return nil, err
		}
	}
	results := s.Results()
	switch result := results.Filters[0]; {
	case result.FailedAt != nil:
		return nil, fmt.Errorf("it failed at t = %.6g: %s", *result.FailedAt, result.Failure)
	case s.Observation() == nil:
		return nil, noLikelihood{errors.New("the run has no readings to fit to")}
	case result.LogLikelihood == nil:
		return nil, noLikelihood{fmt.Errorf("%s gives no likelihood; choose another filter, such as enkf", p.label)}
	}
	return results, nil
}

// checkedRun is a closer look at the run with the fitted settings.
type checkedRun struct {
	check *Check
	notes []string
}

func (p *Problem) check(ctx context.Context, x []float64) (*checkedRun, error) {
	gathered := newInnovations(p.e)
	results, err := p.replay(ctx, x, 0, gathered.add)
	if err != nil {
		return nil, err
	}
	return &checkedRun{gathered.check(), append(results.Experiment.SettingNotes(), results.Notes...)}, nil
}
