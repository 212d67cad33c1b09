package batch

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/linalg/simd"
)

func TestRulesAreAccurateOverTheirRanges(t *testing.T) {
	for _, r := range rules() {
		for step := range 401 {
			x, root, slope := math.Pow(r.top, float64(step)/400), 0.0, 0.0
			for _, term := range r.nodes {
				root += term.weight / (x + term.shift)
				slope += term.weight / (x + term.shift) / (1 + term.shift)
			}
			if rootError, slopeError := root*math.Sqrt(x)-1, slope*(x+math.Sqrt(x))-1; !(math.Abs(rootError)+math.Abs(slopeError) < 1e-13) {
				t.Fatalf("up to %g, at %g: the root is off by %g and the slope by %g", r.top, x, rootError, slopeError)
			}
		}
	}
}

// spectral is a matrix with known eigenvectors, and so with known functions.
type spectral struct {
	vectors mat.Dense
	values  []float64
}

func newSpectral(rng *rand.Rand, n int, value func() float64) *spectral {
	s, draws := new(spectral), mat.NewDense(n, n, nil)
	draws.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, draws)
	var qr mat.QR
	qr.Factorize(draws)
	qr.QTo(&s.vectors)
	for range n {
		s.values = append(s.values, value())
	}
	return s
}

func (s *spectral) function(f func(float64) float64) linalg.Matrix {
	m := linalg.New(len(s.values), len(s.values))
	for l, value := range s.values {
		for i := range m.Rows {
			for j := range m.Cols {
				m.Data[i*m.Cols+j] += f(value) * s.vectors.At(i, l) * s.vectors.At(j, l)
			}
		}
	}
	return m
}

var functions = []struct {
	name  string
	apply func(*Roots, []Cell)
	of    func(float64) float64
}{
	{"Inverse", (*Roots).Inverse, func(g float64) float64 { return 1 / (1 + g) }},
	{"InverseRoot", (*Roots).InverseRoot, func(g float64) float64 { return 1 / math.Sqrt(1+g) }},
	{"InverseRootSlope", (*Roots).InverseRootSlope, func(g float64) float64 { return -1 / (1 + g + math.Sqrt(1+g)) }},
}

// check fills some lanes with smaller matrices, and leaves the last one empty.
func check(t *testing.T, rng *rand.Rand, n int, value func() float64, tolerance float64) {
	t.Helper()
	var r Roots
	r.Reset(n)
	var matrices []*spectral
	for lane := range Lanes - 1 {
		matrices = append(matrices, newSpectral(rng, max(1, n-lane/3), value))
		r.Set(lane, matrices[lane].function(func(g float64) float64 { return g }))
	}
	if !r.Factor() {
		t.Fatalf("size %d was refused", n)
	}
	for _, f := range functions {
		x, wanted := make([]Cell, n), make([][]float64, len(matrices))
		for lane, s := range matrices {
			given := make([]float64, len(s.values))
			for i := range given {
				given[i] = rng.NormFloat64()
				x[i][lane] = given[i]
			}
			linalg.DotRows(&wanted[lane], s.function(f.of), given)
		}
		f.apply(&r, x)
		for lane, want := range wanted {
			size := max(linalg.Max(want), -mat.Min(mat.NewVecDense(len(want), want)))
			for i := range want {
				if !(math.Abs(x[i][lane]-want[i]) <= tolerance*size) {
					t.Fatalf("%s on %v, size %d, lane %d: element %d is %g, want %g", f.name, simd.Active, n, lane, i, x[i][lane], want[i])
				}
			}
		}
	}
}

func TestFunctionsOfKnownMatrices(t *testing.T) {
	for range simd.Each {
		rng := rand.New(rand.NewPCG(1, 2))
		for _, n := range []int{1, 2, 3, 7, 24} {
			for _, size := range []float64{0, 1e-200, 1e-9, 0.1, 3, 1e4, 1e12, 1e30, 1e250} {
				check(t, rng, n, func() float64 { return size * (0.2 + rng.Float64()) }, 1e-12)
			}
			// Rounding G itself moves an eigenvalue of 0 by about 1e-16 of the largest.
			for _, size := range []float64{1, 1e4, 1e10} {
				check(t, rng, n, func() float64 { return size * float64(rng.IntN(2)) }, 1e-13+2e-14*size)
			}
		}
	}
}

func TestAHugeSingularMatrixNeverAmplifies(t *testing.T) {
	const n = 12
	for range simd.Each {
		rng := rand.New(rand.NewPCG(1, 2))
		for size := 1e12; size < 1e60; size *= 30 {
			var r Roots
			r.Reset(n)
			x := make([]Cell, n)
			for lane := range Lanes {
				r.Set(lane, newSpectral(rng, n, func() float64 { return size * float64(rng.IntN(2)) }).function(math.Abs))
				x[lane][lane] = 1
			}
			if !r.Factor() {
				t.Fatalf("%g was refused", size)
			}
			r.InverseRoot(x)
			for i := range x {
				if length := linalg.Max(x[i][:]); !(length < 1.01) {
					t.Fatalf("at %g a unit vector grew to %g", size, length)
				}
			}
		}
	}
}

func TestFactorRefusesWhatIsNotFinite(t *testing.T) {
	for range simd.Each {
		for _, bad := range []float64{math.NaN(), math.Inf(1)} {
			for _, at := range []int{0, 4, 5, 12, 15} {
				var r Roots
				g := linalg.New(4, 4)
				g.Data[at] = bad
				r.Reset(4)
				r.Set(5, g)
				if r.Factor() {
					t.Errorf("%v took %g at %d", simd.Active, bad, at)
				}
			}
		}
	}
}
