package models

import (
	"context"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

type settings = map[string]any

func build(t testing.TB, name string, given settings) SDE {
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

func randomStates(model SDE, members int) linalg.Matrix {
	x := linalg.New(model.Shape().Size, members)
	random.New(1, "states").Normals(x.Data)
	return x
}

func driftOf(model SDE, x []float64) []float64 {
	dst := make([]float64, len(x))
	model.Drift(linalg.AsColumn(dst), linalg.AsColumn(x), 0)
	return dst
}

func column(x linalg.Matrix, j int) []float64 { return x.ColRange(j, j+1).Clone().Data }

// integrate advances x in place without noise.
func integrate(model SDE, integrator Integrator, x []float64, duration float64, steps int) {
	stepper, dt := NewStepper(model, integrator), duration/float64(steps)
	for step := range steps {
		stepper.Advance(context.Background(), linalg.AsColumn(x), float64(step)*dt, dt, nil)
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

func norm(x []float64) float64 { return floats.Norm(x, 2) }

// dense copies a matrix for gonum, which the tests use as their oracle.
func dense(a linalg.Matrix) *mat.Dense { return mat.NewDense(a.Rows, a.Cols, a.Clone().Data) }

func rankOf(a linalg.Matrix) int {
	var svd mat.SVD
	svd.Factorize(dense(a), mat.SVDNone)
	return svd.Rank(1e-10)
}

// expectMoments compares the sample in x's columns with a mean and the
// covariance FᵀF, allowing five standard errors of a normal sample.
func expectMoments(t *testing.T, x linalg.Matrix, mean []float64, factor linalg.Matrix) {
	t.Helper()
	var got, want mat.SymDense
	stat.CovarianceMatrix(&got, dense(x).T(), nil)
	want.SymOuterK(1, dense(factor).T())
	n := float64(x.Cols)
	for i := range x.Rows {
		expectNear(t, fmt.Sprint("mean ", i), stat.Mean(x.Row(i), nil), mean[i], 5*math.Sqrt(want.At(i, i)/n)+1e-10)
		for j := range i + 1 {
			variance := (want.At(i, i)*want.At(j, j) + want.At(i, j)*want.At(i, j)) / n
			expectNear(t, fmt.Sprint("covariance ", i, j), got.At(i, j), want.At(i, j), 5*math.Sqrt(variance)+1e-10)
		}
	}
}
