package equations

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"testing"

	"pgregory.net/rapid"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

// TestMain fixes rapid's seed. The flag -rapid.seed overrides it.
func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "500"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// sample is a random formula with a direct way to evaluate it. size bounds the
// terms that went into the value, and so its rounding error.
type sample struct {
	text string
	at   func(state []float64, t float64) (value, size float64)
}

func drawSample(t *rapid.T, depth int, earlier *[]sample) sample {
	leaf := func(text string, value func([]float64, float64) float64) sample {
		return sample{text, func(s []float64, t float64) (float64, float64) { return value(s, t), math.Abs(value(s, t)) }}
	}
	kind := rapid.IntRange(0, 11).Draw(t, "kind")
	if depth == 0 {
		switch c := float64(rapid.IntRange(0, 6).Draw(t, "constant")) / 2; {
		case kind < 6:
			return leaf([]string{"x", "y", "x₁"}[kind%3], func(s []float64, _ float64) float64 { return s[kind%3] })
		case kind == 6:
			return leaf("t", func(_ []float64, t float64) float64 { return t })
		case kind == 7:
			return leaf("a", func([]float64, float64) float64 { return 2 })
		case kind == 8 && len(*earlier) > 0:
			return rapid.SampledFrom(*earlier).Draw(t, "shared")
		default:
			return leaf(fmt.Sprint(c), func([]float64, float64) float64 { return c })
		}
	}
	a, b := drawSample(t, depth-1, earlier), drawSample(t, rapid.IntRange(0, depth-1).Draw(t, "depth"), earlier)
	form := []string{"(%s + %s)", "(%s - %s)", "(%s*%s)", "(%s*%s)", "(%s + %s)", "(-%s*%s)", "(%s/(1 + %s^2))", "(%s^3 - %s)", "(sin(%s)*%s)", "max(%s, %s)", "(%s*(1 - %s))", "(tanh(%s) - %s)"}[kind]
	result := sample{fmt.Sprintf(form, a.text, b.text), func(s []float64, t float64) (float64, float64) {
		u, p := a.at(s, t)
		v, q := b.at(s, t)
		values := [...]float64{u + v, u - v, u * v, u * v, u + v, -u * v, u / (1 + v*v), u*u*u - v, math.Sin(u) * v, max(u, v), u * (1 - v), math.Tanh(u) - v}
		if kind == 7 {
			p *= p * p
		}
		return values[kind], (1 + p) * (1 + q)
	}}
	if len(result.text) < 30 {
		*earlier = append(*earlier, result)
	}
	return result
}

func drawSystem(t *rapid.T) (models.SDE, []sample) {
	definition := withDrift("")
	var drifts, earlier []sample
	for _, name := range []string{"x", "y", "x_1"} {
		drifts = append(drifts, drawSample(t, rapid.IntRange(0, 3).Draw(t, "depth"), &earlier))
		definition.Drift[name] = drifts[len(drifts)-1].text
	}
	system, err := Compile(definition)
	if err != nil {
		t.Fatalf("%v: %v", definition.Drift, err)
	}
	return system.New(), drifts
}

func TestProgramsAgreeWithDirectEvaluation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		model, drifts := drawSystem(t)
		members := rapid.SampledFrom([]int{1, 7, 50, blockSize + 3}).Draw(t, "members")
		x, dst := normals(3, members), linalg.New(3, members)
		for _, now := range []float64{0.7, -1.2} {
			model.Drift(dst, x, now)
			for j := range members {
				for i, drift := range drifts {
					want, size := drift.at([]float64{x.At(0, j), x.At(1, j), x.At(2, j)}, now)
					if !(math.Abs(dst.At(i, j)-want) <= 1e-14*size) {
						t.Fatalf("%s = %v, want %v", drift.text, dst.At(i, j), want)
					}
				}
			}
		}
	})
}

// Along any line, differences of one order more than the degree vanish.
func TestDetectedDegreeHolds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		model, drifts := drawSystem(t)
		weights := map[models.Degree][]float64{models.Affine: {1, -2, 1}, models.Quadratic: {1, -3, 3, -1}}[model.Shape().Degree]
		for _, drift := range drifts {
			var difference, scale float64
			for k, weight := range weights {
				s := float64(k)
				value, size := drift.at([]float64{0.3 + s, -0.9 + 0.7*s, 1.1 - 0.4*s}, 0.6)
				difference, scale = difference+weight*value, scale+size
			}
			if math.Abs(difference) > 1e-13*scale {
				t.Fatalf("%s is not of degree %d", drift.text, model.Shape().Degree)
			}
		}
	})
}

func FuzzCompile(f *testing.F) {
	for _, seed := range []string{"σ·(y − x)", "x²/(1 + x₁^-2)", "max(sin(t), [a])", "2x", "x +", "(,)", "1e308*x*1e308", "√(x)**.5"} {
		f.Add(seed, "sqrt(a)*x")
	}
	f.Fuzz(func(t *testing.T, drift, noise string) {
		definition := withDrift(drift)
		definition.Noise = map[string]string{"y": noise}
		system, err := Compile(definition)
		if err != nil {
			if refusal := (*param.Error)(nil); !errors.As(err, &refusal) || refusal.Path == "" {
				t.Fatalf("not a refusal with a path: %v", err)
			}
			return
		}
		model, x := system.New(), normals(3, 5)
		model.Drift(linalg.New(3, 5), x, 1)
		model.NoiseAmplitudes(linalg.New(system.Shape().NoiseRank, 5), x, 1)
		if !linalg.FiniteMatrix(model.NoiseModes()) {
			t.Fatal("a noise mode is not finite")
		}
	})
}
