package fft

import (
	"fmt"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/linalg/simd"
)

func testEachPath(t *testing.T, test func(*testing.T)) {
	for path := range simd.Each {
		t.Run(path.String(), test)
	}
}

func randomCells(n int) []Cell {
	rng, cells := rand.New(rand.NewPCG(1, uint64(n))), make([]Cell, n)
	for i := range Floats(cells) {
		Floats(cells)[i] = rng.NormFloat64()
	}
	return cells
}

func signal(cells []Cell, n, stride, lane int) []complex128 {
	z := make([]complex128, n)
	for i := range z {
		z[i] = cells[i*stride].at(lane)
	}
	return z
}

func expectSignal(t *testing.T, what string, got, want []complex128) {
	t.Helper()
	for i := range want {
		if !(cmplx.Abs(got[i]-want[i]) < 1e-12) {
			t.Fatalf("%s, length %d: sample %d is %v, want %v", what, len(want), i, got[i], want[i])
		}
	}
}

func TestTransformsMatchGonum(t *testing.T) {
	testEachPath(t, func(t *testing.T) {
		for n := MinLength; n <= MaxLength; n *= 2 {
			plan, oracle := NewPlan(n), fourier.NewCmplxFFT(n)
			src, forward := randomCells(3*n), make([]Cell, 2*n)
			plan.Forward(forward, 2, src, 3)
			inPlace := slices.Clone(src)
			plan.Inverse(inPlace, 3, inPlace, 3)
			for lane := range Lanes {
				z := signal(src, n, 3, lane)
				expectSignal(t, "forward", signal(forward, n, 2, lane), oracle.Coefficients(nil, z))
				expectSignal(t, "inverse", signal(inPlace, n, 3, lane), oracle.Sequence(nil, z))
				expectSignal(t, "between the samples", signal(inPlace[1:], n, 3, lane), signal(src[1:], n, 3, lane))
			}
		}
	})
}

func TestBandedInverseIgnoresShortWaves(t *testing.T) {
	testEachPath(t, func(t *testing.T) {
		for n, cutoff := range map[int]int{16: 5, 32: 10, 64: 21, 128: 42} {
			src, dst := randomCells(3*n), make([]Cell, 2*n)
			NewPlan(n).InverseBanded(dst, 2, src, 3)
			for lane := range Lanes {
				z := signal(src, n, 3, lane)
				clear(z[cutoff+1 : n-cutoff])
				expectSignal(t, "banded", signal(dst, n, 2, lane), fourier.NewCmplxFFT(n).Sequence(nil, z))
			}
		}
	})
}

// The map (f, g) ↦ (2f + g shifted by one, f shifted by two − g) is easy to
// state both on samples and on spectra.
func TestFilterActsOnTwoRealFields(t *testing.T) {
	const n = 16
	gains := make([]Gain, n)
	for k := range gains {
		shift := cmplx.Pow(1i, complex(4*float64(k)/n, 0))
		gains[k] = NewGain([2][2]complex128{{2.0 / n, shift / n}, {shift * shift / n, -1.0 / n}})
	}
	testEachPath(t, func(t *testing.T) {
		for lanes := 1; lanes <= Lanes; lanes++ {
			fields := linalg.Matrix{Rows: 2 * n, Cols: lanes, Stride: 7, Data: Floats(randomCells(2 * n))}
			f, g := fields.RowRange(0, n), fields.RowRange(n, 2*n)
			plan, z, filtered, out := NewPlan(n), make([]Cell, n+1), make([]Cell, n), linalg.New(2*n, lanes)
			Load(z[:n], &fields, 0, n)
			plan.Forward(z, 1, z, 1)
			z[n] = z[0]
			Filter(filtered, z, z[1:], gains)
			plan.Inverse(filtered, 1, filtered, 1)
			Store(&out, 0, n, filtered, slices.Repeat([]complex128{3 + 5i}, n))
			for lane := range lanes {
				var got, want [n]complex128
				for i := range n {
					got[i] = complex(out.At(i, lane), out.At(n+i, lane))
					want[i] = complex(2*f.At(i, lane)+g.At((i+1)%n, lane)+3, f.At((i+2)%n, lane)-g.At(i, lane)+5)
				}
				expectSignal(t, "filtered", got[:], want[:])
			}
		}
	})
}

func TestGradientsAreFourFilters(t *testing.T) {
	const n, from, kx, same, other = 5, 2, 3, 0.7, -0.2
	testEachPath(t, func(t *testing.T) {
		cells, waves := randomCells(2*n), make([]Wave, n)
		var lines [4][]Cell
		var gains [4][]Gain
		for ky := range waves {
			waves[ky] = NewWave(kx, float64(ky), same, other)
			for i, slope := range []complex128{kx * 1i, complex(0, float64(ky))} {
				gains[i] = append(gains[i], NewGain([2][2]complex128{{slope * same, slope * other}, {slope * other, slope * same}}))
				gains[2+i] = append(gains[2+i], NewGain([2][2]complex128{{slope, 0}, {0, slope}}))
			}
		}
		for i := range lines {
			lines[i] = make([]Cell, from+n)
		}
		Gradients(&lines, from, cells, cells[n:], waves)
		for i, line := range lines {
			want := make([]Cell, n)
			Filter(want, cells, cells[n:], gains[i])
			for lane := range Lanes {
				expectSignal(t, "gradient", signal(line[from:], n, 1, lane), signal(want, n, 1, lane))
			}
		}
	})
}

// BenchmarkTransform reports the time for four signals, beside gonum's.
func BenchmarkTransform(b *testing.B) {
	for n := MinLength; n <= MaxLength; n *= 2 {
		src, dst := randomCells(n), make([]Cell, n)
		for path := range simd.Each {
			b.Run(fmt.Sprint(path, "/", n), func(b *testing.B) {
				for plan := NewPlan(n); b.Loop(); {
					plan.Forward(dst, 1, src, 1)
				}
			})
		}
		b.Run(fmt.Sprint("gonum/", n), func(b *testing.B) {
			oracle, z, out := fourier.NewCmplxFFT(n), signal(src, n, 1, 0), make([]complex128, n)
			for b.Loop() {
				for range Lanes {
					oracle.Coefficients(out, z)
				}
			}
		})
	}
}
