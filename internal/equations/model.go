package equations

import (
	"fmt"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/random"
)

// model runs a System's programs for one goroutine.
type model struct {
	system            *System
	drift, amplitudes *machine
	inputs            []float64     // those of the step under way
	clipped           linalg.Matrix // states moved within their bounds
	fault             error
}

func (m *model) Shape() models.Shape { return m.system.shape }

func (m *model) Drift(dst, x linalg.Matrix, t float64) {
	// A polynomial has a value at every state, and clipping would spoil its degree.
	shape := &m.system.shape
	if shape.Degree == models.General {
		x = m.withinBounds(x)
	}
	m.drift.run(&dst, &x, t, m.inputs)
	if shape.Degree == models.General || !shape.Autonomous {
		m.inspect(dst, x, t, m.system.drifts)
	}
}

// Step implements models.Stepping for a map, whose formulas stand in the drift's place.
func (m *model) Step(dst, x linalg.Matrix, t, _ float64) { m.Drift(dst, x, t) }

// Slopes implements models.Sloped.
func (m *model) Slopes() linalg.Matrix { return m.system.slopes }

func (m *model) NoiseModes() linalg.Matrix { return m.system.modes }

func (m *model) NoiseAmplitudes(dst, x linalg.Matrix, t float64) {
	x = m.withinBounds(x)
	m.amplitudes.run(&dst, &x, t, m.inputs)
	m.inspect(dst, x, t, m.system.noises)
}

// HoldInputs implements models.Driven.
func (m *model) HoldInputs(t float64) {
	if m.system.feed != nil {
		m.system.feed(m.inputs, t)
	}
}

// withinBounds spares the formulas the states that no member keeps: an
// integrator's stages, the points of a difference, a low-rank filter's members.
func (m *model) withinBounds(x linalg.Matrix) linalg.Matrix {
	if m.system.shape.Bounds == nil {
		return x
	}
	m.clipped.SetCopy(x)
	m.system.shape.Bounds.Clip(m.clipped)
	return m.clipped
}

// inspect keeps the reason for the first value that is undefined, and not just too large.
func (m *model) inspect(values, x linalg.Matrix, t float64, sources []source) {
	if m.fault != nil || linalg.FiniteMatrix(values) {
		return
	}
	for i := range values.Rows {
		member := slices.IndexFunc(values.Row(i), func(value float64) bool { return !finite(value) })
		if member < 0 {
			continue
		}
		state := make([]float64, x.Rows)
		for row := range state {
			state[row] = x.At(row, member)
		}
		// What follows from a state that has run away is no cause.
		const runaway = 1e30
		if !(math.Sqrt(linalg.Dot(state, state)) < runaway) {
			return
		}
		if undefined := sources[i].formula.Explain(state, t, m.inputs); undefined != nil && !undefined.Overflow {
			m.fault = &models.UndefinedError{Message: "in " + sources[i].title + ", " + undefined.Message + m.advise(undefined.Variable, undefined.Least)}
		}
		return
	}
}

func (m *model) advise(variable, least string) string {
	shape := m.system.shape
	row, known := shape.Index(variable)
	switch {
	case !known:
		return ""
	case shape.Bounds.Limit(row):
		return fmt.Sprintf("; narrow the bounds of %s so that it cannot get there", variable)
	case least == "":
		return fmt.Sprintf("; keep %s within its range with model.bounds, as in bounds: {%[1]s: [low, high]}, or low <= %[1]s <= high on the page", variable)
	}
	return fmt.Sprintf("; keep %s within its range with model.bounds, as in bounds: {%[1]s: [%[2]s, null]}, or %[1]s >= %[2]s on the page", variable, least)
}

// TakeFault implements models.Faulting.
func (m *model) TakeFault() error {
	fault := m.fault
	m.fault = nil
	return fault
}

func (m *model) Prior(int, *random.Stream) models.Prior {
	size := m.system.shape.Size
	return models.Gaussian(make([]float64, size), slices.Repeat([]float64{1}, size))
}
