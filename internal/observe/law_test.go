package observe

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/filterscope/filterscope/internal/random"
)

var lawCases = map[string]struct {
	Noise
	mean, variance float64
}{
	"gaussian":             {Noise{Law: Gaussian}, -3, 2},
	"student":              {Noise{Law: Student, Dof: 5}, 1, 0.3},
	"laplace":              {Noise{Law: Laplace}, 2, 4},
	"lognormal":            {Noise{Law: Lognormal}, 3, 5},
	"rare counts":          {Noise{Law: Poisson}, 0.3, 0.3},
	"many counts":          {Noise{Law: Poisson}, 400, 400},
	"negative binomial":    {Noise{Law: NegativeBinomial}, 4, 20},
	"all but poisson":      {Noise{Law: NegativeBinomial}, 4, 4 + 1e-12},
	"narrow compass":       {Noise{Law: Gaussian, Period: 360}, 355, 100},
	"vague compass":        {Noise{Law: Gaussian, Period: 360}, -700, 200 * 200},
	"heavy-tailed bearing": {Noise{Law: Student, Dof: 3, Period: 2 * math.Pi, Signed: true}, 3, 0.5},
	"laplace compass":      {Noise{Law: Laplace, Period: 24}, 23, 30},
}

// expectation sums or integrates f against a law's density, over the readings up to a limit.
func expectation(n Noise, mean, variance, limit float64, f func(y float64) float64) (total float64) {
	weighed := func(y float64) float64 { return f(y) * math.Exp(n.logDensity(y, mean, variance)) }
	low, high := math.Inf(-1), math.Inf(1)
	switch {
	case n.Law.Counts():
		for y := 0.0; y <= min(limit, 1000); y++ {
			total += weighed(y)
		}
		return total
	case n.Law == Lognormal:
		low = 0
	case n.Signed:
		low, high = -n.Period/2, n.Period/2
	case n.Period > 0:
		low, high = 0, n.Period
	}
	// Laplace's density has a corner at its mean.
	high = min(high, limit)
	corner := min(n.principal(mean), high)
	const nodes = 500
	return quad.Fixed(weighed, low, corner, nodes, nil, 0) + quad.Fixed(weighed, corner, high, nodes, nil, 0)
}

func one(float64) float64 { return 1 }

func TestEachDensityHasItsMassMeanAndVariance(t *testing.T) {
	for name, c := range lawCases {
		t.Run(name, func(t *testing.T) {
			check := func(what string, f func(float64) float64, want float64) {
				if got := expectation(c.Noise, c.mean, c.variance, math.Inf(1), f); !(math.Abs(got-want) <= 1e-6*math.Abs(want)) {
					t.Errorf("its %s is %.9g, want %.9g", what, got, want)
				}
			}
			check("mass", one, 1)
			if c.Period == 0 {
				check("mean", func(y float64) float64 { return y }, c.mean)
				check("variance", func(y float64) float64 { return (y - c.mean) * (y - c.mean) }, c.variance)
				return
			}
			// Wrapping keeps the characteristic function at one cycle a period.
			frequency := 2 * math.Pi / c.Period
			s := frequency * math.Sqrt(c.variance)
			want := map[Law]float64{Gaussian: math.Exp(-s * s / 2), Laplace: 1 / (1 + s*s/2), Student: (1 + s) * math.Exp(-s)}[c.Law]
			check("mean cosine", func(y float64) float64 { return math.Cos(frequency * (y - c.mean)) }, want)
		})
	}
}

func TestDrawsFollowTheDensity(t *testing.T) {
	for name, c := range lawCases {
		t.Run(name, func(t *testing.T) {
			const count = 20000
			stream := random.New(1, name)
			draws := make([]float64, count)
			stream.Normals(draws)
			for i, normal := range draws {
				draws[i] = c.draw(c.mean, c.variance, normal, &uniformBits{stream})
			}
			for _, limit := range draws[:8] {
				below := 0.0
				for _, draw := range draws {
					if draw <= limit {
						below++
					}
				}
				want := expectation(c.Noise, c.mean, c.variance, limit, one)
				if math.Abs(below/count-want) > 2/math.Sqrt(count) { // Kolmogorov's bound at the level 0.001
					t.Errorf("a share of %.4f is at most %g, want %.4f", below/count, limit, want)
				}
			}
		})
	}
}
