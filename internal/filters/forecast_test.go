package filters

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/random"
)

func centred(a *mat.Dense) (anomalies *mat.Dense, mean *mat.Dense) {
	_, members := a.Dims()
	ones := vector(slices.Repeat([]float64{1}, members))
	mean = scaled(1/float64(members), times(a, ones))
	return plus(a, -1, times(mean, ones.T())), mean
}

// coefficientsOf returns Y, which a low-rank sample saves after U.
func coefficientsOf(f Filter) *mat.Dense { return dense(f.Save().Matrices[1]) }

// splitting is one low-rank forecast written out with whole matrices, from the
// same draws as the filter is about to make.
type splitting struct {
	members              *mat.Dense
	offTangent, offNoise float64 // the two candidates for ε²
}

func literalSplitting(t *testing.T, w world, f Filter, noiseMoves bool) splitting {
	model, rng, e := w.newModel(t), f.Save().Stream, f.Estimate()
	x, modes := membersOf(e), model.NoiseModes()
	d, m, r := x.Rows, x.Cols, modes.Rows
	a, c, dW := linalg.New(d, m), linalg.New(r, m), linalg.New(r, m)
	models.NewStepper(model, w.integrator).Increment(a, x, 0.3, w.dt)
	model.NoiseAmplitudes(c, x, 0.3)
	rng.Normals(dW.Data)
	var shocks mat.Dense
	shocks.MulElem(dense(c), dense(dW))
	power := mat.NewDiagDense(r, nil)
	for i := range r {
		power.SetDiag(i, stat.MomentAbout(2, c.Row(i), 0, nil))
	}
	u, y, b := dense(e.Basis), coefficientsOf(f), dense(modes).T()
	q, outside := times(b, power, b.T()), plus(identity(d), -1, projector(e.Basis))

	drifts, meanDrift := centred(dense(a))
	moved := plus(plus(y, w.dt, times(u, drifts)), math.Sqrt(w.dt), times(u, b, &shocks))
	next, _ := centred(moved)
	pull := scaled(1/float64(m-1), times(next, drifts.T()))
	if noiseMoves {
		pull = plus(pull, 1, times(u, q))
	}
	basis := plus(u, w.dt*float64(m-1), times(inverse(t, times(next, next.T())), pull, outside))
	mean := plus(vector(e.Mean), w.dt, meanDrift)

	residual := times(outside, plus(drifts, -1, times(drifts, y.T(), inverse(t, times(y, y.T())), y)))
	return splitting{
		members:    plus(times(mean, vector(slices.Repeat([]float64{1}, m)).T()), 1, times(basis.T(), moved)),
		offTangent: math.Pow(mat.Norm(residual, 2), 2) / float64(m),
		offNoise:   mat.Trace(times(outside, q)),
	}
}

func TestLowRankForecastIsTheProjectorSplitting(t *testing.T) {
	quadratic := ring
	quadratic.integrator = models.Euler
	for _, c := range []struct {
		world    world
		expanded bool
	}{
		{channel.opaque(t), false}, {channel, true}, {newSeasonal(t).opaque(t), false}, {newSeasonal(t), true},
		{ring, false}, {quadratic, true}, {butterfly, false},
	} {
		for _, members := range []int{100, 6000} { // one block, and several
			for name, noiseMoves := range map[string]bool{"dlr-jmco": true, "dlr-trad": false, "dlr-pf-compl": true} {
				t.Run(fmt.Sprint(c.world.model, "/", c.world.integrator, "/M=", members, "/", name), func(t *testing.T) {
					f := c.world.start(t, name, settings{"members": members, "rank": 2}, 1)
					c.world.drive(t, f, c.world.observations(t, 2), 0, 2)
					want, runs := literalSplitting(t, c.world, f, noiseMoves), f.ModelRuns()
					must(t, f.Forecast(0.3, c.world.dt))
					wantClose(t, "members", dense(membersOf(f.Estimate())), want.members, 1e-11)
					if expanded := f.ModelRuns()-runs < members; expanded != (c.expanded && name != "dlr-pf-compl") {
						t.Errorf("the expansion was used: %v", expanded)
					}
				})
			}
		}
	}
}

func TestFewMembersFollowTheProjectorSplittingToo(t *testing.T) {
	for _, w := range []world{channel.opaque(t), ring} {
		for name, noiseMoves := range map[string]bool{"dlr-jmco": true, "dlr-trad": false} {
			f := w.start(t, name, settings{"members": 6, "rank": 2}, 1) // half as many as the variables
			w.drive(t, f, w.observations(t, 2), 0, 2)
			want := literalSplitting(t, w, f, noiseMoves)
			must(t, f.Forecast(0.3, w.dt))
			wantClose(t, name+" on "+w.model, dense(membersOf(f.Estimate())), want.members, 1e-11)
		}
	}
}

