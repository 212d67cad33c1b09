// Package models holds the dynamical systems and their integrators.
//
// A state has d variables, and a batch of n states is a d×n matrix. One step is
//
//	x′ = x + a(x)·Δt + B·diag(c(x))·N(0, Δt),
//
// where a is the increment, the r columns of B are the noise modes, and c gives
// their amplitudes. A Model only has to take the step; the parts are extras.
package models

import (
	"context"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/random"
)

// Model advances batches of states. One value serves one goroutine.
type Model interface {
	Shape() Shape
	// Advance takes x, which may be strided, from t to t+dt in place. A nil rng
	// leaves the noise out. After an error the contents of x are unspecified.
	Advance(ctx context.Context, x linalg.Matrix, t, dt float64, rng *random.Stream) error
	// Close releases whatever the model holds besides memory.
	Close() error
}

// Noisy is the extra of a model whose Shape has a NoiseRank.
type Noisy interface {
	// NoiseModes returns Bᵀ (r×d) for a step of dt. The caller must not change it.
	NoiseModes(dt float64) linalg.Matrix
	// NoiseAmplitudes stores c(x) in dst (r×n). It is all ones for additive noise.
	NoiseAmplitudes(dst, x linalg.Matrix, t float64)
}

// Drifting is the extra of a model that knows its increment more exactly than
// the difference of two states would give it.
type Drifting interface {
	// Increment stores a(x) in dst. Both are d×n and do not overlap.
	Increment(dst, x linalg.Matrix, t, dt float64) error
	// Degree is that of the increment in the state.
	Degree() Degree
}

// Breakable is the extra of a model that can fail for reasons other than the states
// that it is given. That ends the whole run, where a blow-up ends one filter.
type Breakable interface {
	// TakeBreakdown returns such a failure, or nil. Until it is taken, every step repeats it.
	TakeBreakdown() error
}
