package filters

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/random"
)

// analysed forecasts a few steps, analyses h irregular observations, and returns
// the textbook's answer for a Gaussian with the forecast's moments.
func analysed(t *testing.T, w world, f Filter, h int) (update Update, mean, c *mat.Dense, logLikelihood float64) {
	for n := range 3 {
		must(t, f.Forecast(float64(n)*w.dt, w.dt))
	}
	e := f.Estimate()
	obs := irregular(e.Mean, h, random.New(h, "obs"))
	mean, c, logLikelihood = textbookUpdate(t, vector(e.Mean), covarianceOf(e), obs)
	update, err := f.Analyse(obs.seen())
	must(t, err)
	return update, mean, c, logLikelihood
}

func TestDeterministicAnalysesAreTheTextbooks(t *testing.T) {
	for _, name := range []string{"kalman", "ekf", "3dvar", "dlr-kbf", "dlr-kbf-trad", "etkf", "letkf"} {
		for _, h := range []int{1, 4, 30} {
			for _, members := range []int{7, 20} {
				t.Run(fmt.Sprint(name, "/h=", h, "/M=", members), func(t *testing.T) {
					f := channel.start(t, name, settings{"members": members, "rank": 5, "radius": 1e6, "rotate": h > 1}, 1)
					update, mean, c, logLikelihood := analysed(t, channel, f, h)
					wantClose(t, "mean", vector(f.Estimate().Mean), mean, 1e-8)
					wantClose(t, "covariance", covarianceOf(f.Estimate()), c, 1e-8)
					wantNear(t, "log-likelihood", update.LogLikelihood, logLikelihood, 1e-8)
				})
			}
		}
	}
}

func TestSampledAnalysesApproachTheTextbooks(t *testing.T) {
	w := channel
	w.prior = flatPrior(12, 1, 0.05)
	const members = 40_000 // sampling errors are a few times 1/√M = 0.005
	for _, c := range []struct {
		name          string
		given         settings
		likelihoodOff float64
	}{
		{"enkf", nil, 1e-8},
		{"enkf", settings{"radius": 1e6}, 0.05},
		{"dlr-jmco", nil, 1e-8},
		{"dlr-adaptive", nil, 1e-8},
		{"pf", nil, 0.05},
		{"pf", settings{"threshold": 0}, 0.05},
		{"dlr-pf", nil, 0.05},
		{"dlr-pf", settings{"threshold": 0}, 0.05},
	} {
		for _, h := range []int{3, 20} {
			t.Run(fmt.Sprint(c.name, c.given, "/h=", h), func(t *testing.T) {
				f := w.start(t, c.name, merged(settings{"members": members, "rank": 5}, c.given), 1)
				update, mean, covariance, logLikelihood := analysed(t, w, f, h)
				wantClose(t, "mean", vector(f.Estimate().Mean), mean, 0.01)
				wantClose(t, "covariance", covarianceOf(f.Estimate()), covariance, 0.06)
				wantNear(t, "log-likelihood", update.LogLikelihood, logLikelihood, c.likelihoodOff)
			})
		}
	}
}

// With more observations than members, the mean over many sets of perturbations must still be the textbook's.
func TestEnKFWithMoreObservationsThanMembers(t *testing.T) {
	const repeats = 3000
	f := channel.start(t, "enkf", settings{"members": 5}, 1)
	forecast, e := f.Save(), f.Estimate()
	obs := irregular(e.Mean, 30, random.New(1, "obs"))
	wantMean, wantC, logLikelihood := textbookUpdate(t, vector(e.Mean), covarianceOf(e), obs)
	mean, c := mat.NewDense(12, 1, nil), mat.NewDense(12, 12, nil)
	for seed := range repeats {
		forecast.Stream = *random.New(seed, "repeat")
		f.Restore(forecast)
		update, err := f.Analyse(obs.seen())
		must(t, err)
		wantNear(t, "log-likelihood", update.LogLikelihood, logLikelihood, 1e-8)
		mean, c = plus(mean, 1.0/repeats, vector(f.Estimate().Mean)), plus(c, 1.0/repeats, covarianceOf(f.Estimate()))
	}
	wantClose(t, "mean", mean, wantMean, 0.02)
	wantClose(t, "covariance", c, wantC, 0.06)
}

func TestKalmanKeepsItsDigitsWhenRIsTiny(t *testing.T) {
	w := channel
	w.prior = flatPrior(12, 0, 1e7)
	for _, name := range []string{"kalman", "dlr-kbf"} {
		f := w.start(t, name, settings{"rank": 12}, 1)
		_, err := f.Analyse(picks{[]int{3}, []float64{5}, []float64{1e-12}}.seen())
		must(t, err)
		wantNear(t, name+" mean", f.Estimate().Mean[3], 5, 1e-12)
		wantNear(t, name+" variance", f.Estimate().Variance(3), 1e-12, 1e-15)
	}
}