func TestComplementedParticlesAreScatteredByLambda(t *testing.T) {
	const members, k, d = 20_000, 3, 12
	for _, noise := range []float64{1e-6, 3} { // each of the two terms of ε² is the larger once
		w := ring.with(settings{"noise": noise})
		f := w.start(t, "dlr-pf-compl", settings{"members": members, "rank": k}, 1)
		step := literalSplitting(t, w, f, true)
		if (step.offNoise > step.offTangent) != (noise > 1) {
			t.Fatalf("noise %g: the terms are %g and %g", noise, step.offTangent, step.offNoise)
		}
		must(t, f.Forecast(0.3, w.dt))
		variance := 3 * max(step.offTangent, step.offNoise) * (2 + k) * w.dt / (d - k)
		// A reading's density tells the variance of the scattered particles that it is weighed against.
		e := f.Estimate()
		spread, mean := e.Variance(0), e.Mean[0]
		outside := 1 - projector(e.Basis).At(0, 0)
		saved := f.Save().Vectors
		scatter := saved[len(saved)-1][0]
		wantNear(t, "Λ/(d−k)", scatter*scatter, variance, 1e-9*variance)
		update, err := f.Analyse(picks{[]int{0}, []float64{mean}, []float64{spread}}.seen())
		must(t, err)
		total := math.Exp(-2*update.LogLikelihood) / (2 * math.Pi)
		wantNear(t, "variance with the scatter", total, 2*spread+variance*outside, 0.06*total)
	}
}

// opaque hides that a drift is a polynomial, so that every member's is evaluated.
type opaque struct{ models.SDE }

func (o opaque) Shape() models.Shape {
	shape := o.SDE.Shape()
	shape.Degree = models.General
	return shape
}

func (w world) opaque(t testing.TB) world {
	open := w
	w.model, w.custom = "opaque "+w.model, func() models.SDE { return opaque{open.newModel(t)} }
	return w
}

func TestShortcutSkipsDriftsAndAgreesWithTheDirectPath(t *testing.T) {
	const steps = 10
	for _, c := range []struct {
		world                      world
		members, rank, evaluations int
	}{
		{channel.with(settings{"size": 50}), 400, 6, 7},
		{ocean, 300, 8, 9 * 10 / 2},
		{ocean, 20, 8, 20},
	} {
		w := c.world
		all, given := c.world.observations(t, steps), settings{"members": c.members, "rank": c.rank}
		f, plain := c.world.start(t, "dlr-jmco", given, 1), c.world.opaque(t).start(t, "dlr-jmco", given, 1)
		wantNear(t, "log-likelihood", w.drive(t, f, all, 0, steps), w.drive(t, plain, all, 0, steps), 1e-8)
		wantClose(t, "members", dense(membersOf(f.Estimate())), dense(membersOf(plain.Estimate())), 1e-10)
		wantNear(t, w.model+": drifts a step", float64(f.ModelRuns())/steps, float64(c.evaluations), 0)
	}
}

func TestBasisStaysOrthonormalAndCoefficientsCentred(t *testing.T) {
	steps := 100_000
	if testing.Short() {
		steps = 3000
	}
	for _, c := range []struct {
		world world
		name  string
		rank  int
	}{{butterfly, "dlr-jmco", 2}, {butterfly, "dlr-jmco", 3}, {butterfly, "dlr-trad", 2}, {butterfly, "dlr-pf", 2}, {ring, "dlr-jmco", 5}} {
		all := c.world.observations(t, steps)
		f := c.world.start(t, c.name, settings{"members": 24, "rank": c.rank}, 1)
		for n := 0; n < steps && !t.Failed(); n += 500 {
			c.world.drive(t, f, all, n, n+500)
			e := f.Estimate()
			wantClose(t, c.name+": UUᵀ", times(dense(e.Basis), dense(e.Basis).T()), identity(c.rank), 1e-13)
			_, mean := centred(coefficientsOf(f))
			wantNear(t, c.name+": mean of Y", mat.Norm(mean, 2), 0, 1e-13*(1+math.Sqrt(e.TotalVariance())))
		}
	}
}

func TestCollapsedParticlesFollowTheModel(t *testing.T) {
	w := channel.with(settings{"noise": 0})
	w.variance = 1e-12
	all, stepper := w.observations(t, 10), models.NewStepper(w.newModel(t), w.integrator)
	for seed := range 20 {
		f := w.start(t, []string{"dlr-pf", "dlr-pf-compl"}[seed%2], small, seed)
		w.drive(t, f, all, 0, 1)
		want := slices.Clone(f.Estimate().Mean)
		for n := 1; n < len(all); n++ {
			w.drive(t, f, all, n, n+1)
			stepper.Advance(t.Context(), linalg.AsColumn(want), float64(n)*w.dt, w.dt, nil)
		}
		wantClose(t, "the mean", vector(f.Estimate().Mean), vector(want), 1e-12)
	}
}

