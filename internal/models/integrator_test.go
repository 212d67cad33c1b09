package models

import (
	"math"
	"slices"
	"testing"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/random"
)

// riccati is x′ = x²·cos t, solved by x = 1/(1/x₀ − sin t). It is nonlinear and
// depends on time, so a wrong weight or a wrong stage time lowers the order.
type riccati struct{ SDE }

func (riccati) Shape() Shape { return Shape{Layout: Layout{Size: 1}} }

func (riccati) Drift(dst, x linalg.Matrix, t float64) {
	for j, value := range x.Row(0) {
		dst.Set(0, j, value*value*math.Cos(t))
	}
}

func TestIntegratorsConvergeAtTheirOrder(t *testing.T) {
	for integrator, order := range map[Integrator]float64{Euler: 1, TamedEuler: 1, RK4: 4, Implicit: 3} {
		errorWith := func(steps int) float64 {
			x := []float64{0.5}
			integrate(riccati{}, integrator, x, 1, steps)
			return math.Abs(x[0] - 1/(2-math.Sin(1)))
		}
		expectNear(t, "the order of "+string(integrator), math.Log2(errorWith(100)/errorWith(200)), order, 0.1)
	}
}

func TestTamingDividesEachMemberByItsOwnSpeed(t *testing.T) {
	const dt = 0.1
	model := build(t, "lorenz96", nil)
	for _, members := range []int{1, 6, 700} {
		x, got := randomStates(model, members), linalg.New(40, members)
		linalg.ScaleMatrix(x, 30)
		NewStepper(model, TamedEuler).Increment(got, x, 0, dt)
		for j := range members {
			want := driftOf(model, column(x, j))
			linalg.Scale(want, 1/(1+dt*norm(want)))
			expectAllNear(t, "increment", column(got, j), want, 1e-12)
		}
	}
}

func TestAnEnsembleWiderThanABlockStepsLikeItsMembers(t *testing.T) {
	model := build(t, "lorenz96", settings{"size": 5})
	start := randomStates(model, 2*blockWidth(5)+3)
	for _, name := range Integrators {
		if Integrator(name).Check(model.Shape()) != nil {
			continue
		}
		x := start.Clone()
		NewStepper(model, Integrator(name)).Advance(t.Context(), x, 0, 0.05, nil)
		for j := range x.Cols {
			alone := column(start, j)
			integrate(model, Integrator(name), alone, 0.05, 1)
			expectAllNear(t, name, column(x, j), alone, 1e-14)
		}
	}
}

func TestOnlyEulerKeepsADriftQuadratic(t *testing.T) {
	for integrator, want := range map[Integrator][2]Degree{Euler: {Affine, Quadratic}, RK4: {Affine, General}, TamedEuler: {General, General}} {
		if got := [2]Degree{integrator.Degree(Affine), integrator.Degree(Quadratic)}; got != want {
			t.Errorf("%s: degrees %v, want %v", integrator, got, want)
		}
	}
}

// The step is long, so amplitudes taken after the move would be far off.
func TestNoiseHasTheCovarianceOfTheStartingPoint(t *testing.T) {
	const dt, members = 0.04, 20000
	model, start := build(t, "lorenz63", nil), []float64{2, 12, 20}
	x := linalg.New(3, members)
	linalg.ShiftRows(x, 1, start)
	NewStepper(model, Euler).Advance(t.Context(), x, 0, dt, random.New(1, "noise"))

	mean, factor := slices.Clone(start), linalg.New(2, 3)
	integrate(model, Euler, mean, dt, 1)
	factor.Set(0, 1, start[0]*math.Sqrt(dt))
	factor.Set(1, 2, 0.5*start[2]*math.Sqrt(dt))
	expectMoments(t, x, mean, factor)
}