func TestInflationScalesTheAnomaliesAndNothingElse(t *testing.T) {
	for _, name := range []string{"enkf", "etkf", "letkf", "dlr-jmco", "dlr-trad", "dlr-jmco-compl", "dlr-adaptive"} {
		t.Run(name, func(t *testing.T) {
			after := func(given settings) Filter {
				f := ring.start(t, name, merged(small, given), 1)
				ring.drive(t, f, ring.observations(t, 1), 0, 1)
				return f
			}
			plain, inflated := after(nil), after(settings{"inflation": 1.5}).Estimate()
			if !slices.Equal(fingerprint(plain), fingerprint(after(settings{"inflation": 1}))) {
				t.Error("inflation 1 is not the same as none")
			}
			wantClose(t, "mean", vector(inflated.Mean), vector(plain.Estimate().Mean), 1e-12)
			wantClose(t, "covariance", covarianceOf(inflated), scaled(1.5*1.5, covarianceOf(plain.Estimate())), 1e-12)
		})
	}
}

func TestRotationMovesTheMembers(t *testing.T) {
	for _, members := range []int{7, 20} {
		after := func(rotate bool) *mat.Dense {
			f := channel.start(t, "etkf", settings{"members": members, "rotate": rotate}, 1)
			channel.drive(t, f, channel.observations(t, 1), 0, 1)
			return dense(membersOf(f.Estimate()))
		}
		if r := relative(after(true), after(false)); r < 0.3 {
			t.Errorf("M = %d: the members moved by only %g", members, r)
		}
	}
}

func TestLETKFIsAKalmanUpdateWithTaperedPrecisionsAtEachVariable(t *testing.T) {
	const radius = 1.5
	for _, w := range []world{channel, ring, ocean} {
		f := w.start(t, "letkf", settings{"members": 6, "radius": radius}, 1)
		e, layout := f.Estimate(), w.problem(t).Layout
		mean, c := vector(e.Mean), covarianceOf(e)
		obs := irregular(e.Mean, 25, random.New(1, "obs"))
		_, err := f.Analyse(obs.seen())
		must(t, err)
		for i := 0; i < layout.Size; i += 1 + layout.Size/13 {
			tapered := picks{obs.Index, obs.Value, slices.Clone(obs.Variance)}
			for j, variable := range obs.Index {
				tapered.Variance[j] /= max(taper(sitesApart(layout, i, variable), radius), 1e-12)
			}
			wantMean, wantC, _ := textbookUpdate(t, mean, c, tapered)
			wantNear(t, w.model+" mean", f.Estimate().Mean[i], wantMean.At(i, 0), 1e-8)
			wantNear(t, w.model+" variance", f.Estimate().Variance(i), wantC.At(i, i), 1e-8)
		}
	}
}

func TestLocalisedEnKFTapersEachIncrement(t *testing.T) {
	const radius, observed = 1.2, 1
	increment := func(radius float64) []float64 {
		f := ring.start(t, "enkf", settings{"members": 10, "radius": radius}, 1)
		change := slices.Clone(f.Estimate().Mean)
		_, err := f.Analyse(picks{[]int{observed}, []float64{4}, []float64{0.1}}.seen())
		must(t, err)
		linalg.Sub(change, f.Estimate().Mean, change)
		return change
	}
	local, global, layout := increment(radius), increment(0), ring.problem(t).Layout
	for i := range local {
		wantNear(t, fmt.Sprint("increment ", i), local[i], global[i]*taper(sitesApart(layout, i, observed), radius), 1e-12)
	}
}

func TestWeightsAccumulateUntilTheThreshold(t *testing.T) {
	f := butterfly.start(t, "pf", settings{"members": 50, "threshold": 0.3}, 1)
	x := membersOf(f.Estimate())
	obs := picks{[]int{0}, []float64{x.At(0, 0)}, []float64{0.2}}
	for count := 1.0; ; count++ {
		want := make([]float64, 50)
		for j, value := range x.Row(0) {
			want[j] = math.Exp(-count * (value - obs.Value[0]) * (value - obs.Value[0]) / (2 * 0.2))
		}
		linalg.Scale(want, 1/linalg.Sum(want))
		update, err := f.Analyse(obs.seen())
		must(t, err)
		wantNear(t, "effective size", update.EffectiveSize, 1/linalg.Dot(want, want), 1e-8)
		if update.EffectiveSize > 15 {
			wantClose(t, "weights", vector(f.Estimate().Weights), vector(want), 1e-10)
			continue
		}
		if count == 1 || len(update.Parents) != 50 || f.Estimate().Weights != nil {
			t.Fatalf("analysis %v: parents %v, weights %v", count, update.Parents, f.Estimate().Weights)
		}
		for j, parent := range update.Parents {
			wantNear(t, "child", membersOf(f.Estimate()).At(2, j), x.At(2, parent), 0)
		}
		return
	}
}

