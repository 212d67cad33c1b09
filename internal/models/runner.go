package models

import (
	"context"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/random"
)

// Runner is a model as a filter uses it. It stands in for the extras that the
// model lacks, and counts the states that it advances.
type Runner struct {
	ctx      context.Context
	model    Model
	noisy    Noisy    // or nil
	drifting Drifting // or nil
	size     int
	runs     int
}

// NewRunner returns a runner whose steps fail once ctx is done.
func NewRunner(ctx context.Context, model Model) *Runner {
	r := &Runner{ctx: ctx, model: model, size: model.Shape().Size}
	r.noisy, _ = model.(Noisy)
	r.drifting, _ = model.(Drifting)
	return r
}

// Shape is the model's.
func (r *Runner) Shape() Shape { return r.model.Shape() }

// Runs counts the states advanced so far, an increment counting as a step.
func (r *Runner) Runs() int { return r.runs }

// Advance takes x from t to t+dt in place. A nil rng leaves the noise out.
func (r *Runner) Advance(x linalg.Matrix, t, dt float64, rng *random.Stream) error {
	r.runs += x.Cols
	return r.model.Advance(r.ctx, x, t, dt, rng)
}

// Increment stores a(x) in dst. Both are d×n and do not overlap.
func (r *Runner) Increment(dst, x linalg.Matrix, t, dt float64) error {
	if err := r.ctx.Err(); err != nil {
		return err
	}
	r.runs += x.Cols
	if r.drifting != nil {
		return r.drifting.Increment(dst, x, t, dt)
	}
	dst.CopyFrom(x)
	err := r.model.Advance(r.ctx, dst, t, dt, nil)
	linalg.AddScaled(dst, -1, x)
	linalg.ScaleMatrix(dst, 1/dt)
	return err
}

// Degree is that of the increment, as far as the model tells.
func (r *Runner) Degree() Degree {
	if r.drifting == nil {
		return General
	}
	return r.drifting.Degree()
}

// NoiseModes returns Bᵀ (r×d) for a step of dt, with no rows if there is no noise.
func (r *Runner) NoiseModes(dt float64) linalg.Matrix {
	if r.noisy == nil {
		return linalg.Matrix{Cols: r.size, Stride: r.size}
	}
	return r.noisy.NoiseModes(dt)
}

// NoiseAmplitudes stores c(x) in dst (r×n).
func (r *Runner) NoiseAmplitudes(dst, x linalg.Matrix, t float64) {
	if r.noisy != nil {
		r.noisy.NoiseAmplitudes(dst, x, t)
	}
}
