package filters

import (
	"testing"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/random"
)

var localisedLowRank = []string{"dlr-jmco", "dlr-trad", "dlr-adaptive", "rrsqrt"}

func TestARadiusWiderThanTheDomainGivesTheKalmanUpdate(t *testing.T) {
	for _, name := range localisedLowRank {
		f := ring.start(t, name, settings{"members": 20, "rank": 5, "radius": 1e6}, 1)
		ring.drive(t, f, ring.observations(t, 5), 0, 5)
		must(t, f.Forecast(5*ring.dt, ring.dt))
		obs := irregular(f.Estimate().Mean, 9, random.New(1, "obs"))
		mean, covariance, logLikelihood := textbookUpdate(t, vector(f.Estimate().Mean), covarianceOf(f.Estimate()), obs)
		update, err := f.Analyse(obs.seen())
		must(t, err)
		wantClose(t, name+"'s mean", vector(f.Estimate().Mean), mean, 1e-9)
		wantClose(t, name+"'s covariance", covarianceOf(f.Estimate()), covariance, 1e-9)
		wantNear(t, name+"'s log-likelihood", update.LogLikelihood, logLikelihood, 1e-8)
	}
}

func TestALowRankSmootherKeepsNothingOfSizeDByM(t *testing.T) {
	const d, members, rank, lag = 400, 300, 4, 10
	w := ring.with(settings{"size": d})
	all := w.observations(t, lag)
	for _, radius := range []float64{0, 4} {
		f := w.start(t, "dlr-jmco", settings{"members": members, "rank": rank, "radius": radius, "lag": lag}, 1).(Smoother)
		without := f.Save().Bytes()
		for n := range all {
			w.drive(t, f, all, n, n+1)
			f.Keep()
		}
		if numbers := (f.Save().Bytes() - without) / 8; numbers > 2*lag*rank*(d+members) {
			t.Errorf("with radius %g it keeps %d numbers", radius, numbers)
		}
		mean := linalg.New(lag, d)
		f.Memory().Recall(0, mean, linalg.Matrix{})
		wantClose(t, "the newest kept mean", vector(mean.Row(lag-1)), vector(f.Estimate().Mean), 1e-12)
	}
}
