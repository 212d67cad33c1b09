package models

import (
	"context"
	"slices"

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

	amplitudes linalg.Matrix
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

// NoiseRoot makes dst the r×d matrix G for which a step from the state x adds
// noise of covariance GᵀG·Δt. It holds for every kind of noise, tied modes included.
func (r *Runner) NoiseRoot(dst *linalg.Matrix, x []float64, t, dt float64) error {
	r.amplitudes.Resize(r.model.Shape().NoiseRank, 1)
	linalg.Fill(r.amplitudes.Data, 1)
	if r.amplitudes.Rows > 0 && !r.model.Shape().Additive {
		r.NoiseAmplitudes(r.amplitudes, linalg.AsColumn(x), t)
	}
	r.ScaledModes(dst, r.amplitudes.Data, dt)
	return r.TakeFault()
}

// ScaledModes is NoiseRoot for given amplitudes. Modes that share a Wiener process are summed into the first of them.
func (r *Runner) ScaledModes(dst *linalg.Matrix, amplitudes []float64, dt float64) {
	dst.SetCopy(r.NoiseModes(dt))
	if dst.Rows == 0 {
		return
	}
	linalg.ScaleRows(*dst, amplitudes)
	for _, mode := range slices.Backward(r.model.Shape().Tied) {
		linalg.Axpy(dst.Row(mode-1), 1, dst.Row(mode))
		clear(dst.Row(mode))
	}
}

// TakeFault says why NoiseAmplitudes gave a value that is not finite, if the model knows.
func (r *Runner) TakeFault() error {
	if faulting, ok := r.model.(Faulting); ok {
		return faulting.TakeFault()
	}
	return nil
}
