package equations

import (
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/random"
)

// model runs a System's programs for one goroutine.
type model struct {
	system            *System
	drift, amplitudes *machine
}

func (m *model) Shape() models.Shape { return m.system.shape }

func (m *model) Drift(dst, x linalg.Matrix, t float64) { m.drift.run(&dst, &x, t, nil) }

func (m *model) NoiseModes() linalg.Matrix { return m.system.modes }

func (m *model) NoiseAmplitudes(dst, x linalg.Matrix, t float64) { m.amplitudes.run(&dst, &x, t, nil) }

func (m *model) Prior(int, *random.Stream) models.Prior {
	size := m.system.shape.Size
	return models.Gaussian(make([]float64, size), slices.Repeat([]float64{1}, size))
}
