package experiment

import (
	"math"

	"github.com/filterscope/filterscope/internal/models"
)

// LyapunovDefaults gives a window that takes a few seconds at most for the presets.
func (e *Experiment) LyapunovDefaults() models.LyapunovOptions {
	const (
		mostExponents, someExponents = 100, 32
		flops, steps                 = 1e10, 2e5
		shortest, longest, spinUp    = 40, 1100, 100
	)
	count := e.Actual.Shape.Size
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
	d, k := float64(e.Actual.Shape.Size), float64(count)
	return 4*(k+1)*(e.Actual.Shape.DriftFlops+4*d) + d*k*k
}

// LyapunovBytes estimates the memory for measuring count exponents.
func (e *Experiment) LyapunovBytes(count int) float64 {
	const copies = 10 // directions, trajectories and the integrator's stages
	return copies * 8 * float64(e.Actual.Shape.Size) * float64(count)
}

// CheckLyapunovLimit refuses to measure more exponents than the limit on memory allows.
func (e *Experiment) CheckLyapunovLimit(count int) error {
	bytes, most := e.LyapunovBytes(count), e.limits.Bytes
	if most > 0 && bytes > most {
		return overLimit("count", "%d exponents need about %s of memory, and the limit is %s; ask for fewer, or raise the limit with --max-memory",
			count, FormatBytes(bytes), FormatBytes(most))
	}
	return nil
}
