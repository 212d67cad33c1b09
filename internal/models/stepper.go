package models

import (
	"cmp"
	"context"
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models/stencil"
	"github.com/filterscope/filterscope/internal/random"
)

// Stepper is the Model of an SDE under an integrator. It offers every extra,
// and allocates nothing after its first call at a size.
type Stepper struct {
	SDE        SDE
	Integrator Integrator

	shape    Shape
	stepping Stepping  // nil unless the model has a scheme of its own
	exact    *exact    // nil under another integrator
	implicit *implicit // likewise
	driven   Driven    // or nil
	faulting Faulting  // or nil

	increment             linalg.Matrix
	stage, slope          linalg.Matrix // of rk4
	damping               []float64     // of tamed-euler, per member
	normals, noiseFactors linalg.Matrix
	mapModes              linalg.Matrix // a map's noise modes, for a step of mapDt
	mapDt                 float64
}

// NewStepper returns a stepper that owns the model. A model's own scheme takes the
// integrator's place. Otherwise the integrator's Check must have accepted it.
func NewStepper(model SDE, integrator Integrator) *Stepper {
	s := &Stepper{SDE: model, shape: model.Shape()}
	s.Integrator = cmp.Or(s.shape.Scheme, integrator)
	s.shape = s.Integrator.Stepped(s.shape)
	switch {
	case s.shape.Scheme != "":
		s.stepping = model.(Stepping)
	case integrator == Exact:
		s.exact = newExact(model)
	case integrator == Implicit:
		s.implicit = newImplicit(model)
	}
	s.driven, _ = model.(Driven)
	s.faulting, _ = model.(Faulting)
	return s
}

// Within makes each step end within the bounds, and returns s.
func (s *Stepper) Within(bounds Bounds) *Stepper {
	s.shape.Bounds = bounds
	return s
}

// Shape implements Model.
func (s *Stepper) Shape() Shape { return s.shape }

// Close implements Model.
func (s *Stepper) Close() error { return nil }

// NoiseModes implements Noisy.
func (s *Stepper) NoiseModes(dt float64) linalg.Matrix {
	if s.exact != nil && s.shape.NoiseRank > 0 {
		return s.exact.noiseModes(dt)
	}
	if s.Integrator != Map {
		return s.SDE.NoiseModes()
	}
	if dt != s.mapDt || s.mapModes.Cols == 0 {
		s.mapModes.SetCopy(s.SDE.NoiseModes())
		linalg.ScaleMatrix(s.mapModes, 1/math.Sqrt(dt))
		s.mapDt = dt
	}
	return s.mapModes
}

// NoiseAmplitudes implements Noisy. The next step reports a formula that has no value.
func (s *Stepper) NoiseAmplitudes(dst, x linalg.Matrix, t float64) {
	if s.exact != nil {
		additiveNoise{}.NoiseAmplitudes(dst, x, t)
		return
	}
	s.holdInputs(t)
	s.SDE.NoiseAmplitudes(dst, x, t)
}

func (s *Stepper) holdInputs(t float64) {
	if s.driven != nil {
		s.driven.HoldInputs(t)
	}
}

// TakeFault implements Faulting.
func (s *Stepper) TakeFault() error {
	if s.faulting == nil {
		return nil
	}
	return s.faulting.TakeFault()
}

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
	s.holdInputs(t)
	switch {
	case s.stepping != nil:
		s.stepping.Step(dst, x, t, dt)
		linalg.AddScaled(dst, -1, x)
		linalg.ScaleMatrix(dst, 1/dt)
	case s.exact != nil:
		s.exact.increment(dst, x, t, dt)
	case s.implicit != nil:
		s.implicit.increment(dst, x, t, dt)
	case s.Integrator == Euler:
		s.SDE.Drift(dst, x, t)
	default:
		s.incrementByBlocks(dst, x, t, dt)
	}
	return s.TakeFault()
}

func (s *Stepper) incrementByBlocks(dst, x linalg.Matrix, t, dt float64) {
	for from, width := 0, blockWidth(x.Rows); from < x.Cols; from += width {
		to := min(from+width, x.Cols)
		if s.Integrator == RK4 {
			s.rungeKutta(dst.ColRange(from, to), x.ColRange(from, to), t, dt)
		} else {
			s.tamedDrift(dst.ColRange(from, to), x.ColRange(from, to), t, dt)
		}
	}
}

// Advance implements Model.
func (s *Stepper) Advance(ctx context.Context, x linalg.Matrix, t, dt float64, rng *random.Stream) error {
	if s.shape.NoiseRank == 0 {
		rng = nil
	}
	for from, width := 0, blockWidth(x.Rows); from < x.Cols; from += width {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := s.advanceBlock(x.ColRange(from, min(from+width, x.Cols)), t, dt, rng); err != nil {
			return err
		}
	}
	return nil
}

func (s *Stepper) advanceBlock(x linalg.Matrix, t, dt float64, rng *random.Stream) error {
	s.increment.Resize(x.Rows, x.Cols)
	if rng != nil {
		s.drawNoise(x, t, rng) // before the state moves: the noise is Itô's
	}
	weight := dt
	if s.stepping != nil {
		// The new state is taken as it is. Going by way of the increment would round it.
		s.holdInputs(t)
		s.stepping.Step(s.increment, x, t, dt)
		x.Zero()
		weight = 1
	} else if err := s.Increment(s.increment, x, t, dt); err != nil {
		return err
	}
	if rng != nil {
		linalg.MulTN(x, math.Sqrt(dt), s.NoiseModes(dt), s.normals, 1)
	}
	linalg.AddScaled(x, weight, s.increment)
	s.shape.Bounds.Clip(x)
	return s.TakeFault()
}

// drawNoise leaves c(x)∘N(0, I) in s.normals.
func (s *Stepper) drawNoise(x linalg.Matrix, t float64, rng *random.Stream) {
	s.normals.Resize(s.shape.NoiseRank, x.Cols)
	rng.Normals(s.normals.Data)
	for _, mode := range s.shape.Tied {
		copy(s.normals.Row(mode), s.normals.Row(mode-1))
	}
	if !s.shape.Additive {
		s.noiseFactors.Resize(s.shape.NoiseRank, x.Cols)
		s.NoiseAmplitudes(s.noiseFactors, x, t)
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
