package models

import (
	"math"
	"testing"

	"filterscope/internal/linalg"
	"filterscope/internal/param"
	"filterscope/internal/random"
)

type settings = map[string]any

func build(t testing.TB, name string, given settings) Model {
	t.Helper()
	description, err := Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	values, err := param.Resolve(description.Params, given)
	if err != nil {
		t.Fatal(err)
	}
	return description.New(values)
}

func randomStates(model Model, members int) linalg.Matrix {
	x := linalg.New(model.Shape().Size, members)
	random.New(1, "states").Normals(x.Data)
	return x
}

func driftOf(model Model, x []float64) []float64 {
	dst := make([]float64, len(x))
	model.Drift(linalg.AsColumn(dst), linalg.AsColumn(x), 0)
	return dst
}

func column(x linalg.Matrix, j int) []float64 { return x.ColRange(j, j+1).Clone().Data }

// integrate advances x in place without noise.
func integrate(model Model, integrator Integrator, x []float64, duration float64, steps int) {
	stepper, dt := NewStepper(model, integrator), duration/float64(steps)
	for step := range steps {
		stepper.Step(linalg.AsColumn(x), float64(step)*dt, dt, nil)
	}
}

func expectNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g ± %.2g", what, got, want, tolerance)
	}
}

func expectAllNear(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance) {
			t.Errorf("%s: element %d is %.10g, want %.10g ± %.2g", what, i, got[i], want[i], tolerance)
			return
		}
	}
}
