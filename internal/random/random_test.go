package random

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/filterscope/filterscope/internal/linalg/simd"
)

func normals(s *Stream, n int) []float64 {
	draws := make([]float64, n)
	s.Normals(draws)
	return draws
}

// checkDistribution applies the Kolmogorov-Smirnov test, which true draws fail
// about once in 100,000 times.
func checkDistribution(t *testing.T, what string, draws []float64, cdf func(float64) float64) {
	t.Helper()
	n, gap := float64(len(draws)), 0.0
	for i, x := range slices.Sorted(slices.Values(draws)) {
		gap = max(gap, math.Abs(cdf(x)-(float64(i)+0.5)/n))
	}
	if !(gap*math.Sqrt(n) < 2.5) {
		t.Errorf("%s: the distribution is off by %g", what, gap)
	}
}

func checkUncorrelated(t *testing.T, what string, x, y []float64) {
	t.Helper()
	if r := stat.Correlation(x, y, nil); !(math.Abs(r)*math.Sqrt(float64(len(x))) < 4.5) {
		t.Errorf("%s: correlation %g", what, r)
	}
}

func TestNormalsAreIndependentAndNormal(t *testing.T) {
	const n = 200_000
	draws := normals(New(1, "a"), n)
	checkDistribution(t, "normals", draws, distuv.UnitNormal.CDF)
	squares := floats.MulTo(make([]float64, n), draws, draws)
	for _, lag := range []int{1, laneCount, blockSize} {
		checkUncorrelated(t, "draws", draws[lag:], draws[:n-lag])
		checkUncorrelated(t, "squares", squares[lag:], squares[:n-lag])
	}
	checkUncorrelated(t, "names", draws, normals(New(1, "b"), n))
	checkUncorrelated(t, "seeds", draws, normals(New(2, "a"), n))
	far, want := floats.Count(func(x float64) bool { return math.Abs(x) > 3 }, draws), 2*n*distuv.UnitNormal.CDF(-3)
	if math.Abs(float64(far)-want) > 4.5*math.Sqrt(want) {
		t.Errorf("%d draws lie beyond 3, want about %.0f", far, want)
	}
}

func TestBoxMullerMatchesTheLibraryFunctions(t *testing.T) {
	words := []uint64{0, math.MaxUint64, 1 << 63}
	for source := rand.NewPCG(1, 2); len(words) < 2000; {
		words = append(words, source.Uint64()>>(len(words)%50))
	}
	for i, word := range words {
		angleWord := words[(i+1)%len(words)] &^ 3
		radius := math.Sqrt(-2 * math.Log((float64(word>>12)+0.5)*0x1p-52))
		sin, cos := math.Sincos(float64(angleWord>>12) * 0x1p-52 * math.Pi / 2)
		if x, y := boxMuller(word, angleWord); !(math.Hypot(x-radius*sin, y-radius*cos) <= 2e-15*radius) {
			t.Fatalf("words %x, %x give (%g, %g), want (%g, %g)", word, angleWord, x, y, radius*sin, radius*cos)
		}
	}
}

func TestEveryPathDrawsTheSame(t *testing.T) {
	want := make([]float64, 5000*blockSize)
	normalBlocksPortable(&New(3, "a").lanes, want)
	for path := range simd.Each {
		if got := normals(New(3, "a"), len(want)); !floats.EqualApprox(got, want, 1e-14) {
			t.Errorf("%v differs from the definition", path)
		}
	}
}

func TestDrawsDoNotDependOnHowTheyAreAskedFor(t *testing.T) {
	whole, s := normals(New(4, "a"), 100*99/2), New(4, "a")
	var pieces []float64
	for n := range 100 {
		s.Float64()
		copied := *s
		pieces = append(pieces, normals(&copied, n)...)
		s = &copied
	}
	if !slices.Equal(pieces, whole) {
		t.Error("pieces, uniform draws in between or copies change the normals")
	}
	if n := testing.AllocsPerRun(3, func() { s.Normals(whole[:77]); s.IntN(5) }); n != 0 {
		t.Errorf("%g allocations", n)
	}
}

func TestUniformDraws(t *testing.T) {
	s, draws := New(5, "a"), make([]float64, 50_000)
	s.Uniforms(draws)
	checkDistribution(t, "Uniforms", draws, distuv.UnitUniform.CDF)
	for i := range draws {
		draws[i] = float64(s.IntN(7)) + draws[i]
	}
	checkDistribution(t, "IntN", draws, distuv.Uniform{Max: 7}.CDF)
}

func BenchmarkNormals(b *testing.B) {
	s, draws := New(1, "a"), make([]float64, 1600)
	for path := range simd.Each {
		b.Run(path.String(), func(b *testing.B) {
			for b.Loop() {
				s.Normals(draws)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(draws)), "ns/draw")
		})
	}
}
