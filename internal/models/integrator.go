package models

import (
	"context"
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models/stencil"
	"github.com/filterscope/filterscope/internal/random"
)

// Integrator turns a drift A into an increment a, so that one step is
// x' = x + a(x)·Δt + noise.
type Integrator string

// The integrators.
const (
	Euler      Integrator = "euler"       // a = A
	TamedEuler Integrator = "tamed-euler" // a = A/(1 + Δt·|A|), member by member
	RK4        Integrator = "rk4"         // a = the classical Runge-Kutta mean of four slopes
)

// Integrators lists the integrators' names.
var Integrators = []string{string(Euler), string(TamedEuler), string(RK4)}

// Degree gives the degree of the increment of a drift of the given degree.
func (i Integrator) Degree(drift Degree) Degree {
	if i == Euler || i == RK4 && drift == Affine {
		return drift
	}
	return General
}

// Evaluations counts the drift evaluations in one step.
func (i Integrator) Evaluations() int {
	if i == RK4 {
		return 4
	}
	return 1
}

// Stepper is the Model of an SDE under an integrator. It offers every extra,
// and allocates nothing after its first call at a size.
type Stepper struct {
	SDE        SDE
	Integrator Integrator

	shape                 Shape
	increment             linalg.Matrix
	stage, slope          linalg.Matrix // of rk4
	damping               []float64     // of tamed-euler, per member
	normals, noiseFactors linalg.Matrix
}

// NewStepper returns a stepper that owns the model.
func NewStepper(model SDE, integrator Integrator) *Stepper {
	return &Stepper{SDE: model, Integrator: integrator, shape: model.Shape()}
}

// Shape implements Model.
func (s *Stepper) Shape() Shape { return s.shape }

// Close implements Model.
func (s *Stepper) Close() error { return nil }

// NoiseModes implements Noisy.
func (s *Stepper) NoiseModes(float64) linalg.Matrix { return s.SDE.NoiseModes() }

// NoiseAmplitudes implements Noisy.
func (s *Stepper) NoiseAmplitudes(dst, x linalg.Matrix, t float64) { s.SDE.NoiseAmplitudes(dst, x, t) }

// Degree implements Drifting.
func (s *Stepper) Degree() Degree { return s.Integrator.Degree(s.shape.Degree) }

// blockWidth is how many members are advanced together: few enough that scratch
// stays near the cache, and enough to share between cores. It fixes the order
// of the noise draws, so it must depend on nothing but d.
func blockWidth(d int) int {
	const scratchValues, narrowest, widest = 1 << 18, 64, 512
	return min(max(scratchValues/max(d, 1)&^7, narrowest), widest)
}

// Increment implements Drifting.
func (s *Stepper) Increment(dst, x linalg.Matrix, t, dt float64) error {
	if s.Integrator == Euler {
		s.SDE.Drift(dst, x, t)
		return nil
	}
	for from, width := 0, blockWidth(x.Rows); from < x.Cols; from += width {
		to := min(from+width, x.Cols)
		if s.Integrator == RK4 {
			s.rungeKutta(dst.ColRange(from, to), x.ColRange(from, to), t, dt)
		} else {
			s.tamedDrift(dst.ColRange(from, to), x.ColRange(from, to), t, dt)
		}
	}
	return nil
}

// Advance implements Model.
func (s *Stepper) Advance(ctx context.Context, x linalg.Matrix, t, dt float64, rng *random.Stream) error {
	noisy := rng != nil && s.shape.NoiseRank > 0
	for from, width := 0, blockWidth(x.Rows); from < x.Cols; from += width {
		if err := ctx.Err(); err != nil {
			return err
		}
		block := x.ColRange(from, min(from+width, x.Cols))
		s.increment.Resize(block.Rows, block.Cols)
		if err := s.Increment(s.increment, block, t, dt); err != nil {
			return err
		}
		if noisy {
			s.drawNoise(block, t, rng) // before the state moves: the noise is Itô's
			linalg.MulTN(block, math.Sqrt(dt), s.SDE.NoiseModes(), s.normals, 1)
		}
		linalg.AddScaled(block, dt, s.increment)
		s.shape.Bounds.Clip(block)
	}
	return nil
}

// drawNoise leaves c(x)∘N(0, I) in s.normals.
func (s *Stepper) drawNoise(x linalg.Matrix, t float64, rng *random.Stream) {
	s.normals.Resize(s.shape.NoiseRank, x.Cols)
	rng.Normals(s.normals.Data)
	if !s.shape.Additive {
		s.noiseFactors.Resize(s.shape.NoiseRank, x.Cols)
		s.SDE.NoiseAmplitudes(s.noiseFactors, x, t)
		linalg.Times(s.normals.Data, s.normals.Data, s.noiseFactors.Data)
	}
}

func (s *Stepper) tamedDrift(dst, x linalg.Matrix, t, dt float64) {
	s.SDE.Drift(dst, x, t)
	s.damping = linalg.Resized(s.damping, dst.Cols)
	if dst.Stride == 1 { // a single member is one vector
		s.damping[0] = linalg.Dot(rows(dst, 0, dst.Rows), rows(dst, 0, dst.Rows))
		stencil.Damping(s.damping, dt)
		linalg.Scale(rows(dst, 0, dst.Rows), s.damping[0])
		return
	}
	clear(s.damping)
	for i := range dst.Rows {
		linalg.AddTimes(s.damping, dst.Row(i), dst.Row(i))
	}
	stencil.Damping(s.damping, dt)
	linalg.ScaleCols(dst, s.damping)
}

func (s *Stepper) rungeKutta(dst, x linalg.Matrix, t, dt float64) {
	s.stage.Resize(x.Rows, x.Cols)
	s.slope.Resize(x.Rows, x.Cols)
	s.SDE.Drift(dst, x, t)
	s.takeSlope(dst, x, dst, dt/2, 0, 1.0/6)
	s.SDE.Drift(s.slope, s.stage, t+dt/2)
	s.takeSlope(dst, x, s.slope, dt/2, 1, 1.0/3)
	s.SDE.Drift(s.slope, s.stage, t+dt/2)
	s.takeSlope(dst, x, s.slope, dt, 1, 1.0/3)
	s.SDE.Drift(s.slope, s.stage, t+dt)
	linalg.AddScaled(dst, 1.0/6, s.slope)
}

// takeSlope sets the next stage to x + reach·slope, and sum to carry·sum + weight·slope.
func (s *Stepper) takeSlope(sum, x, slope linalg.Matrix, reach, carry, weight float64) {
	for i, run := 0, contiguousRows(sum, x, x.Rows); i < x.Rows; i += run {
		stencil.Stage(rows(s.stage, i, run), rows(sum, i, run), rows(x, i, run), rows(slope, i, run), reach, carry, weight)
	}
}
