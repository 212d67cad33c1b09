package linalg

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/filterscope/filterscope/internal/linalg/simd"
)

// longestVector has every mix of unrolled, whole and partial vectors below it.
const longestVector = 75

func TestReductionsMatchGonum(t *testing.T) {
	onEveryPath(t, func(t *testing.T, rng *rand.Rand) {
		for n := 1; n <= longestVector; n++ {
			x, y := sample(rng, 1, n).Row(0), sample(rng, 1, n).Row(0)
			floats.AddConst(-2, x) // so that a lane of zeros would win the maximum
			mean, variance := stat.PopMeanVariance(x, nil)
			for name, pair := range map[string][2]float64{
				"Dot": {Dot(x, y), floats.Dot(x, y)}, "Sum": {Sum(x), floats.Sum(x)}, "Max": {Max(x), floats.Max(x)},
				"SquaredDeviation": {SquaredDeviation(x, mean), variance * float64(n)},
			} {
				if !(math.Abs(pair[0]-pair[1]) < 1e-12) {
					t.Fatalf("%s of %d elements is %g, want %g", name, n, pair[0], pair[1])
				}
			}
			if !Finite(x) {
				t.Fatalf("%v is not finite", x)
			}
			at := rng.IntN(n)
			for _, bad := range []float64{math.Inf(1), math.Inf(-1), math.NaN()} {
				if x[at] = bad; Finite(x) {
					t.Fatalf("%v is finite", x)
				}
			}
			got := Max(x)
			if x[at] = math.Inf(-1); got != floats.Max(x) {
				t.Fatalf("a NaN at %d of %d makes the maximum %g", at, n, got)
			}
		}
		if Sum(nil) != 0 || Dot(nil, nil) != 0 || !Finite(nil) || !math.IsInf(Max(nil), -1) {
			t.Error("wrong reduction of no elements")
		}
	})
}

var mappings = []struct {
	name  string
	apply func(dst, x, y []float64)
	want  func(dst, x, y float64) float64
}{
	{"Axpy", func(d, x, _ []float64) { Axpy(d, 0.3, x) }, func(d, x, _ float64) float64 { return d + 0.3*x }},
	{"Scale", func(d, _, _ []float64) { Scale(d, 0.3) }, func(d, _, _ float64) float64 { return 0.3 * d }},
	{"Shift", func(d, _, _ []float64) { Shift(d, 0.3) }, func(d, _, _ float64) float64 { return d + 0.3 }},
	{"Affine", func(d, x, _ []float64) { Affine(d, 0.3, x, 2) }, func(_, x, _ float64) float64 { return 0.3*x + 2 }},
	{"Combine", func(d, x, y []float64) { Combine(d, 0.3, x, 2, y) }, func(_, x, y float64) float64 { return 0.3*x + 2*y }},
	{"Fill", func(d, _, _ []float64) { Fill(d, 7) }, func(_, _, _ float64) float64 { return 7 }},
	{"Add", Add, func(_, x, y float64) float64 { return x + y }},
	{"Sub", Sub, func(_, x, y float64) float64 { return x - y }},
	{"Times", Times, func(_, x, y float64) float64 { return x * y }},
	{"AddTimes", AddTimes, func(d, x, y float64) float64 { return d + x*y }},
	{"Div", Div, func(_, x, y float64) float64 { return x / y }},
	{"Sqrt", func(d, _, y []float64) { Sqrt(d, y) }, func(_, _, y float64) float64 { return math.Sqrt(y) }},
	{"Exp", func(d, x, _ []float64) { Exp(d, x) }, func(_, x, _ float64) float64 { return math.Exp(x) }},
	{"Tanh", func(d, x, _ []float64) { Tanh(d, x) }, func(_, x, _ float64) float64 { return math.Tanh(x) }},
}

func TestElementwiseOperations(t *testing.T) {
	onEveryPath(t, func(t *testing.T, rng *rand.Rand) {
		for _, op := range mappings {
			op.apply(nil, nil, nil)
			for n := 1; n <= longestVector; n++ {
				for _, inPlace := range []bool{false, true} {
					dst, x, y, want := sample(rng, 1, n), sample(rng, 1, n).Row(0), sample(rng, 1, n).Row(0), New(1, n)
					floats.AddConst(2, y)
					if inPlace {
						x = dst.Row(0)
					}
					for i := range n {
						want.Data[i] = op.want(dst.Data[i], x[i], y[i])
					}
					op.apply(dst.Row(0), x, y)
					checkClose(t, op.name, dst, dense(want), 2e-15)
					checkPadding(t, dst)
				}
			}
		}
	})
}

