package fit

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
	"github.com/filterscope/filterscope/internal/sim/simtest"
)

func fitted(t testing.TB, text string, options Options) *Result {
	t.Helper()
	problem, err := New(simtest.Experiment(t, text), options)
	if err != nil {
		t.Fatal(err)
	}
	result, err := problem.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if _, err := json.Marshal(result); err != nil {
		t.Fatal(err)
	}
	return result
}

func keys(names ...string) Options { return Options{Keys: names} }

func near(t *testing.T, what string, got *float64, want, tolerance float64) {
	t.Helper()
	if got == nil {
		t.Errorf("%s is missing, want %g", what, want)
	} else if !(math.Abs(*got-want) <= tolerance) {
		t.Errorf("%s is %.8g, want %.8g ± %g", what, *got, want, tolerance)
	}
}

// table writes readings as the quoted text of a table with the columns t and y.
func table(count int, reading func(t, normal float64) float64) string {
	normals := make([]float64, count)
	random.New(1, "table").Normals(normals)
	text := "t,y\n"
	for t, normal := range normals {
		text += fmt.Sprintf("%d,%v\n", t, reading(float64(t), normal))
	}
	return fmt.Sprintf("%q", text)
}

func nile(t testing.TB, q, r float64, prior, filter string) string {
	data, err := os.ReadFile("../../examples/own-data/nile.csv")
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf(`{model: {variables: [volume], params: {Q: %v}, drift: {volume: 0}, noise: {volume: sqrt(Q)}}, dt: 1,
		prior: %s, observations: {data: %q, time: year, variance: %v}, filters: [%q]}`, q, prior, data, r, filter)
}

const vague = "{mean: 0, variance: 1e7}"

// The figures are from a scalar Kalman filter in NumPy: Newton's method on complex-step slopes, and a grid for the profiles.
func TestNileFromAnyStart(t *testing.T) {
	for _, start := range [][2]float64{{1000, 10000}, {1, 1}, {1e-6, 1e-6}, {1e9, 1e-3}, {1e-3, 1e9}, {0, 100}, {100, 0}} {
		t.Run(fmt.Sprint(start), func(t *testing.T) {
			r := fitted(t, nile(t, start[0], start[1], vague, "kalman"), keys("Q", "observations.variance"))
			q, variance := r.Parameters["Q"], r.Parameters["observations.variance"]
			near(t, "the log-likelihood", &r.LogLikelihood, -641.585578, 1e-6)
			near(t, "Q", &q.Value, 1468.5003, 0.004)
			near(t, "R", &variance.Value, 15099.6859, 0.01)
			near(t, "Q's low end", q.Low, 252.2, 0.5)
			near(t, "Q's high end", q.High, 5983.7, 5)
			near(t, "R's low end", variance.Low, 9619.4, 5)
			near(t, "R's high end", variance.High, 22125.5, 5)
			if !r.Converged || !q.Determined || !*r.Check.Fits || r.Runs > 800 {
				t.Errorf("got %+v with %+v", r, r.Check.Findings)
			}
		})
	}
}

func BenchmarkNile(b *testing.B) {
	text := nile(b, 1, 1, vague, "kalman")
	for b.Loop() {
		fitted(b, text, keys("Q", "observations.variance"))
	}
}

// known is a model with no hidden state, whose readings are a formula of the parameters and noise.
func known(params, measures, data string) string {
	return fmt.Sprintf(`{model: {variables: [x], params: %s, next: {x: 0}}, prior: {mean: 0, variance: 0}, filters: [kalman],
		observations: {data: %s, time: t, sensors: {y: {measures: "x + %s", variance: 4}}}}`, params, data, measures)
}

