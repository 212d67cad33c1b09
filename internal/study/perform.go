package study

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/program"
	"github.com/filterscope/filterscope/internal/sim"
)

// lastStepTime is how long a cell that is told to stop may take to reach a checkpoint. Slurm kills after 30 s.
const lastStepTime = 20 * time.Second

// assimilate runs a batch's filters side by side on one truth. With checkpoints, it goes on from the batch's own.
func (p *Plan) assimilate(ctx context.Context, b batch, checkpoints *Checkpoints, stepped func(fraction float64)) ([]Outcome, error) {
	e, err := experiment.Resolve(p.document(b.trials, b.seed), p.again)
	if err != nil {
		return nil, err
	}
	steps := float64(max(e.Steps(), 1))
	stepping, saved := ctx, time.Now()
	if checkpoints != nil {
		// A step that is cut short leaves nothing to save.
		var cancel context.CancelFunc
		stepping, cancel = outlast(ctx, lastStepTime)
		defer cancel()
	}
	results, err := sim.Run(stepping, e, func(s *sim.Simulation) error {
		starting := s.Steps() == 0
		if starting && checkpoints != nil {
			checkpoints.resume(p, b, s)
		}
		fraction := float64(s.Steps()) / steps
		stepped(fraction)
		if s.Done() {
			return nil
		}
		stop := ctx.Err()
		if checkpoints != nil && !starting && (stop != nil || time.Since(saved) >= checkpoints.interval(b)) {
			checkpoints.save(p, b, s, fraction)
			saved = time.Now()
		}
		return stop
	})
	if err != nil && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	var inOrder []sim.Result
	if err == nil {
		if inOrder = results.Filters; results.Reference != nil {
			inOrder = slices.Insert(inOrder, 0, *results.Reference)
		}
	}
	_, retry := errors.AsType[*program.Fault](err)
	outcomes := make([]Outcome, len(b.trials))
	for i, t := range b.trials {
		if err != nil { // the truth blew up, which is this setting's result
			outcomes[i] = Outcome{Trial: t, Status: statusFailed, Failure: err.Error(), Retry: retry}
		} else {
			outcomes[i] = outcomeOf(t, inOrder[i])
		}
	}
	return outcomes, nil
}

// outlast returns a context that ends some time after ctx does.
func outlast(ctx context.Context, delay time.Duration) (context.Context, context.CancelFunc) {
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() {
		select {
		case <-time.After(delay):
			cancel()
		case <-later.Done():
		}
	})
	return later, func() { stop(); cancel() }
}

func (p *Plan) spectrum(ctx context.Context, b batch, stepped func(fraction float64)) ([]Outcome, error) {
	e, err := experiment.Resolve(p.document(b.trials, b.seed), p.again)
	if err != nil {
		return nil, err
	}
	t := b.trials[0]
	window := p.Trials[t].Window
	spectrum, err := sim.Lyapunov(ctx, e, models.LyapunovOptions{SpinUp: window.SpinUp, Horizon: window.Horizon, Progress: stepped})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		return []Outcome{{Trial: t, Status: statusFailed, Failure: err.Error()}}, nil
	}
	return []Outcome{{Trial: t, Status: statusOK, Exponents: spectrum.Exponents, KaplanYorke: spectrum.KaplanYorke}}, nil
}
