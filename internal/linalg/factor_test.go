package linalg

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

var factorSizes = []int{1, 2, 3, 7, 12, 13, 25, 32, 61}

// orthonormalRows returns k random orthonormal rows of length d, from gonum's SVD.
func orthonormalRows(rng *rand.Rand, k, d int) Matrix {
	var svd mat.SVD
	var q mat.Dense
	svd.Factorize(dense(sample(rng, d, k)), mat.SVDThinU)
	svd.UTo(&q)
	u := sample(rng, k, d)
	for i := range k {
		mat.Col(u.Row(i), i, &q)
	}
	return u
}

// withSpectrum returns vᵀ·diag(values)·v, exactly symmetric.
func withSpectrum(v Matrix, values []float64) Matrix {
	var product mat.Dense
	product.Product(dense(v).T(), mat.NewDiagDense(len(values), values), dense(v))
	c := New(v.Cols, v.Cols)
	copy(c.Data, product.RawMatrix().Data)
	copyLowerToUpper(c)
	return c
}

// decaying returns n values that fall geometrically from 1 to smallest.
func decaying(n int, smallest float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = math.Pow(smallest, float64(i)/float64(max(n-1, 1)))
	}
	return values
}

func checkOrthonormal(t *testing.T, u Matrix) {
	t.Helper()
	var identity Matrix
	identity.SetIdentity(u.Rows)
	checkClose(t, "u·uᵀ", identity, multiplied(dense(u), dense(u).T()), 1e-13)
}

func TestCholeskyMatchesGonum(t *testing.T) {
	onEveryPath(t, func(t *testing.T, rng *rand.Rand) {
		var c Cholesky
		for _, n := range factorSizes {
			a := withSpectrum(orthonormalRows(rng, n, n), decaying(n, 1e-3))
			var oracle mat.Cholesky
			if !c.Factor(a) || !oracle.Factorize(mat.NewSymDense(n, a.Data)) {
				t.Fatalf("n = %d: not factored", n)
			}
			var lower mat.TriDense
			oracle.LTo(&lower)
			checkClose(t, "L", c.Lower(), &lower, 1e-12)
			if math.Abs(c.LogDet()-oracle.LogDet()) > 1e-10 {
				t.Errorf("n = %d: log determinant %g, want %g", n, c.LogDet(), oracle.LogDet())
			}
			for _, cols := range []int{1, 5, 100, 2100} {
				b := sample(rng, n, cols)
				x, half := b.Clone(), b.Clone()
				c.SolveLower(half)
				checkClose(t, "L·L⁻¹b", x, multiplied(&lower, dense(half)), 1e-11)
				c.Solve(b)
				checkClose(t, "a·a⁻¹b", x, multiplied(dense(a), dense(b)), 1e-10)
				checkPadding(t, b)
			}
		}
	})
}

func TestCholeskyRefuses(t *testing.T) {
	for name, data := range map[string][]float64{
		"indefinite": {1, 2, 2, 1}, "singular": {1, 1, 1, 1}, "zero": {0, 0, 0, 0},
		"NaN": {1, math.NaN(), math.NaN(), 1}, "infinite": {math.Inf(1), 0, 0, 1},
	} {
		if new(Cholesky).Factor(Matrix{2, 2, 2, data}) {
			t.Errorf("the %s matrix was accepted", name)
		}
	}
}

func TestEigenRecoversSpectrum(t *testing.T) {
	onEveryPath(t, func(t *testing.T, rng *rand.Rand) {
		var e Eigen
		for _, n := range factorSizes {
			repeated, indefinite := make([]float64, n), decaying(n, 0.01)
			fillPortable(repeated[:n/2], 1)
			affinePortable(indefinite, indefinite, 1, -0.3)
			for _, values := range [][]float64{decaying(n, 1e-20), repeated, indefinite} {
				for _, scale := range []float64{1, 1e-180, 1e180} {
					a := withSpectrum(orthonormalRows(rng, n, n), values)
					scaled := a.Clone()
					ScaleMatrix(scaled, scale)
					if !e.Factor(scaled) {
						t.Fatalf("n = %d: not factored", n)
					}
					Scale(e.Values, 1/scale)
					checkClose(t, "values", AsRow(e.Values), dense(AsRow(values)), 1e-13)
					checkClose(t, "Vᵀ·Λ·V", withSpectrum(e.Vectors, e.Values), dense(a), 1e-13)
					checkOrthonormal(t, e.Vectors)
				}
			}
		}
		if e.Factor(Matrix{1, 1, 1, []float64{math.NaN()}}) {
			t.Error("NaN was accepted")
		}
	})
}

