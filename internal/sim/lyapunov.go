package sim

import (
	"context"
	"math"

	"github.com/filterscope/filterscope/internal/models"
)

// Spectrum is a model's leading Lyapunov exponents, descending.
type Spectrum struct {
	Exponents []float64 `json:"exponents"`
	// KaplanYorke is nil if it would take more exponents than were measured.
	KaplanYorke *float64 `json:"kaplan_yorke"`
}

// LyapunovDefaults gives a window that takes a few seconds at most for the presets.
func (e *Experiment) LyapunovDefaults() models.LyapunovOptions {
	const (
		mostExponents, someExponents = 100, 32
		flops, steps                 = 1e10, 2e5
		shortest, longest, spinUp    = 40, 1100, 100
	)
	count := e.actual.shape.Size
	if count > mostExponents {
		count = someExponents
	}
	total := math.Ceil(min(max(flops/e.LyapunovCost(count)*e.Dt, shortest), longest, steps*e.Dt))
	total = max(total, 100*e.Dt)
	settle := min(math.Floor(total/3), spinUp)
	return models.LyapunovOptions{Dt: e.Dt, SpinUp: settle, Horizon: total - settle, Count: count}
}

// LyapunovCost estimates the arithmetic in one step of measuring count exponents.
func (e *Experiment) LyapunovCost(count int) float64 {
	d, k := float64(e.actual.shape.Size), float64(count)
	return 4*(k+1)*(e.actual.shape.DriftFlops+4*d) + d*k*k
}

// LyapunovBytes estimates the memory for measuring count exponents.
func (e *Experiment) LyapunovBytes(count int) float64 {
	const copies = 10 // directions, trajectories and the integrator's stages
	return copies * 8 * float64(e.actual.shape.Size) * float64(count)
}

// Lyapunov measures the spectrum of the true model's flow without noise, from
// the truth's first state. It steps by rk4 whatever the experiment's integrator,
// since a tamed step slows the flow and would scale the exponents with it.
func Lyapunov(ctx context.Context, e *Experiment, options models.LyapunovOptions) (*Spectrum, error) {
	size := e.actual.shape.Size
	if options.Dt = e.Dt; options.Count == 0 || options.Count > size {
		options.Count = size
	}
	if bytes, most := e.LyapunovBytes(options.Count), e.limits.Bytes; most > 0 && bytes > most {
		return nil, overLimit("count", "%d exponents need about %s of memory, and the limit is %s; ask for fewer, or raise the limit with --max-memory",
			options.Count, FormatBytes(bytes), FormatBytes(most))
	}
	stepper := e.actual.stepper(string(models.RK4))
	exponents, err := models.Lyapunov(ctx, stepper, newTruth(e, e.prior(stepper.SDE)).state[:size], options)
	if err != nil {
		return nil, err
	}
	spectrum := &Spectrum{Exponents: exponents}
	if dimension, ok := models.KaplanYorke(exponents); ok || len(exponents) == size {
		spectrum.KaplanYorke = &dimension
	}
	return spectrum, nil
}
