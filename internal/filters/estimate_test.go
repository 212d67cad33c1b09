package filters

import (
	"fmt"
	"math"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/random"
)

// kinds has one filter for each way of holding a distribution, each after an analysis.
func kinds(t *testing.T, w world, members int) map[string]*Estimate {
	estimates := map[string]*Estimate{}
	for _, name := range []string{"enkf", "pf", "kalman", "dlr-jmco", "dlr-pf", "dlr-kbf"} {
		f := w.start(t, name, settings{"members": members, "rank": 4, "threshold": 0}, 1)
		vague := w
		vague.variance = 30
		w.drive(t, f, vague.observations(t, 2), 0, 2)
		estimates[name] = f.Estimate()
	}
	return estimates
}

func weightsOf(e *Estimate) []float64 {
	if e.Weights != nil {
		return e.Weights
	}
	return slices.Repeat([]float64{1 / float64(e.Members())}, e.Members())
}

// literalCovariance builds the covariance from the members.
func literalCovariance(e *Estimate) *mat.Dense {
	if e.Members() == 0 {
		return covarianceOf(e) // which other tests hold to the textbook's
	}
	w, x := weightsOf(e), dense(membersOf(e))
	z := plus(x, -1, times(x, vector(w), vector(slices.Repeat([]float64{1}, len(w))).T()))
	return scaled(1/(1-mat.Dot(vector(w), vector(w))), times(z, mat.NewDiagDense(len(w), w), z.T()))
}

func eigenvaluesOf(c *mat.Dense) []float64 {
	var svd mat.SVD
	svd.Factorize(c, mat.SVDNone)
	return svd.Values(nil)
}

func TestEstimateReportsItsMoments(t *testing.T) {
	for name, e := range kinds(t, channel, 25) {
		t.Run(name, func(t *testing.T) {
			c, variances := literalCovariance(e), make([]float64, 12)
			if e.Members() > 0 {
				wantClose(t, "mean", vector(e.Mean), times(dense(membersOf(e)), vector(weightsOf(e))), 1e-12)
			}
			wantClose(t, "covariance", covarianceOf(e), c, 1e-12)
			wantNear(t, "total variance", e.TotalVariance(), mat.Trace(c), 1e-11)
			e.Variances(variances)
			for i, variance := range variances {
				wantNear(t, "variances", variance, c.At(i, i), 1e-12)
				wantNear(t, "variance", e.Variance(i), c.At(i, i), 1e-12)
			}
			values := eigenvaluesOf(c)[:3]
			wantClose(t, "eigenvalues", vector(e.Eigenvalues(3)), vector(values), 1e-11)
			if e.Rank() == 0 {
				return
			}
			modes := linalg.New(3, 12)
			e.Modes(modes)
			wantClose(t, "covariance of the modes", times(dense(modes), c, dense(modes).T()), mat.NewDiagDense(3, values), 1e-11)
			miss := plus(vector(variances), -1, vector(e.Mean))
			outside := mat.Norm(plus(miss, -1, times(projector(e.Basis), miss)), 2) / mat.Norm(miss, 2)
			wantNear(t, "outside share", e.OutsideShare(variances), outside*outside, 1e-12)
		})
	}
}

func TestCRPSAndPositionFollowTheirDefinitions(t *testing.T) {
	const variable = 5
	for name, e := range kinds(t, channel, 25) {
		truth := e.Mean[variable] + 0.7
		var crps, position float64
		if e.Members() == 0 {
			normal := distuv.Normal{Mu: e.Mean[variable], Sigma: math.Sqrt(e.Variance(variable))}
			crps = quad.Fixed(func(x float64) float64 { return math.Pow(normal.CDF(x), 2) }, truth-12*normal.Sigma, truth, 200, nil, 0) +
				quad.Fixed(func(x float64) float64 { return math.Pow(normal.Survival(x), 2) }, truth, truth+12*normal.Sigma, 200, nil, 0)
			position = normal.CDF(truth)
		} else {
			w, values := weightsOf(e), membersOf(e).Row(variable)
			for i, x := range values {
				crps += w[i] * math.Abs(x-truth)
				for j, other := range values {
					crps -= w[i] * w[j] * math.Abs(x-other) / 2
				}
				if x < truth {
					position += w[i]
				}
			}
		}
		wantNear(t, name+" CRPS", e.CRPS(variable, truth), crps, 1e-10)
		wantNear(t, name+" position", e.Position(variable, truth), position, 1e-12)
	}
}

