package models

import (
	"context"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/random"
)

// Path is a trial run of one state, with noise from a stream of its own.
type Path struct {
	Start []float64
	T, Dt float64
	Steps int
}

// follow calls visit with each state of the path and its time, before the step from it.
// It returns the number of steps that kept the state in range, and the model's error if it gave one.
func (p Path) follow(s *Stepper, visit func(step int, x []float64, t float64)) (int, error) {
	const hugeSquare = 1e70
	x, rng := slices.Clone(p.Start), random.New(0, "trial")
	for step := range p.Steps {
		t := p.T + float64(step)*p.Dt
		if visit != nil {
			visit(step, x, t)
		}
		err := s.Advance(context.Background(), linalg.AsColumn(x), t, p.Dt, rng)
		if err != nil || !(linalg.Dot(x, x) < hugeSquare) {
			return step, err
		}
	}
	return p.Steps, nil
}

// Survives counts the steps of the path that keep the state finite.
func (p Path) Survives(s *Stepper) int {
	steps, _ := p.follow(s, nil)
	return steps
}

// Resolution says how well a time step resolves a model along a path.
type Resolution struct {
	// Drift is the most that halving the step changes how far a variable moves, and Noise the variance that it gains.
	Drift, Noise StepError
	// Unforced is the variance that each variable without noise of its own should gain in a step, and does not.
	Unforced []float64
	BlewUp   bool
}

// StepError is a relative change, with the variable that has it.
type StepError struct {
	Size     float64
	Variable int
}

// errorSums compares one step with two of half its length, summed along a path.
type errorSums struct{ difference, size []float64 }

func newErrorSums(d int) errorSums { return errorSums{make([]float64, d), make([]float64, d)} }

func (e errorSums) add(i int, whole, halves float64) {
	if difference := math.Abs(whole - halves); difference < math.Inf(1) {
		e.difference[i] += difference
		e.size[i] += max(math.Abs(whole), math.Abs(halves))
	}
}

func (e errorSums) worst() (worst StepError) {
	for i, size := range e.size {
		change := e.difference[i] / size
		if change > worst.Size {
			worst = StepError{change, i}
		}
	}
	return worst
}

// Resolve compares each of some steps along the path with two steps of half its length.
func (p Path) Resolve(s *Stepper) Resolution {
	const driftProbes, noiseProbes = 200, 16
	d := len(p.Start)
	drift, noise, unforced := newErrorSums(d), newErrorSums(d), make([]float64, d)
	probe := halving{runner: NewRunner(context.Background(), s), bounds: s.shape.Bounds, dt: p.Dt}
	steps, err := p.follow(s, func(step int, x []float64, t float64) {
		if step%(1+p.Steps/driftProbes) != 0 || !probe.move(x, t) {
			return
		}
		for i := range x {
			// A variable that has come to rest moves by its rounding alone.
			drift.size[i] += 1e-9 * math.Abs(x[i])
			drift.add(i, probe.whole[i]-x[i], probe.halves[i]-x[i])
		}
		if s.shape.NoiseRank == 0 || step/(1+p.Steps/driftProbes)%(1+min(p.Steps, driftProbes)/noiseProbes) != 0 {
			return
		}
		for i, variances := range probe.spread(x, t) {
			if variances.whole > 0 {
				noise.add(i, variances.whole, variances.halves)
			} else if variances.halves > 0 {
				const halvesToExact = 8.0 / 3 // Δt³/8 against Δt³/3, for the integral of a Wiener process
				unforced[i] = max(unforced[i], halvesToExact*variances.halves)
			}
		}
	})
	for i, size := range noise.size {
		if size > 0 {
			unforced[i] = 0 // it has noise of its own, which vanished at some state
		}
	}
	return Resolution{Drift: drift.worst(), Noise: noise.worst(), Unforced: unforced, BlewUp: steps < p.Steps && err == nil}
}

// halving takes one step, and the same in two halves.
type halving struct {
	runner                *Runner
	bounds                Bounds
	dt                    float64
	whole, middle, halves []float64
	root                  linalg.Matrix
}

type gainedVariances struct{ whole, halves float64 }