func TestExpAndTanhOverTheirWholeRange(t *testing.T) {
	onEveryPath(t, func(t *testing.T, rng *rand.Rand) {
		x := []float64{0, math.Copysign(0, -1), 1e-300, -707, -707.1, 709.4, 709.8, 1e300, -1e300, math.Inf(1), math.Inf(-1), math.NaN()}
		for range 5000 {
			x = append(x, 1416*rng.Float64()-707, math.Ldexp(2*rng.Float64()-1, 6-rng.IntN(40)))
		}
		exps, tanhs := make([]float64, len(x)), make([]float64, len(x))
		Exp(exps, x)
		Tanh(tanhs, x)
		for i, v := range x {
			wantExp := math.Exp(v)
			if v < -707 {
				wantExp = 0
			}
			for name, pair := range map[string][2]float64{"exp": {exps[i], wantExp}, "tanh": {tanhs[i], math.Tanh(v)}} {
				got, want := pair[0], pair[1]
				if got != want && !(math.Abs(got/want-1) < 1e-15) && !(math.IsNaN(got) && math.IsNaN(want)) {
					t.Fatalf("%s(%g) = %g, want %g", name, v, got, want)
				}
			}
		}
	})
}

func TestRowOperations(t *testing.T) {
	onEveryPath(t, func(t *testing.T, rng *rand.Rand) {
		for _, shape := range [][2]int{{1, 1}, {5, 1}, {3, 7}, {4, 4}, {9, 37}, {2, 100}, {700, 101}, {9, 4001}} {
			rows, cols := shape[0], shape[1]
			a, b := sample(rng, rows, cols), sample(rng, rows, cols)
			perRow, perCol, means, order := sample(rng, 1, rows).Row(0), sample(rng, 1, cols).Row(0), make([]float64, rows), rng.Perm(cols)
			var old Matrix
			check := func(name string, apply func(), want func(i, j int) float64) {
				old = a.Clone()
				apply()
				expected := dense(old)
				for at := range rows * cols {
					expected.Set(at/cols, at%cols, want(at/cols, at%cols))
				}
				checkClose(t, name, a, expected, 1e-14)
				checkPadding(t, a)
			}
			check("ShiftRows", func() { ShiftRows(a, 2, perRow) }, func(i, j int) float64 { return old.At(i, j) + 2*perRow[i] })
			check("Centre", func() { Centre(a, means) }, func(i, j int) float64 { return old.At(i, j) - stat.Mean(old.Row(i), nil) })
			checkClose(t, "means", AsColumn(means), multiplied(dense(old), dense(AsColumn(slices.Repeat([]float64{1 / float64(cols)}, cols)))), 1e-14)
			check("AddScaled", func() { AddScaled(a, 2, b) }, func(i, j int) float64 { return old.At(i, j) + 2*b.At(i, j) })
			check("ScaleMatrix", func() { ScaleMatrix(a, 2) }, func(i, j int) float64 { return 2 * old.At(i, j) })
			check("ScaleRows", func() { ScaleRows(a, perRow) }, func(i, j int) float64 { return old.At(i, j) * perRow[i] })
			check("ScaleCols", func() { ScaleCols(a, perCol) }, func(i, j int) float64 { return old.At(i, j) * perCol[j] })
			sums, want := slices.Clone(perCol), multiplied(dense(AsRow(perRow)), dense(old))
			AddRows(sums, old, perRow)
			Axpy(sums, -1, perCol)
			checkClose(t, "AddRows", AsRow(sums), want, 1e-13)
			check("GatherCols", func() { GatherCols(a, b, order) }, func(i, j int) float64 { return b.At(i, order[j]) })
			if got, want := math.Sqrt(SquaredNorm(a)), dense(a).Norm(2); !(math.Abs(got/want-1) < 1e-13) {
				t.Errorf("%d×%d: norm %g, want %g", rows, cols, got, want)
			}
			finite := FiniteMatrix(a)
			if a.Set(rows-1, cols-1, math.Inf(1)); !finite || FiniteMatrix(a) {
				t.Errorf("%d×%d: FiniteMatrix is wrong", rows, cols)
			}
		}
	})
}

func BenchmarkElementwise(b *testing.B) {
	const n = 1000
	dst, x, y := make([]float64, n), decaying(n, 0.1), decaying(n, 0.2)
	for path := range simd.Each {
		for _, op := range mappings {
			b.Run(path.String()+"/"+op.name, func(b *testing.B) {
				for b.Loop() {
					op.apply(dst, x, y)
				}
			})
			clear(dst)
		}
	}
}
