package linalg

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/filterscope/filterscope/internal/linalg/simd"
)

// onEveryPath runs a test with each set of kernels that this processor has.
func onEveryPath(t *testing.T, test func(*testing.T, *rand.Rand)) {
	for path := range simd.Each {
		t.Run(path.String(), func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
	}
}

// sample returns a random matrix, usually strided, with NaN between its rows:
// a kernel that reads there spoils its result, and checkPadding sees a write.
func sample(rng *rand.Rand, rows, cols int) Matrix {
	stride := cols + rng.IntN(3)*rng.IntN(4)
	m := Matrix{rows, cols, stride, make([]float64, rows*stride+8)}
	fillPortable(m.Data, math.NaN())
	for i := range rows {
		for j := range cols {
			m.Set(i, j, 2*rng.Float64()-1)
		}
	}
	return m
}

func checkPadding(t *testing.T, m Matrix) {
	t.Helper()
	for at, v := range m.Data {
		if !math.IsNaN(v) && (at >= m.Rows*m.Stride || at%m.Stride >= m.Cols) {
			t.Fatalf("%d×%d with stride %d: element %d, outside the matrix, was written", m.Rows, m.Cols, m.Stride, at)
		}
	}
}

func dense(m Matrix) *mat.Dense { return mat.NewDense(m.Rows, m.Cols, m.Clone().Data) }

func multiplied(a, b mat.Matrix) *mat.Dense {
	var product mat.Dense
	product.Mul(a, b)
	return &product
}

func checkClose(t *testing.T, what string, got Matrix, want mat.Matrix, tolerance float64) {
	t.Helper()
	for i := range got.Rows {
		for j, v := range got.Row(i) {
			if !(math.Abs(v-want.At(i, j)) <= tolerance) {
				t.Fatalf("%s (%d×%d): element (%d, %d) is %g, want %g", what, got.Rows, got.Cols, i, j, v, want.At(i, j))
			}
		}
	}
}