func (h *halving) step(x []float64, t, dt float64) []float64 {
	next := slices.Clone(x)
	if h.runner.Advance(linalg.AsColumn(next), t, dt, nil) != nil {
		linalg.Fill(next, math.NaN())
	}
	return next
}

func (h *halving) move(x []float64, t float64) bool {
	h.whole, h.middle = h.step(x, t, h.dt), h.step(x, t, h.dt/2)
	h.halves = h.step(h.middle, t+h.dt/2, h.dt/2)
	return linalg.Finite(h.halves)
}

// gain is the variance that the noise adds to each variable in a step from x.
func (h *halving) gain(x []float64, t, dt float64) []float64 {
	variances := make([]float64, len(x))
	_ = h.runner.NoiseRoot(&h.root, x, t, dt) // a NaN is left out of the sums
	for k := range h.root.Rows {
		linalg.AddTimes(variances, h.root.Row(k), h.root.Row(k))
	}
	linalg.Scale(variances, dt)
	return variances
}

// spread follows the first half's noise through the second half, one deviation
// either way along each mode. It needs move to have been called.
func (h *halving) spread(x []float64, t float64) []gainedVariances {
	half := h.dt / 2
	whole, central := h.gain(x, t, h.dt), h.gain(h.middle, t+half, half)
	h.gain(x, t, half)
	kicks, halves := h.root.Clone(), slices.Clone(central)
	for k := range kicks.Rows {
		var ends [2][]float64
		for side, sign := range []float64{-1, 1} {
			kicked := slices.Clone(h.middle)
			linalg.Axpy(kicked, sign*math.Sqrt(half), kicks.Row(k))
			ends[side] = h.step(kicked, t+half, half)
			linalg.Axpy(halves, 0.5, h.gain(kicked, t+half, half))
		}
		for i := range halves {
			carried := (ends[1][i] - ends[0][i]) / 2
			halves[i] += carried*carried - central[i]
			if h.bounds.reached(i, ends[0][i]) || h.bounds.reached(i, ends[1][i]) {
				halves[i] = math.NaN() // the bound has cut the noise off, which is no fault of the step
			}
		}
	}
	variances := make([]gainedVariances, len(x))
	for i := range variances {
		variances[i] = gainedVariances{whole[i], halves[i]}
	}
	return variances
}

// FastestDecay is the largest rate at which a disturbance dies away, at some states
// of the path, where that is also the fastest thing that happens. It is 0 elsewhere.
func (p Path) FastestDecay(s *Stepper) (rate float64) {
	const probes = 8
	var jacobian differences
	_, _ = p.follow(s, func(step int, x []float64, t float64) {
		// The first steps are looked at too, since a fast start is soon over.
		if step < probes/2 || step%(1+p.Steps/probes) == 0 {
			s.holdInputs(t)
			rate = max(rate, dominantDecay(jacobian.at(s.SDE, x, t)))
			_ = s.TakeFault()
		}
	})
	return rate
}

// dominantDecay is the spectral radius ρ of J, if its largest eigenvalue lies within
// about 45° of the negative axis. Only then does taking ρ off J nearly double the radius.
func dominantDecay(jacobian linalg.Matrix) float64 {
	radius := spectralRadius(jacobian, 0)
	if !(spectralRadius(jacobian, -radius) > 1.85*radius) {
		return 0
	}
	return radius
}

// spectralRadius of a + shift·I is the limit of ‖aⁿ‖^(1/n), taken by repeated squaring.
func spectralRadius(a linalg.Matrix, shift float64) float64 {
	const squarings = 12
	power, square := a.Clone(), linalg.Matrix{}
	linalg.AddToDiagonal(power, shift)
	logRadius := 0.0
	for n := range squarings {
		norm := math.Sqrt(linalg.SquaredNorm(power))
		if !(norm > 0 && norm < math.Inf(1)) {
			return 0
		}
		logRadius += math.Ldexp(math.Log(norm), -n)
		linalg.ScaleMatrix(power, 1/norm)
		square.SetProduct(1, power, power)
		power.CopyFrom(square)
	}
	return math.Exp(logRadius)
}
