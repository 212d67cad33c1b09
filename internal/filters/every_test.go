package filters

import (
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

var (
	small = settings{"members": 20, "rank": 3}
	// optional turns on every option that adds a code path.
	optional = merged(small, settings{"inflation": 1.02, "radius": 2.0, "rotate": true, "threshold": 0.5, "jitter": 0.9, "lag": 2})
)

func editEach(edit func(obs *picks)) func([]picks) {
	return func(all []picks) {
		for n := range all {
			edit(&all[n])
		}
	}
}

var edgeCases = []struct {
	name     string
	filter   settings
	world    func(w *world)
	observed func([]picks)
}{
	{name: "k=1", filter: settings{"rank": 1, "max_rank": 1}},
	{name: "k=d", filter: settings{"rank": 12}},
	{name: "k>d", filter: settings{"rank": 13}},
	{name: "k=M", filter: settings{"rank": 6, "members": 6}},
	{name: "k>M", filter: settings{"rank": 9, "members": 4}},
	{name: "M=2", filter: settings{"members": 2}},
	{name: "no model noise", world: func(w *world) { *w = w.with(settings{"noise": 0}) }},
	{name: "prior without spread", world: func(w *world) { w.prior = flatPrior(12, 1.5, 0) }},
	{name: "no spread ever", world: func(w *world) { *w = w.with(settings{"noise": 0}); w.prior = flatPrior(12, 1.1, 0) }},
	{name: "all zero", world: func(w *world) { *w = w.with(settings{"noise": 0}); w.prior = flatPrior(12, 0, 0) }},
	{name: "no observations", observed: editEach(func(obs *picks) { *obs = picks{} })},
	{name: "R=1e-12", world: func(w *world) { w.variance = 1e-12 }},
	{name: "R=1e-12 everywhere", world: func(w *world) { w.variance, w.sensors = 1e-12, 12 }, filter: settings{"members": 8}},
	{name: "R=1e-12 without noise", world: func(w *world) { *w = w.with(settings{"noise": 0}); w.variance = 1e-12 }},
	{name: "R=1e12", world: func(w *world) { w.variance = 1e12 }},
	{name: "a thousand sigma away", observed: func(all []picks) { all[5].Value[0] += 1000 * math.Sqrt(all[5].Variance[0]) }},
	{name: "precise twins that disagree", observed: editEach(func(obs *picks) {
		obs.Index[1], obs.Value[1] = obs.Index[0], obs.Value[0]+1e-3
		obs.Variance[0], obs.Variance[1] = 1e-12, 1e-12
	})},
	{name: "sensors come and go", observed: func(all []picks) {
		for n, obs := range all {
			h := n * 7 % (len(obs.Index) + 1)
			all[n] = picks{obs.Index[:h], obs.Value[:h], obs.Variance[:h]}
		}
	}},
}

func TestEdgeCasesGiveFiniteResultsOrARefusal(t *testing.T) {
	const steps = 30
	for _, c := range edgeCases {
		for _, w := range []world{channel, ring} {
			if c.world != nil {
				c.world(&w)
			}
			all := w.observations(t, steps)
			if c.observed != nil {
				c.observed(all)
			}
			for _, method := range All {
				t.Run(c.name+"/"+w.model+"/"+method.Name, func(t *testing.T) {
					for _, base := range []settings{small, optional} {
						given := merged(base, c.filter)
						if err := w.refusal(t, method.Name, given); err != nil {
							wantRefusal(t, err, "rank: 13 is more", "needs a linear model")
							return
						}
						f := w.start(t, method.Name, given, 1)
						wantFinite(t, f.Estimate())
						for n := 0; n < steps; n += 6 {
							if sum := w.drive(t, f, all, n, n+6); !linalg.Finite([]float64{sum}) {
								t.Fatalf("log-likelihood %v", sum)
							}
							wantFinite(t, f.Estimate())
							wantFinitePast(t, f, given, n/6)
						}
					}
				})
			}
		}
	}
}

func wantRefusal(t *testing.T, err error, oneOf ...string) {
	t.Helper()
	var refusal *param.Error
	if !errors.As(err, &refusal) || !slices.ContainsFunc(oneOf, func(text string) bool { return strings.Contains(err.Error(), text) }) {
		t.Errorf("got %v, want a refusal that says one of %q", err, oneOf)
	}
}

// wantFinitePast checks the estimates that a smoother has kept so far, and keeps one more.
func wantFinitePast(t *testing.T, f Filter, given settings, kept int) {
	t.Helper()
	smoother, smooths := f.(Smoother)
	if !smooths || given["lag"] == nil {
		return
	}
	mean, variance := linalg.New(kept, 12), linalg.New(kept, 12)
	smoother.Memory().Recall(0, mean, variance)
	if !linalg.FiniteMatrix(mean) || !linalg.FiniteMatrix(variance) || kept > 0 && slices.Min(variance.Data) < 0 {
		t.Fatalf("past means %v, variances %v", mean.Data, variance.Data)
	}
	smoother.Keep()
}

// wantFinite calls everything that an estimate offers.
func wantFinite(t *testing.T, e *Estimate) {
	t.Helper()
	d := len(e.Mean)
	variances, with, modes := make([]float64, d), make([]float64, d), linalg.New(min(e.Rank(), 2), d)
	e.Variances(variances)
	e.CovarianceWith(with, 1)
	e.Modes(modes)
	var c Covariance
	c.Set(e)
	scores := []float64{e.TotalVariance(), e.Variance(1), e.OutsideShare(variances), e.CRPS(0, 1), e.Position(0, 1), c.Norm(), c.Distance(&c)}
	unsigned := slices.Concat(variances, scores, e.Weights, e.Eigenvalues(4))
	if !linalg.Finite(slices.Concat(unsigned, e.Mean, with, modes.Data, membersOf(e).Data)) || slices.Min(unsigned) < 0 {
		t.Fatalf("mean %v, variances %v, scores %v", e.Mean, variances, scores)
	}
}

func TestCheckNamesTheReason(t *testing.T) {
	tamed, multiplicative := channel.problem(t), channel.problem(t)
	tamed.Integrator, multiplicative.Additive = models.TamedEuler, false
	huge := channel.with(settings{"size": 5000}).problem(t)
	huge.FullRankPrior = true
	for _, c := range []struct {
		method  string
		problem Problem
		given   settings
		want    string
	}{
		{"dlr-kbf", ring.problem(t), small, "nonlinear; use dlr-jmco"},
		{"dlr-kbf-trad", multiplicative, small, "noise of constant size"},
		{"dlr-kbf", huge, small, "too large to hold"},
		{"kalman", tamed, nil, "use euler or rk4"},
		{"kalman", huge, nil, "5000×5000 covariance"},
		{"ekf", huge, nil, "too large to hold"},
		{"3dvar", huge, nil, "too large to hold"},
		{"letkf", butterfly.problem(t), nil, "lie in space"},
		{"enkf", butterfly.problem(t), optional, "radius: localisation"},
		{"dlr-pf", butterfly.problem(t), settings{"rank": 4}, "rank: 4 is more"},
	} {
		method, values := resolve(t, c.method, c.given)
		wantRefusal(t, method.Check(c.problem, values), c.want)
	}
	_, err := Lookup("dlr-jcmo")
	wantRefusal(t, err, `nearest: "dlr-jmco"`)
}

func TestBlowingUpIsAnErrorAndNotANaN(t *testing.T) {
	unstable := channel
	unstable.dt = 500
	all := channel.observations(t, 1)
	everyMethod(t, small, []world{unstable}, func(t *testing.T, w world, name string) {
		f := w.build(t, name, small, 1)
		err := f.Start(w.priorOf(t))
		for n := 0; err == nil && n < 2000; n++ {
			wantFinite(t, f.Estimate())
			if err = f.Forecast(0, w.dt); err == nil && n%7 == 0 {
				_, err = f.Analyse(all[0].seen())
			}
		}
		if err == nil {
			t.Error("an unstable model never gave an error")
		}
	})
}

func TestRestoreResumesBitForBit(t *testing.T) {
	for _, given := range []settings{small, optional} {
		everyMethod(t, given, []world{channel, ring}, func(t *testing.T, w world, name string) {
			all := w.observations(t, 20)
			f := w.start(t, name, given, 1)
			w.drive(t, f, all, 0, 9)
			must(t, f.Forecast(9*w.dt, w.dt))
			snapshot, saved := f.Save(), fingerprint(f)
			finish := func(f Filter) []float64 {
				_, err := f.Analyse(all[9].seen())
				must(t, err)
				likelihood := w.drive(t, f, all, 10, 20)
				return append(fingerprint(f), likelihood)
			}
			want := finish(f)
			for _, g := range []Filter{f, w.build(t, name, given, 2)} {
				g.Restore(snapshot)
				if !slices.Equal(fingerprint(g), saved) {
					t.Error("the restored estimate differs")
				}
				if !slices.Equal(finish(g), want) {
					t.Error("the restored filter went another way")
				}
			}
			if snapshot.Bytes() < 8*len(saved) {
				t.Errorf("a snapshot of %d bytes cannot hold the state", snapshot.Bytes())
			}
		})
	}
}

func TestRestoreAcceptsOtherLiveSettings(t *testing.T) {
	everyMethod(t, optional, []world{channel}, func(t *testing.T, w world, name string) {
		all := w.observations(t, 30)
		var snapshot Snapshot
		for stage, given := range []settings{optional, merged(small, settings{"tolerance": 0.1, "scale": 1}), optional} {
			changed := w.with(settings{"noise": stage % 2})
			f := changed.start(t, name, given, 1)
			if stage > 0 {
				f.Restore(snapshot)
			}
			changed.drive(t, f, all, 10*stage, 10*stage+10)
			wantFinite(t, f.Estimate())
			snapshot = f.Save()
		}
	})
}

func TestAStepAllocatesNothing(t *testing.T) {
	quadratic := ring
	quadratic.integrator, quadratic.model = models.Euler, "lorenz96"
	for _, given := range []settings{small, optional, {"members": 5, "rank": 5}, {"members": 300, "rank": 2}} {
		everyMethod(t, given, []world{channel, ring, quadratic}, func(t *testing.T, w world, name string) {
			const steps = 12
			all := w.observations(t, steps)
			f := w.start(t, name, given, 1)
			begin, buffer := f.Save(), make([]float64, 12)
			var c Covariance
			// AllocsPerRun's first run is the warm-up, and meets every size that the second will.
			replay := func() {
				f.Restore(begin)
				for n := range steps {
					w.drive(t, f, all, n, n+1)
					e := f.Estimate()
					e.Variances(buffer)
					e.CovarianceWith(buffer, 0)
					e.Values(buffer[:min(e.Members(), 2)], 0)
					e.Modes(linalg.AsRow(buffer))
					c.Set(e)
					buffer[0] = e.TotalVariance() + e.CRPS(0, 1) + e.Position(0, 1) + e.OutsideShare(buffer) + c.Distance(&c)
				}
			}
			// The count is the whole process's. The step's own would come back each time, and the runtime's do not.
			allocations := testing.AllocsPerRun(1, replay)
			for try := 0; allocations > 0 && try < 2; try++ {
				allocations = testing.AllocsPerRun(1, replay)
			}
			if allocations > 0 {
				t.Errorf("%v allocations in %d steps", allocations, steps)
			}
		})
	}
}

func TestResultsDoNotDependOnTheCoreCount(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	wide := channel.with(settings{"size": 200, "length": 50})
	wide.sensors = 50
	worlds := []world{wide, ocean}
	if testing.Short() {
		worlds = worlds[:1]
	}
	given := settings{"members": 270, "rank": 12, "max_rank": 12, "radius": 1.0}
	everyMethod(t, given, worlds, func(t *testing.T, w world, name string) {
		if (name == "3dvar" || name == "4dvar" || name == "ukf") && w.model == "qg" {
			return // it is slow here, and shares all its code with the other world
		}
		all := w.observations(t, 2)
		var want []float64
		for _, cores := range []int{1, 4} {
			runtime.GOMAXPROCS(cores)
			f := w.start(t, name, given, 1)
			w.drive(t, f, all, 0, len(all))
			if got := fingerprint(f); want == nil {
				want = got
			} else if !slices.Equal(got, want) {
				t.Errorf("%d cores give other numbers than one", cores)
			}
		}
	})
}

func TestAnObservationWithoutNoiseIsTakenExactlyOrRefused(t *testing.T) {
	everyMethod(t, optional, []world{channel}, func(t *testing.T, w world, name string) {
		f := w.start(t, name, optional, 1)
		obs := irregular(f.Estimate().Mean, 2, random.New(1, "obs"))
		obs.Variance[1] = 0
		_, err := f.Analyse(obs.seen())
		if method, _ := Lookup(name); method.Noiseless {
			must(t, err)
			wantNear(t, "the exactly read variable", f.Estimate().Mean[obs.Index[1]], obs.Value[1], 1e-9)
			wantNear(t, "its variance", f.Estimate().Variance(obs.Index[1]), 0, 1e-18)
		} else if !errors.Is(err, observe.ErrVariance) {
			t.Errorf("got %v", err)
		}
	})
}