// TestEigenMatchesGonum takes matrices with the structures that trouble a QR iteration.
func TestEigenMatchesGonum(t *testing.T) {
	onEveryPath(t, func(t *testing.T, rng *rand.Rand) {
		var e Eigen
		for _, n := range factorSizes {
			onBand := func(distance, i, j int, v float64) float64 {
				if j-i == distance {
					return v
				}
				return 0
			}
			for name, element := range map[string]func(i, j int) float64{
				"random":    func(_, _ int) float64 { return rng.NormFloat64() / float64(n) },
				"zero":      func(_, _ int) float64 { return 0 },
				"constant":  func(_, _ int) float64 { return -1 / float64(n) },
				"diagonal":  func(i, j int) float64 { return onBand(0, i, j, float64(i%3)) },
				"hollow":    func(i, j int) float64 { return onBand(1, i, j, 1) },
				"clustered": func(i, j int) float64 { return onBand(0, i, j, 1) + 1e-15*rng.NormFloat64() },
				"Wilkinson": func(i, j int) float64 {
					return (onBand(0, i, j, math.Abs(float64(i-n/2))) + onBand(1, i, j, 1)) / float64(n)
				},
				"falling": func(i, j int) float64 { return rng.Float64() * math.Pow(0.01, float64(i+j)) },
				"rising":  func(i, j int) float64 { return onBand(1, i, j, math.Pow(0.3, float64(n-j))) },
				"steep":   func(i, j int) float64 { return rng.Float64() * math.Pow(0.01, float64(2*n-2-i-j)) },
			} {
				a := New(n, n)
				for i := range n {
					for j := i; j < n; j++ {
						a.Set(i, j, element(i, j))
					}
				}
				whole := mat.NewSymDense(n, a.Data)
				var oracle mat.EigenSym
				if !e.Factor(a) || !oracle.Factorize(whole, false) {
					t.Fatalf("%s, n = %d: not factored", name, n)
				}
				want := oracle.Values(nil)
				slices.Reverse(want)
				checkClose(t, name+" values", AsRow(e.Values), dense(AsRow(want)), 1e-13)
				checkClose(t, name, withSpectrum(e.Vectors, e.Values), whole, 1e-13)
				checkOrthonormal(t, e.Vectors)
			}
		}
	})
}

func TestPseudoInverseDropsOnlyNegligibleDirections(t *testing.T) {
	onEveryPath(t, func(t *testing.T, rng *rand.Rand) {
		var p PseudoInverse
		for _, n := range factorSizes[1:] {
			for _, last := range []float64{0.01, 2e-10, 5e-11, 1e-14, 0} {
				values, inverted := decaying(n, 0.1), make([]float64, n)
				values[n-1] = last
				rank := 0
				for i, v := range values {
					if v > 1e-10 {
						inverted[i] = 1 / v
						rank++
					}
				}
				v, b, got := orthonormalRows(rng, n, n), sample(rng, n, 9), sample(rng, n, 9)
				if !p.Factor(withSpectrum(v, values)) || p.Rank() != rank {
					t.Fatalf("n = %d, smallest eigenvalue %g: rank %d, want %d", n, last, p.Rank(), rank)
				}
				p.Apply(got, b)
				condition := largestPortable(inverted)
				checkClose(t, "C⁺b", got, multiplied(dense(withSpectrum(v, inverted)), dense(b)), 1e-13*condition*condition)
			}
		}
		got := sample(rng, 3, 2)
		if !p.Factor(New(3, 3)) {
			t.Fatal("the zero matrix was refused")
		}
		p.Apply(got, sample(rng, 3, 2))
		checkClose(t, "0⁺b", got, dense(New(3, 2)), 0)
	})
}

