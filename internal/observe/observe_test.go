package observe

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/random"
)

func asDense(m linalg.Matrix) *mat.Dense { return mat.NewDense(m.Rows, m.Cols, m.Clone().Data) }

func TestAnOperatorIsItsMatrix(t *testing.T) {
	for _, c := range []struct {
		operator Operator
		matrix   []float64
	}{
		{Operator{Index: []int{2, 0}}, []float64{0, 0, 1, 1, 0, 0}},
		{Operator{Index: []int{0, 2, 1}, Start: []int{0, 2, 3}, Weight: []float64{2, -1, 0.5}}, []float64{2, 0, -1, 0, 0.5, 0}},
	} {
		for _, n := range []int{1, 5} {
			x, u, got, gotRows := linalg.New(3, n), linalg.New(n, 3), linalg.New(2, n), linalg.New(n, 2)
			random.New(1, "states").Normals(x.Data)
			linalg.Transpose(u, x)
			c.operator.Apply(got, x)
			c.operator.ApplyToRows(gotRows, u)
			var want mat.Dense
			want.Mul(mat.NewDense(2, 3, c.matrix), asDense(x))
			if !mat.EqualApprox(asDense(got), &want, 1e-14) || !mat.EqualApprox(asDense(gotRows).T(), &want, 1e-14) {
				t.Errorf("%v on %d states gives %v and %v", c.operator, n, got, gotRows)
			}
		}
	}
}

type lowerFactor struct{ linalg.Cholesky }

func (c *lowerFactor) Decorrelate(rows linalg.Matrix) { c.SolveLower(rows) }

func TestWhiteningGivesTheGaussianDensity(t *testing.T) {
	var correlation lowerFactor
	correlation.Factor(linalg.Matrix{Rows: 2, Cols: 2, Stride: 2, Data: []float64{1, 0.6, 0.6, 1}})
	var w Whitener
	if err := w.Set([]float64{4, 9}, &correlation); err != nil {
		t.Fatal(err)
	}
	normal, _ := distmv.NewNormal([]float64{0, 0}, mat.NewSymDense(2, []float64{4, 3.6, 3.6, 9}), nil)
	for name, whiten := range map[string]func([]float64){
		"Vector":  w.Vector,
		"Rows":    func(v []float64) { w.Rows(linalg.AsColumn(v), 1) },
		"Columns": func(v []float64) { w.Columns(linalg.AsRow(v)) },
	} {
		v := []float64{1, -2}
		want := normal.LogProb(v)
		whiten(v)
		if got := w.LogScale - linalg.Dot(v, v)/2; math.Abs(got-want) > 1e-12 {
			t.Errorf("%s gives a log density of %v, want %v", name, got, want)
		}
	}
}
