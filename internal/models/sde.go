package models

import (
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

// SDE is dX = A(t,X) dt + B·diag(c(X)) dW: A is the drift, the r columns of B are
// the noise modes, and c gives their amplitudes. A Stepper makes a Model of it.
// It keeps scratch space, so one value serves one goroutine. After its first call
// at a size it allocates nothing.
type SDE interface {
	Shape() Shape
	// Drift stores A(t, x) in dst. Both are d×n, may be strided, and do not overlap.
	Drift(dst, x linalg.Matrix, t float64)
	// NoiseModes returns Bᵀ (r×d), which the caller must not change. r may be 0.
	NoiseModes() linalg.Matrix
	// NoiseAmplitudes stores c(x) in dst (r×n). It is all ones for additive noise.
	NoiseAmplitudes(dst, x linalg.Matrix, t float64)
	// Prior returns the model's own initial distribution. A rank of 0 asks for
	// the model's default; rng draws whatever the distribution itself leaves to chance.
	Prior(rank int, rng *random.Stream) Prior
}

// Stepping is the extra of an SDE whose Shape has a Scheme.
type Stepping interface {
	// Step stores in dst where x is after a step without noise. They do not overlap.
	Step(dst, x linalg.Matrix, t, dt float64)
}

// Sloped is the extra of an affine SDE whose drift may have no value at some times.
type Sloped interface {
	// Slopes returns the constant d×d Jacobian, which the caller must not change.
	Slopes() linalg.Matrix
}

// Driven is the extra of an SDE that has inputs. They hold for a whole step, so
// that no stage of an integrator sees those of the next.
type Driven interface {
	// HoldInputs takes up the inputs that are in force at time t.
	HoldInputs(t float64)
}

// Faulting is the extra of a model that can say why a value was not finite.
type Faulting interface {
	// TakeFault returns the first *UndefinedError since the last call, or nil.
	TakeFault() error
}

// UndefinedError says that a formula has no value at a state that was reached.
type UndefinedError struct{ Message string }

func (e *UndefinedError) Error() string { return e.Message }

// Prior is the distribution of the initial state. It is safe for concurrent use.
type Prior interface {
	// Sample fills the columns of dst (d×n) with independent draws.
	Sample(dst linalg.Matrix, rng *random.Stream)
	// Moments returns the exact mean and an n×d factor F of the covariance FᵀF.
	Moments() (mean []float64, factor linalg.Matrix)
}

// Description declares a built-in model.
type Description struct {
	Name   string       `json:"name"`
	Title  string       `json:"title"`
	Help   string       `json:"help"`
	Params []param.Spec `json:"params"`
	// Shape checks the parameters against each other and allocates nothing,
	// so that a size can be refused before any memory is spent on it.
	Shape func(param.Values) (Shape, error) `json:"-"`
	// New builds the model from parameters that Shape accepted.
	New func(param.Values) SDE `json:"-"`
}