func TestOrthonormaliserAtEveryCondition(t *testing.T) {
	onEveryPath(t, func(t *testing.T, rng *rand.Rand) {
		var o Orthonormaliser
		for _, shape := range [][2]int{{1, 1}, {2, 3}, {3, 3}, {13, 40}, {32, 1100}} {
			k, d := shape[0], shape[1]
			for _, smallest := range []float64{1, 0.8, 0.2, 1e-2, 1e-3, 1e-5, 1e-9, 1e-17, 0} {
				u, factor := sample(rng, k, d), sample(rng, k, k)
				Mul(u, 1, withSpectrum(orthonormalRows(rng, k, k), decaying(k, smallest)), orthonormalRows(rng, k, d), 0)
				old := u.Clone()
				if !o.Rows(u, factor) {
					t.Fatalf("%d×%d, smallest singular value %g: refused", k, d, smallest)
				}
				checkOrthonormal(t, u)
				checkClose(t, "t·u", old, multiplied(dense(factor), dense(u)), 1e-13)
				checkPadding(t, u)
				for i := range k {
					if factor.At(i, i) < 0 || SquaredDeviation(factor.Row(i)[i+1:], 0) != 0 {
						t.Fatalf("row %d of t is %v", i, factor.Row(i))
					}
				}
			}
		}
		zero := New(3, 5)
		if !o.Rows(zero, New(3, 3)) {
			t.Fatal("zero rows were refused")
		}
		checkOrthonormal(t, zero)
		if zero.Set(1, 1, math.Inf(1)); o.Rows(zero, New(3, 3)) {
			t.Error("an infinity was accepted")
		}
	})
}

func TestRootSeriesHasTheKnownSpectrum(t *testing.T) {
	onEveryPath(t, func(t *testing.T, rng *rand.Rand) {
		var s RootSeries
		for _, n := range factorSizes {
			for _, largest := range []float64{0, 1e-12, 0.01, 0.5, 2.5} {
				vectors, values, roots := orthonormalRows(rng, n, n), decaying(n, 1e-6), make([]float64, n)
				Scale(values, largest)
				for i, value := range values {
					roots[i] = 1 / math.Sqrt(1+value)
				}
				if !s.Sum(withSpectrum(vectors, values)) {
					t.Fatalf("n = %d, largest eigenvalue %g: declined", n, largest)
				}
				checkClose(t, "root", s.Root, dense(withSpectrum(vectors, roots)), 1e-14)
			}
		}
		for _, value := range []float64{5, 1e20, 1e200, math.Inf(1), math.NaN()} {
			if s.Sum(AsRow([]float64{value})) {
				t.Errorf("the eigenvalue %g was accepted", value)
			}
		}
	})
}

func TestFactorisationsAcceptEmptyMatrices(t *testing.T) {
	var c Cholesky
	var p PseudoInverse
	if !c.Factor(Matrix{}) || !p.Factor(Matrix{}) || !new(Eigen).Factor(Matrix{}) || !new(Orthonormaliser).Rows(New(0, 4), Matrix{}) {
		t.Fatal("an empty matrix was refused")
	}
	c.Solve(New(0, 3))
	p.Apply(New(0, 3), New(0, 3))
}

func TestFactorisationsDoNotAllocate(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var c Cholesky
	var p PseudoInverse
	var o Orthonormaliser
	for _, smallest := range []float64{0.5, 1e-3, 1e-13} {
		a := withSpectrum(orthonormalRows(rng, 32, 32), decaying(32, smallest))
		b, u, factor := sample(rng, 32, 300), New(32, 300), New(32, 32)
		if n := testing.AllocsPerRun(3, func() {
			c.Factor(a)
			c.Solve(u)
			p.Factor(a)
			p.Apply(u, b)
			o.Rows(u, factor)
		}); n != 0 {
			t.Errorf("smallest eigenvalue %g: %g allocations", smallest, n)
		}
	}
}

func BenchmarkFactorisations(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 2))
	var c Cholesky
	var e Eigen
	var p PseudoInverse
	var o Orthonormaliser
	for _, n := range []int{2, 13, 32, 100} {
		a, u, factor := withSpectrum(orthonormalRows(rng, n, n), decaying(n, 1e-3)), sample(rng, n, 2048).Clone(), New(n, n)
		for _, each := range []struct {
			name string
			run  func()
		}{
			{"Cholesky", func() { c.Factor(a) }}, {"Eigen", func() { e.Factor(a) }},
			{"PseudoInverse", func() { p.Factor(a) }}, {"Orthonormaliser", func() { o.Rows(u, factor) }},
		} {
			b.Run(fmt.Sprintf("%s/%d", each.name, n), func(b *testing.B) {
				for b.Loop() {
					each.run()
				}
			})
		}
	}
}