// Steps of changing length, under a drift that changes with time, against F and b
// read off a noiseless step.
func TestLinearFiltersAreTheTextbookKalmanFilter(t *testing.T) {
	const d = 12
	for _, w := range []world{channel, newSeasonal(t)} {
		for _, name := range []string{"kalman", "ekf", "dlr-kbf", "dlr-kbf-trad"} {
			f, stepper, rng := w.start(t, name, settings{"rank": d}, 1), models.NewStepper(w.newModel(t), w.integrator), random.New(1, "obs")
			first, factor := w.priorOf(t).Moments()
			mean, c, now := mat.DenseCopyOf(vector(first)), projector(factor), 0.0
			for n := range 60 {
				dt := w.dt * float64(1+n/2%3)
				points := linalg.New(d, d+1)
				linalg.AddToDiagonal(points, 1)
				stepper.Advance(t.Context(), points, now, dt, nil)
				offset := dense(points.ColRange(d, d+1))
				flow := plus(dense(points.ColRange(0, d)), -1, times(offset, vector(slices.Repeat([]float64{1}, d)).T()))
				obs := irregular(make([]float64, d), 1+n%15, rng)
				var logLikelihood float64
				mean, c, logLikelihood = textbookUpdate(t, plus(times(flow, mean), 1, offset),
					plus(times(flow, c, flow.T()), dt, projector(stepper.SDE.NoiseModes())), obs)

				must(t, f.Forecast(now, dt))
				update, err := f.Analyse(obs.seen())
				must(t, err)
				wantNear(t, name+" log-likelihood", update.LogLikelihood, logLikelihood, 1e-8)
				now += dt
			}
			wantClose(t, name+" mean", vector(f.Estimate().Mean), mean, 1e-9)
			wantClose(t, name+" covariance", covarianceOf(f.Estimate()), c, 1e-9)
		}
	}
}

func TestEKFUsesTheJacobianOfLorenz63(t *testing.T) {
	const x, y, z, dt, inflation = 3.0, -2.0, 20.0, 0.01, 50.0
	w := butterfly
	w.integrator, w.prior = models.Euler, models.Gaussian([]float64{x, y, z}, []float64{1, 2, 3})
	f := w.start(t, "ekf", settings{"inflation": inflation}, 1)
	must(t, f.Forecast(0, dt))
	flow := plus(identity(3), dt, mat.NewDense(3, 3, []float64{-10, 10, 0, 28 - z, -1, -x, y, x, -8.0 / 3}))
	c := scaled(math.Pow(inflation, dt), times(flow, mat.NewDiagDense(3, []float64{1, 2, 3}), flow.T()))
	wantClose(t, "covariance", covarianceOf(f.Estimate()), plus(c, dt, mat.NewDiagDense(3, []float64{0, x * x, z * z / 4})), 1e-9)
	wantClose(t, "mean", vector(f.Estimate().Mean), vector([]float64{x + dt*10*(y-x), y + dt*(x*(28-z)-y), z + dt*(x*y-8*z/3)}), 1e-14)
}

func TestThreeDVarLearnsTheStationaryCovariance(t *testing.T) {
	w := channel.with(settings{"reaction": -2})
	exact := w.start(t, "kalman", nil, 1)
	w.drive(t, exact, make([]picks, 1000), 0, 1000)
	f := w.start(t, "3dvar", settings{"scale": 0.5}, 1)
	w.drive(t, f, w.observations(t, 3), 0, 3)
	must(t, f.Forecast(0, w.dt))
	wantClose(t, "background", covarianceOf(f.Estimate()), scaled(0.5, covarianceOf(exact.Estimate())), 0.15)
}

func TestAdaptiveRankGrowsAndShrinks(t *testing.T) {
	unobserved := make([]picks, 400)
	point := channel
	point.prior = flatPrior(12, 1, 0)
	damped := channel.with(settings{"noise": 0, "diffusion": 2})
	for _, c := range []struct {
		world world
		grows bool
	}{{point, true}, {damped, false}} {
		f := c.world.start(t, "dlr-adaptive", settings{"members": 200}, 1)
		first := f.Estimate().Rank()
		c.world.drive(t, f, unobserved, 0, len(unobserved))
		last := f.Estimate().Rank()
		exact := c.world.start(t, "kalman", nil, 1)
		c.world.drive(t, exact, unobserved, 0, len(unobserved))
		e := exact.Estimate()
		needed := slices.IndexFunc(e.Eigenvalues(12), func(v float64) bool { return v < 1e-3*e.TotalVariance() })
		if (last > first) != c.grows || last < needed || last > needed+2 {
			t.Errorf("the rank went from %d to %d, where %d directions matter", first, last, needed)
		}
	}
}
