package sim

import (
	"cmp"
	"context"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/models"
)

// Spectrum is a model's leading Lyapunov exponents, descending.
type Spectrum struct {
	Exponents []float64 `json:"exponents"`
	// KaplanYorke is nil if it would take more exponents than were measured.
	KaplanYorke *float64 `json:"kaplan_yorke"`
}

// Lyapunov measures the spectrum of the true model's flow without noise, from
// the truth's first state. It steps by rk4 in place of either Euler step,
// since a tamed one slows the flow and would scale the exponents with it.
func Lyapunov(ctx context.Context, e *experiment.Experiment, options models.LyapunovOptions) (*Spectrum, error) {
	size := e.Actual.Shape.Size
	options.Dt = e.Dt
	if options.Count == 0 || options.Count > size {
		options.Count = size
	}
	if err := e.CheckLyapunovLimit(options.Count); err != nil {
		return nil, err
	}
	integrator := models.Integrator(e.Integrator)
	if integrator == models.Euler || integrator == models.TamedEuler {
		integrator = models.RK4
	}
	model := e.Actual.Model(string(integrator))
	defer model.Close()
	exponents, err := models.Lyapunov(ctx, model, newTruth(e, e.NewPrior()).state[:size], options)
	if err != nil {
		return nil, cmp.Or(takeBreakdown(model), err)
	}
	spectrum := &Spectrum{Exponents: exponents}
	if dimension, ok := models.KaplanYorke(exponents); ok || len(exponents) == size {
		spectrum.KaplanYorke = &dimension
	}
	return spectrum, nil
}
