package byhand

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate"
	"gonum.org/v1/gonum/stat"

	"github.com/filterscope/filterscope/internal/param"
)

type keys = map[string]any

var x, y = []float64{0.2, 0.5, 0.9, 1.6, 2.4, 5}, []float64{3, 1, 2.5, 4, 3.5, 6}

func updatesOf(t *testing.T, given keys) map[string]Update {
	t.Helper()
	text, _ := json.Marshal(given)
	a, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	updates := map[string]Update{}
	for _, u := range a.Updates(t.Context()) {
		if _, err := json.Marshal(u); err != nil || u.Failure != "" {
			t.Fatalf("%s on %s: %v %s", u.Method, text, err, u.Failure)
		}
		updates[u.Method] = u
	}
	return updates
}

func expectNear(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, tolerance) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// closedForm gives the posterior's two means and its covariance, row by row, after the prior is widened by a factor.
func closedForm(observed, variance, inflation float64) []float64 {
	square := inflation * inflation
	xx, xy, yy := square*stat.Variance(x, nil), square*stat.Covariance(x, y, nil), square*stat.Variance(y, nil)
	s, miss := xx+variance, observed-stat.Mean(x, nil)
	return []float64{stat.Mean(x, nil) + xx/s*miss, stat.Mean(y, nil) + xy/s*miss, xx - xx*xx/s, xy - xx*xy/s, xy - xx*xy/s, yy - xy*xy/s}
}

func moments(b Belief) []float64 {
	return append(slices.Clone(b.Mean), slices.Concat(b.Covariance...)...)
}

func TestTheSquareRootFiltersGiveTheKalmanUpdate(t *testing.T) {
	both, one := updatesOf(t, keys{"x": x, "y": y, "observed": 9, "error": 1.5}), updatesOf(t, keys{"x": x, "observed": 9, "error": 1.5})
	if both["enkf-n"].Inflation <= 1.1 {
		t.Errorf("a surprise gave an inflation of %g", both["enkf-n"].Inflation)
	}
	for name, inflation := range map[string]float64{"kalman": 1, "etkf": 1, "enkf-n": both["enkf-n"].Inflation} {
		want := closedForm(9, 1.5*1.5, inflation)
		expectNear(t, name, moments(both[name].Posterior), want, 1e-12)
		expectNear(t, name+" of x alone", moments(one[name].Posterior), []float64{want[0], want[2]}, 1e-8)
	}
}

func TestTheEnKFGivesItOnAverage(t *testing.T) {
	const seeds = 400
	mean := make([]float64, 6)
	for seed := range seeds {
		floats.AddScaled(mean, 1.0/seeds, moments(updatesOf(t, keys{"x": x, "y": y, "observed": 4, "seed": seed})["enkf"].Posterior))
	}
	expectNear(t, "the mean over seeds", mean, closedForm(4, 1, 1), 0.07) // three standard errors of the variance of x
}

func TestTheUnobservedVariableMovesByRegression(t *testing.T) {
	updates := updatesOf(t, keys{"x": x, "y": y, "observed": 4})
	_, slope := stat.LinearRegression(x, y, nil, false)
	for _, name := range []string{"enkf", "etkf", "rhf"} {
		expectNear(t, name+"'s prior", slices.Concat(updates[name].Prior.Members...), slices.Concat(x, y), 0)
		after, want := updates[name].Posterior.Members, slices.Clone(y)
		for j := range want {
			want[j] += slope * (after[0][j] - x[j])
		}
		expectNear(t, name, after[1], want, 1e-12)
	}
	for _, b := range []Belief{updates["dlr-jmco"].Prior, updates["dlr-jmco"].Posterior} {
		expectNear(t, "the correlation at rank 1", []float64{stat.Correlation(b.Members[0], b.Members[1], nil)}, []float64{1}, 1e-12)
	}
}

func TestParticlesAreWeighedAndCopied(t *testing.T) {
	pf := updatesOf(t, keys{"x": x, "observed": 2, "error": 0.5})["pf"]
	var weights, copies []float64
	for j := range x {
		weights, copies = append(weights, math.Exp(-2*(x[j]-2)*(x[j]-2))), append(copies, x[pf.Parents[j]])
	}
	floats.Scale(1/floats.Sum(weights), weights)
	expectNear(t, "weights", pf.Weights, weights, 1e-12)
	expectNear(t, "members", pf.Posterior.Members[0], copies, 0)
}

func TestOnlyTheRankHistogramKeepsOffTheBound(t *testing.T) {
	updates := updatesOf(t, keys{"x": x, "y": y, "observed": -1, "error": 0.5, "bounded": true})
	expectNear(t, "the Kalman update", moments(updates["kalman"].Posterior), closedForm(-1, 0.25, 1), 1e-12)
	if etkf, rhf := updates["etkf"].Posterior.Members[0], updates["rhf"].Posterior.Members[0]; slices.Min(etkf) != 0 || slices.Min(rhf) <= 0 {
		t.Errorf("etkf gives %v, and rhf %v", etkf, rhf)
	}
	d := updates["rhf"].Densities
	expectNear(t, "the areas", []float64{integrate.Trapezoidal(d.Points, d.Prior), integrate.Trapezoidal(d.Points, d.Posterior)}, []float64{1, 1}, 0.01)
}

func TestAnyArrangementHasAnAnswerAndAlwaysTheSame(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		// Few distinct values make members coincide, lie on the bound or line up.
		members, values, scale := []int{2, 3, 12, mostMembers}[rng.IntN(4)], 1+rng.IntN(6), []float64{0.01, 0.7, 1e5}[rng.IntN(3)]
		given := keys{"observed": scale * float64(rng.IntN(12)-2), "error": scale * []float64{0.1, 1, 5}[rng.IntN(3)], "bounded": rng.IntN(2) == 0}
		for _, name := range []string{"x", "y"}[:1+rng.IntN(2)] {
			list := make([]float64, members)
			for j := range list {
				list[j] = scale * float64(rng.IntN(values))
			}
			given[name] = list
		}
		if first, second := updatesOf(t, given), updatesOf(t, given); !reflect.DeepEqual(first, second) {
			t.Fatalf("two answers to %v differ", given)
		}
	}
}

func TestRefusalsNameTheirCause(t *testing.T) {
	for text, want := range map[string]string{
		`[1, 2]`:                    "send a JSON object",
		`{"x": [1], "observed": 0}`: "x: must be a list of 2 to 100 numbers",
		fmt.Sprintf(`{"x": [%s1], "observed": 0}`, strings.Repeat("1, ", mostMembers)): "x: must be a list of 2 to 100 numbers",
		`{"x": [1, 2]}`:                                               "observed: an empty value is not allowed",
		`{"x": [1, 2], "y": [1], "observed": 0}`:                      "y: must be a list of 2 numbers",
		`{"x": [1, "NaN"], "observed": 0}`:                            `x.1: "NaN" is not allowed`,
		`{"x": [1, 2], "observed": 0, "error": 0}`:                    "error: 0 is not allowed",
		`{"x": [1, 2], "y": [1, -2], "observed": 0, "bounded": true}`: "y.1: -2 lies below the bound",
		`{"x": [1, 2], "observe": 0}`:                                 `nearest: "observed"`,
	} {
		_, err := Parse([]byte(text))
		if !errors.As(err, new(*param.Error)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s: got %v, want %s", text, err, want)
		}
	}
}
