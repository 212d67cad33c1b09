// Package models holds the dynamical systems and their integrators.
//
// A model is dX = A(t,X) dt + B·diag(c(X)) dW: A is the drift, the r columns of
// B are the noise modes, and c gives their amplitudes. The state has d
// variables. An ensemble is a d×n matrix with one column per member.
package models

import (
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

// Model evaluates a system on a whole ensemble. It keeps scratch space, so one
// value serves one goroutine. After its first call at a size it allocates nothing.
type Model interface {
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

// Prior is the distribution of the initial state. It is safe for concurrent use.
type Prior interface {
	// Sample fills the columns of dst (d×n) with independent draws.
	Sample(dst linalg.Matrix, rng *random.Stream)
	// Moments returns the exact mean and an n×d factor F of the covariance FᵀF.
	Moments() (mean []float64, factor linalg.Matrix)
}

// Degree is the polynomial degree of a drift in the state.
type Degree int

// Low-rank filters use the degree to skip drift evaluations.
const (
	General Degree = iota
	Affine
	Quadratic
)

// Shape is what can be known of a model without building it.
type Shape struct {
	Layout
	Degree     Degree
	NoiseRank  int     // r
	Additive   bool    // c = 1 at every state and time
	Autonomous bool    // the drift does not depend on t
	DriftFlops float64 // rough cost of one member's drift
	// PriorRank is the default of prior.rank, or 0 if the prior has no such setting.
	PriorRank int
}

// Geometry is how the variables lie in space.
type Geometry string

// The geometries.
const (
	Point Geometry = "point" // named variables with no distance between them
	Ring  Geometry = "ring"
	Line  Geometry = "line"
	Grid  Geometry = "grid" // doubly periodic layers; index = (layer·Side + row)·Side + column
)

// Layout says what the variables are, for views, sensors and localisation.
type Layout struct {
	Geometry Geometry `json:"geometry"`
	Size     int      `json:"size"`             // d
	Names    []string `json:"names,omitempty"`  // Point only
	Symbol   string   `json:"symbol,omitempty"` // otherwise variable i is called Symbol followed by i
	Side     int      `json:"side,omitempty"`
	Layers   int      `json:"layers,omitempty"`
	Length   float64  `json:"length,omitempty"` // physical extent of a Line or of a Grid's side
	// Estimated counts the trailing variables that are unknown parameters.
	Estimated int `json:"estimated,omitempty"`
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
	New func(param.Values) Model `json:"-"`
}