// With known noise, a regression's profile intervals are those of least squares.
func TestRegressionWithAFarOrigin(t *testing.T) {
	const count, origin = 40, 2000
	var sum, moment, squares float64
	const middle = (count - 1) / 2.0
	data := table(count, func(t, normal float64) float64 {
		y := 3 - 0.2*t + 2*normal
		sum, moment, squares = sum+y, moment+(t-middle)*y, squares+(t-middle)*(t-middle)
		return y
	})
	r := fitted(t, known("{a: 0, b: 5}", fmt.Sprintf("a + b*(t + %d)", origin), data), keys("a", "b"))
	slope := moment / squares
	for name, want := range map[string][2]float64{
		"a": {sum/count - slope*(middle+origin), 2 * math.Sqrt(1.0/count+(middle+origin)*(middle+origin)/squares)},
		"b": {slope, 2 / math.Sqrt(squares)},
	} {
		p, deviation := r.Parameters[name], want[1]
		near(t, name, &p.Value, want[0], 0.002*deviation)
		near(t, name+"'s low end", p.Low, want[0]-1.96*deviation, 0.005*deviation)
		near(t, name+"'s high end", p.High, want[0]+1.96*deviation, 0.005*deviation)
	}
}

func TestANarrowPeakIsFoundFromBesideIt(t *testing.T) {
	data := table(120, func(t, normal float64) float64 { return 5*math.Sin(2*math.Pi*t/12) + 2*normal })
	for start, key := range map[float64]string{6: "period", 17: "period", 50: "period=3:60"} {
		r := fitted(t, known(fmt.Sprintf("{period: %v, a: 1}", start), "a*sin(2*pi*t/period)", data), keys(key, "a"))
		near(t, fmt.Sprint("the period from ", start), &r.Parameters["period"].Value, 12, 0.05)
	}
}

func TestBoundsHold(t *testing.T) {
	const count = 25
	mean := 0.0
	text := known("{a: 0}", "a", table(count, func(_, normal float64) float64 {
		mean += (5 + normal) / count
		return 5 + normal
	}))
	p := fitted(t, text, keys("a=1:4")).Parameters["a"]
	if p.Value != 4 || !p.AtBound || p.HighEnd != EndBound || !strings.Contains(p.Remark, "on its bound of 4") {
		t.Errorf("got %+v", p)
	}
	near(t, "the low end", p.Low, mean-math.Sqrt((mean-4)*(mean-4)+2*usualCutoff*4/count), 0.002)
	for _, place := range p.Profile.Points {
		if place[0] < 1 || place[0] > 4 {
			t.Errorf("the profile goes to %g", place[0])
		}
	}
}

func randomWalk(data, filter string) string {
	return fmt.Sprintf(`{model: {variables: [y], drift: {y: 0}, noise: {y: 1}}, dt: 1, prior: {mean: 0, variance: 10},
		observations: {data: %s, time: t}, filters: [%q]}`, data, filter)
}

func TestNoiseThatIsNotThereRestsOnZero(t *testing.T) {
	zigzag := table(40, func(t, _ float64) float64 { return math.Mod(t, 2) })
	for _, filter := range []string{"kalman", "enkf", "pf:members=500"} {
		r := fitted(t, randomWalk(zigzag, filter), keys("model.noise.y", "observations.variance"))
		p := r.Parameters["model.noise.y"]
		if p.Value > 0.02 || filter == "kalman" && (!p.AtBound || p.Value != 0) || *p.Low != 0 || *p.High > 0.2 || !p.Determined || !r.Converged {
			t.Errorf("%s: got %+v to %g, %v", filter, p, *p.High, r.Warnings)
		}
	}
}