func TestJitterShakesOnlyCopiesWithScottsBandwidth(t *testing.T) {
	const members, jitter = 30_000, 0.9
	w := butterfly
	w.prior = flatPrior(3, 0, 1)
	after := func(given settings) (*Estimate, Update) {
		f := w.start(t, "pf", merged(given, settings{"members": members}), 1)
		update, err := f.Analyse(picks{[]int{0}, []float64{1}, []float64{0.1}}.seen())
		must(t, err)
		return f.Estimate(), update
	}
	weighted, _ := after(settings{"threshold": 0})
	plain, update := after(nil)
	shaken, _ := after(settings{"jitter": jitter})
	shakes, copies := plus(dense(membersOf(shaken)), -1, dense(membersOf(plain))), 0.0
	for j, parent := range update.Parents {
		isCopy := j > 0 && parent == update.Parents[j-1]
		if isCopy != (shakes.At(1, j) != 0) {
			t.Fatalf("particle %d: copy %v, shake %v", j, isCopy, shakes.At(1, j))
		} else if isCopy {
			copies++
		}
	}
	bandwidth := jitter * math.Pow(members, -1.0/7)
	wantClose(t, "covariance of the shakes", scaled(1/copies, times(shakes, shakes.T())), scaled(bandwidth*bandwidth, covarianceOf(weighted)), 0.04)
}

func TestOnlyComplementedAnalysesTurnTheBasis(t *testing.T) {
	for name, complemented := range map[string]bool{"dlr-pf": false, "dlr-jmco": false, "dlr-kbf": false, "dlr-pf-compl": true, "dlr-jmco-compl": true} {
		f := channel.start(t, name, settings{"members": 200, "rank": 3}, 1)
		must(t, f.Forecast(0, channel.dt))
		before := projector(f.Estimate().Basis)
		_, err := f.Analyse(channel.observations(t, 1)[0].seen())
		must(t, err)
		if change := relative(projector(f.Estimate().Basis), before); complemented && change < 1e-3 || !complemented && change != 0 {
			t.Errorf("%s: the subspace changed by %g", name, change)
		}
	}
}

func TestComplementedJMCOFollowsItsFormulas(t *testing.T) {
	for _, h := range []int{2, 30} {
		f := channel.start(t, "dlr-jmco-compl", settings{"members": 40_000, "rank": 2}, 1)
		_, factor := channel.priorOf(t).Moments()
		wantClose(t, "basis and complement together", plus(covarianceOf(f.Estimate()), 1, projector(f.Save().Fixed)), projector(factor), 0.03)
		must(t, f.Forecast(0, channel.dt))

		e := f.Estimate()
		obs := irregular(e.Mean, h, random.New(1, "obs"))
		u, c, outside := dense(e.Basis), covarianceOf(e), plus(identity(12), -1, projector(e.Basis))
		complement := times(outside, projector(f.Save().Fixed), outside)
		mean, joint, logLikelihood := textbookUpdate(t, vector(e.Mean), plus(c, 1, complement), obs)
		hm, r := operators(obs, 12)
		tilted := plus(u, -1, times(u, hm.T(), inverse(t, plus(r, 1, times(hm, complement, hm.T()))), hm, complement))

		update, err := f.Analyse(obs.seen())
		must(t, err)
		e = f.Estimate()
		wantNear(t, "log-likelihood", update.LogLikelihood, logLikelihood, 1e-8)
		standardError := math.Sqrt(e.TotalVariance() / float64(e.Members()))
		wantNear(t, "error of the mean", mat.Norm(plus(vector(e.Mean), -1, mean), 2), 0, 4*standardError)
		wantClose(t, "subspace", projector(e.Basis), times(tilted.T(), inverse(t, times(tilted, tilted.T())), tilted), 1e-10)
		wantClose(t, "covariance", covarianceOf(e), times(tilted.T(), u, joint, u.T(), tilted), 0.03)
	}
}

// sitesApart is horizontal on a grid, so the layers at one place are 0 apart.
func sitesApart(l models.Layout, i, j int) float64 {
	around := func(offset, size int) float64 { return math.Abs(math.Remainder(float64(offset), float64(size))) }
	switch l.Geometry {
	case models.Ring:
		return around(i-j, l.Size)
	case models.Grid:
		return math.Hypot(around(i/l.Side-j/l.Side, l.Side), around(i-j, l.Side))
	}
	return math.Abs(float64(i - j))
}

// taper is equation 4.10 of Gaspari and Cohn (1999), term by term.
func taper(distance, radius float64) float64 {
	z := distance / (1.82 * radius)
	switch {
	case z <= 1:
		return -math.Pow(z, 5)/4 + math.Pow(z, 4)/2 + 5*z*z*z/8 - 5*z*z/3 + 1
	case z < 2:
		return math.Pow(z, 5)/12 - math.Pow(z, 4)/2 + 5*z*z*z/8 + 5*z*z/3 - 5*z + 4 - 2/(3*z)
	}
	return 0
}
