package models

import "github.com/filterscope/filterscope/internal/param"

// Integrator turns a drift A into an increment a, so that one step is
// x' = x + a(x)·Δt + noise.
type Integrator string

// The integrators that a user can choose.
const (
	Euler      Integrator = "euler"       // a = A
	TamedEuler Integrator = "tamed-euler" // a = A/(1 + Δt·|A|), member by member
	RK4        Integrator = "rk4"         // a = the classical Runge-Kutta mean of four slopes
	Exact      Integrator = "exact"       // the matrix exponential of an affine drift, noise included
	Implicit   Integrator = "implicit"    // stable at any step, for stiff equations
)

// The schemes of models that take their own steps. See Shape.Scheme.
const (
	Map    Integrator = "map"          // the step is given, and its noise does not scale with Δt
	ETDRK4 Integrator = "etd-rk4"      // Runge-Kutta's, with the linear part taken exactly
	Own    Integrator = "its own code" // whatever a user's program does
)

// Integrators lists the integrators' names.
var Integrators = []string{string(Euler), string(TamedEuler), string(RK4), string(Exact), string(Implicit)}

// Degree gives the degree of the increment of a drift of the given degree.
func (i Integrator) Degree(drift Degree) Degree {
	if i == Euler || i == Map || i != TamedEuler && drift == Affine {
		return drift
	}
	return General
}

// Evaluations counts the evaluations in one step, each of the Shape's DriftFlops.
func (i Integrator) Evaluations() int {
	if i == RK4 || i == ETDRK4 {
		return 4
	}
	return 1
}

// Check says why the integrator cannot step a model.
func (i Integrator) Check(shape Shape) error {
	const largestDense = 500
	switch {
	case i != Exact && i != Implicit:
	case shape.Size > largestDense:
		return param.Errorf("", "%s works with d×d matrices, and takes at most %d variables; use rk4", i, largestDense)
	case i == Implicit:
	case shape.Degree != Affine && shape.Estimated > 0:
		return param.Errorf("", "exact needs a drift that is linear in the variables and the unknown parameters together, and this one is not; use rk4, or implicit if it is stiff")
	case shape.Degree != Affine:
		return param.Errorf("", "exact needs a linear drift, and this one is nonlinear; use rk4, or implicit if it is stiff")
	case shape.TimedSlopes:
		return param.Errorf("", "exact needs constant coefficients, and here t or an input multiplies a variable; use rk4, or implicit if it is stiff")
	case shape.NoiseRank > 0 && !shape.Additive:
		return param.Errorf("", "exact needs model noise of constant size, and this model's varies; use rk4")
	}
	return nil
}

// Stepped gives the shape of a model as the integrator steps it.
func (i Integrator) Stepped(shape Shape) Shape {
	d := float64(shape.Size)
	switch i {
	case Exact:
		shape.DriftFlops = 2 * d * d
		if shape.NoiseRank > 0 {
			shape.NoiseRank = shape.Size // within a step, the drift carries the noise to other variables
		}
	case Implicit:
		const iterations, callFlops = 10, 500 // a call on one member is mostly overhead
		shape.DriftFlops = (iterations+d)*shape.DriftFlops + iterations*(2*d*d+callFlops) + d*d*d
	}
	return shape
}

// Bytes estimates what the integrator holds for one copy of a model, beyond a few vectors.
func (i Integrator) Bytes(shape Shape) float64 {
	matrices := 0.0
	switch {
	case i == Exact && !shape.Autonomous:
		matrices = 10 + (forcingHalvings+1)*(forcingNodes+1)
	case i == Exact, i == Implicit:
		matrices = 10
	}
	return 8 * matrices * float64(shape.Size) * float64(shape.Size)
}