func TestCovarianceDistancesInEveryPairOfForms(t *testing.T) {
	wide := channel.with(settings{"size": 130, "length": 50})
	for _, c := range []struct {
		world   world
		members int
	}{{channel, 25}, {wide, 25}, {wide, 600}} {
		estimates, copies, literal := kinds(t, c.world, c.members), map[string]*Covariance{}, map[string]*mat.Dense{}
		for name, e := range estimates {
			copies[name], literal[name] = new(Covariance), literalCovariance(e)
			copies[name].Set(e)
			wantNear(t, name+" norm", copies[name].Norm(), mat.Norm(literal[name], 2), 1e-9)
		}
		for reference := range copies {
			var all sync.WaitGroup
			for name, own := range copies {
				if name != reference {
					all.Go(func() {
						wantNear(t, name+" to "+reference, own.Distance(copies[reference]), mat.Norm(plus(literal[name], -1, literal[reference]), 2), 1e-7)
					})
				}
			}
			all.Wait()
		}
	}
}

func TestLeadingDirectionsAtEverySize(t *testing.T) {
	const k = 6
	for _, size := range [][2]int{{20, 400}, {400, 20}, {270, 300}} {
		t.Run(fmt.Sprint(size), func(t *testing.T) {
			rng := random.New(1, "cloud")
			var z estimate.FactorCloud
			estimate.DrawNormals(&z.Z, size[0], size[1], rng)
			for i := range z.Z.Rows {
				linalg.Scale(z.Z.Row(i), 1/float64(1+(i*7)%size[0]))
			}
			var p estimate.Principal
			if !p.Find(&z, k, rng) {
				t.Fatal("no directions")
			}
			c, u := times(dense(z.Z), dense(z.Z).T()), dense(p.Directions)
			values := eigenvaluesOf(c)[:k]
			wantClose(t, "variances", vector(p.Variances), vector(values), 1e-6)
			wantClose(t, "covariance of the directions", times(u, c, u.T()), mat.NewDiagDense(k, values), 1e-6)

			gaussian := new(Estimate).OfGaussian(make([]float64, size[0]), linalg.Matrix{}, linalg.Matrix{Rows: size[0], Cols: size[0], Stride: size[0], Data: c.RawMatrix().Data})
			wantClose(t, "a Gaussian's eigenvalues", vector(gaussian.Eigenvalues(k)), vector(values), 1e-6)
		})
	}
}

// From one seed a low-rank filter fits the very sample that a full one starts from.
func TestStartIsTheBestFitToThePriorSample(t *testing.T) {
	for _, c := range []struct {
		world   world
		members int
	}{{ring, 9}, {ring, 6000}, {ocean, 40}, {ocean, 600}} {
		const k = 5
		given := settings{"members": c.members, "rank": k}
		sample, fit := c.world.start(t, "free", given, 1).Estimate(), c.world.start(t, "dlr-jmco", given, 1).Estimate()
		anomalies, _ := centred(dense(membersOf(sample)))
		fitted, _ := centred(dense(membersOf(fit)))
		wantClose(t, "mean", vector(fit.Mean), vector(sample.Mean), 1e-12)
		wantClose(t, "anomalies", fitted, times(projector(fit.Basis), anomalies), 1e-10)
		wantClose(t, "variances", vector(fit.Eigenvalues(k)), vector(sample.Eigenvalues(k)), 1e-10)
	}
}