func TestUndeterminedSettingsAreNamed(t *testing.T) {
	data := table(30, func(_, normal float64) float64 { return 6 + 2*normal })
	r := fitted(t, known("{a: 1, b: 1, spare: 3, c: 0}", "a*b + c*t", data), keys("a", "b", "spare", "c"))
	for name, remark := range map[string]string{"a": "made up for by b", "b": "made up for by a", "spare": "no effect"} {
		if p := r.Parameters[name]; p.Determined || p.High != nil || !strings.Contains(p.Remark, remark) {
			t.Errorf("%s: got %+v", name, p)
		}
	}
	if c := r.Parameters["c"]; !c.Determined || *c.Low > 0 || *c.High < 0 {
		t.Errorf("c: got %+v", c)
	}

	rough := strings.NewReplacer("kalman", `"pf:members=100"`, "next: {x: 0}", "next: {x: 0.5*x}, noise: {x: 1}").Replace(known("{a: 1, b: 1}", "a*b", data))
	for name, p := range fitted(t, rough, keys("a", "b")).Parameters {
		if p.Determined {
			t.Errorf("with particles, %s: got %+v", name, p)
		}
	}
}

func TestFailureToConvergeIsSaid(t *testing.T) {
	constant := table(20, func(_, _ float64) float64 { return 2 })
	for warning, r := range map[string]*Result{
		"observations.variance near 0": fitted(t, randomWalk(constant, "kalman"), keys("model.noise.y", "observations.variance")),
		"limit of 20 runs":             fitted(t, nile(t, 1, 1, vague, "kalman"), Options{Keys: []string{"Q", "observations.variance"}, MostRuns: 20}),
	} {
		if r.Converged || !strings.Contains(strings.Join(r.Warnings, ""), warning) || r.LogLikelihood <= *r.Start || r.Parameters["observations.variance"].Low != nil {
			t.Errorf("got %+v, want %q", r, warning)
		}
	}
}

func TestSamplingFiltersAgreeWithTheExactFit(t *testing.T) {
	const prior = "{mean: 1100, variance: 1e5}"
	names := keys("Q", "observations.variance")
	exact := fitted(t, nile(t, 100, 1000, prior, "kalman"), names)
	for _, filter := range []string{"enkf:members=300", "pf:members=1000"} {
		r := fitted(t, nile(t, 100, 1000, prior, filter), names)
		if !r.Converged || r.SamplingError <= 0 || r.SamplingError > 1 {
			t.Errorf("%s: got %+v", filter, r)
		}
		for name, p := range r.Parameters {
			want := exact.Parameters[name]
			tolerance := math.Log(*want.High / *want.Low) / 8 // half a standard deviation
			near(t, filter+": log "+name, new(math.Log(p.Value)), math.Log(want.Value), tolerance)
			near(t, filter+": its low end", new(math.Log(*p.Low)), math.Log(*want.Low), tolerance)
			near(t, filter+": its high end", new(math.Log(*p.High)), math.Log(*want.High), tolerance)
		}
	}
}

const twin = `{model: {variables: [x], params: {phi: 0.8, gain: 1}, %s next: {x: phi*x}, noise: {x: 1}}, duration: 100, seed: %d,
	prior: {mean: 0, variance: 3}, observations: {every: 1, sensors: {y: {measures: gain*x, variance: 0.5}}}, filters: [kalman, %q]}`

func TestTwinKeepsItsReadingsAndAgreesWithRun(t *testing.T) {
	options := Options{Keys: []string{"phi", "gain"}, Filter: 1}
	text := fmt.Sprintf(twin, "filter_params: {phi: 0.1},", 1, "enkf:members=30")
	r := fitted(t, text, options)
	phi := r.Parameters["phi"]
	if phi.Start != 0.1 || *phi.Truth != 0.8 || strings.Join(phi.Paths[0], ".") != "model.filter_params.phi" {
		t.Errorf("got %+v", phi)
	}
	applied := fmt.Sprintf("filter_params: {phi: %v, gain: %v},", phi.Value, r.Parameters["gain"].Value)
	near(t, "run's log-likelihood", simtest.Results(t, fmt.Sprintf(twin, applied, 1, "enkf:members=30"), nil).Filters[1].LogLikelihood, r.LogLikelihood, 1e-9)

	options.Workers = 3
	if again := fitted(t, text, options); !reflect.DeepEqual(again, r) {
		t.Errorf("three workers gave %+v, and one %+v", again, r)
	}
}

