package models

// Integrator turns a drift A into an increment a, so that one step is
// x' = x + a(x)·Δt + noise.
type Integrator string

// The integrators that a user can choose.
const (
	Euler      Integrator = "euler"       // a = A
	TamedEuler Integrator = "tamed-euler" // a = A/(1 + Δt·|A|), member by member
	RK4        Integrator = "rk4"         // a = the classical Runge-Kutta mean of four slopes
)

// The schemes of models that take their own steps. See Shape.Scheme.
const (
	Map    Integrator = "map"     // the step is given, and its noise does not scale with Δt
	ETDRK4 Integrator = "etd-rk4" // Runge-Kutta's, with the linear part taken exactly
)

// Integrators lists the integrators' names.
var Integrators = []string{string(Euler), string(TamedEuler), string(RK4)}

// Degree gives the degree of the increment of a drift of the given degree.
func (i Integrator) Degree(drift Degree) Degree {
	if i == Euler || i == Map || i != TamedEuler && drift == Affine {
		return drift
	}
	return General
}

// Evaluations counts the drift evaluations in one step.
func (i Integrator) Evaluations() int {
	if i == RK4 || i == ETDRK4 {
		return 4
	}
	return 1
}