func TestIntervalsCoverTheTruth(t *testing.T) {
	const seeds = 60
	misses := 0
	for seed := range seeds {
		p := fitted(t, fmt.Sprintf(twin, "", seed, "ekf"), keys("phi")).Parameters["phi"]
		if *p.Low > *p.Truth || *p.High < *p.Truth {
			misses++
		}
	}
	if misses > 8 { // by chance, 3 times in 1000
		t.Errorf("%d intervals of %d miss the truth", misses, seeds)
	}
}

func TestEveryTunableCanBeSet(t *testing.T) {
	texts := []string{`{model: {variables: [x, y], params: {k: 1}, unknown: {k: {mean: 1, variance: 1}}, let: {c: 2}, drift: {x: -k*x + c, y: 1},
		shared_noise: {w: {x: 0.3, y: -0.2}}}, prior: {mean: [1, 2]}, filters: [etkf],
		observations: {data: "t,a.b,c\n0,1,2\n1,2,3", time: t, sensors: {a.b: {measures: x}, c: {measures: y, variance: 2}}, correlation: [[1, 0.2], [0.2, 1]]}}`}
	for _, name := range experiment.PresetNames() {
		texts = append(texts, "preset: "+name)
	}
	for _, text := range texts {
		e := simtest.Experiment(t, text)
		for i, tunable := range e.Tunables(0) {
			value := min(tunable.Value+0.01, (tunable.Value+tunable.Max)/2)
			tuned, err := e.Tuner(0, []experiment.Tunable{tunable})([]float64{value})
			if err != nil {
				t.Errorf("%.40s: %s: %v", text, tunable.Key, err)
			} else if after := tuned.Tunables(0); !strings.Contains(tunable.Key, "variance") && after[i].Value != value {
				t.Errorf("%.40s: %s is %g, want %g", text, tunable.Key, after[i].Value, value)
			}
		}
	}
}

func TestBadRequestsAreRefused(t *testing.T) {
	e := simtest.Experiment(t, `{model: {variables: [x], params: {a: 1, k: 1}, unknown: {k: {mean: 1, variance: 1}}, drift: {x: -k*x}, noise: {x: 2*a}},
		observations: {sensors: {u: {measures: x, variance: 1}, v: {measures: x, variance: 2}}}, filters: [enkf]}`)
	for names, words := range map[string]string{
		"model.params.b": `nearest: "model.params.a"`, "dt": "unknown setting", "k": "model.unknown", "model.noise.x": "is the formula",
		"variance": "give the whole key", "a model.params.a": "twice", "a=3": "LOW:HIGH", "a=3:1": "no room", "a=x:": "not a finite number",
		"u.variance=-2:-1": "no room", strings.Repeat("a ", 13): "too many",
	} {
		_, err := New(e, keys(strings.Fields(names)...))
		if !errors.As(err, new(*param.Error)) || !strings.Contains(err.Error(), words) {
			t.Errorf("%s: got %v, want %q", names, err, words)
		}
	}
}

func TestCancellingStopsAtOnceAndKeepsWhatWasFound(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options, stoppedAt := keys("Q", "observations.variance"), 0
	options.Progress = func(p Progress) {
		if p.Profile == "observations.variance" && stoppedAt == 0 {
			stoppedAt = p.Runs
			cancel()
		}
	}
	problem, _ := New(simtest.Experiment(t, nile(t, 1000, 10000, vague, "kalman")), options)
	r, err := problem.Run(ctx)
	if !errors.Is(err, context.Canceled) || r.Runs > stoppedAt+1 || r.Parameters["Q"].Low == nil || r.Parameters["observations.variance"].Low != nil || len(r.Warnings) != 1 {
		t.Errorf("got %+v, %v", r, err)
	}
}
