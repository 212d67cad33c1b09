package sim_test

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/simtest"
)

func TestTheNileSmootherGivesThePublishedDigits(t *testing.T) {
	table, err := os.ReadFile("../../examples/own-data/nile.csv")
	if err != nil {
		t.Fatal(err)
	}
	for _, filter := range []string{"kalman", "ekf", "ukf", "rrsqrt, rank: 1", "dlr-kbf, rank: 1"} {
		run := smoothRun(t, `
model: {name: equations, variables: [volume], drift: {volume: "0"}, noise: {volume: sqrt(1469.1)}}
dt: 1
prior: {mean: 0, variance: 1e7}
observations: {data: `+strconv.Quote(string(table))+`, time: year, variance: 15099}
filters: [{method: `+filter+`, lag: all}]`)
		for year, want := range map[int][2]float64{1871: {1111.2203, 4030.5328}, 1898: {999.5851, 2326.7570}, 1899: {950.9300, 2326.7569}} {
			expectWithin(t, fmt.Sprint(filter, ": the mean of ", year), run.means[year-1871][0], want[0], 5e-5)
			expectWithin(t, fmt.Sprint(filter, ": the variance of ", year), run.variances[year-1871][0], want[1], 5e-5)
		}
	}
}

// A random walk that is pinned at both ends of a gap crosses it as a Brownian bridge.
func TestSmoothingBridgesAGap(t *testing.T) {
	run := smoothRun(t, `
model: {name: equations, variables: [x], drift: {x: "0"}, noise: {x: 1}}
dt: 1
prior: {mean: 0, variance: 100}
observations: {data: "t,x\n0,0\n3,\n4,\n10,5\n", variance: 0}
filters: ["kalman:lag=all"]`)
	for step := range 11 {
		expectWithin(t, "the mean", run.means[step][0], float64(step)/2, 1e-9)
		expectWithin(t, "the variance", run.variances[step][0], float64(step*(10-step))/10, 1e-9)
	}
}

func TestALagLeavesTheFilterItsNumbersAndImprovesOnThem(t *testing.T) {
	t.Parallel()
	for _, method := range filters.All {
		spec, smooths := param.Find(method.Params, "lag")
		if !smooths || spec.Default != 0 {
			continue
		}
		for _, radius := range []int{0, 3} {
			filter := method.Name + ":"
			options := map[string]int{"members": 200, "rank": 8, "radius": radius}
			if _, local := param.Find(method.Params, "radius"); radius > 0 != local && (radius > 0 || method.Name == "letkf") {
				continue
			}
			for name, value := range options {
				if _, has := param.Find(method.Params, name); has && (value > 0) {
					filter += fmt.Sprintf("%s=%d,", name, value)
				}
			}
			const experiment = "advection model.params.size=8 model.params.modes=4 observations.count=2 observations.mode=discrete observations.every=2 dt=0.05 duration=15 burn_in=1 reference=none"
			results := twinRuns(t, experiment, 1, filter+"lag=0", filter+"lag=4")
			plain, smoothed := results[0][0], results[1][0]
			if plain.RMSESmoothed != nil || !slices.Equal(plain.Final.Mean, smoothed.Final.Mean) {
				t.Errorf("%s: a lag changes the present estimate, or none gives a smoothed one", filter)
			}
			if !(*smoothed.RMSESmoothed < *smoothed.RMSEAnalysis) {
				t.Errorf("%s: smoothing takes the error from %g to %g", filter, *smoothed.RMSEAnalysis, *smoothed.RMSESmoothed)
			}
		}
	}
}

func TestSeekingAndLiveChangesKeepASmoothersNumbers(t *testing.T) {
	const text = `
preset: lorenz96-classic
duration: 3
burn_in: 0.2
filters: ["etkf:members=12,lag=4", "letkf:members=6,lag=3", "dlr-jmco:members=20,rank=6,radius=4,lag=5", "rrsqrt:rank=6,lag=all", "ienks:members=12,lag=3", "4dvar:lag=2", "pf:members=50,lag=3"]
events: [{step: 31, set: {observations.variance: 2, filters.0.inflation: 1.1, filters.4.inflation: 1.1}}]`
	want := simtest.Untimed(simtest.Results(t, text, nil).Filters...)
	s := simtest.Start(t, text)
	simtest.StepTo(t, s, 20)
	checkpoint := s.Save()
	for _, step := range []int{45, s.Current().Steps()} {
		s.Restore(checkpoint)
		simtest.StepTo(t, s, step)
		s.Tracks()[0].Scores() // looking changes nothing
	}
	if got := simtest.Untimed(s.Results().Filters...); got != want {
		t.Errorf("after seeking the results are\n%.900s\nwant\n%.900s", got, want)
	}
}

func TestAParticleSmootherWarnsWhenFewAncestorsAreLeft(t *testing.T) {
	for lag, want := range map[string]bool{"1": false, "all": true} {
		notes := simtest.Results(t, "preset: ornstein-uhlenbeck\nreference: none\nfilters: ['pf:members=400,lag="+lag+"']", nil).Notes
		if got := strings.Contains(strings.Join(notes, ""), "ancestors"); got != want {
			t.Errorf("with lag %s the notes are %q", lag, notes)
		}
	}
}

func TestModelRunsCountTheStatesOfAStep(t *testing.T) {
	want := map[string]float64{"enkf:members=7": 7, "rrsqrt:rank=5": 6, "ekf": 81, "3dvar": 1, "dlr-jmco:members=20,rank=4": 20}
	for filter, runs := range want {
		expectWithin(t, filter, medianScore(twinRuns(t, "lorenz96-classic duration=1 burn_in=0", 1, filter)[0], "model_runs"), runs, 0)
	}
}

func TestASmoothedMeanKeepsToItsBounds(t *testing.T) {
	s := ended(t, `{model: {variables: [p], drift: {p: 0}, noise: {p: 0.15}, bounds: {p: [0, 1]}}, dt: 1, prior: {mean: 1, variance: 0.1},
		observations: {data: "t,p\n0,1.2\n1,1.3\n2,1.2", variance: 0.01}, filters: ["dlr-pf:members=200,lag=all", "dlr-jmco:lag=all"]}`)
	for _, track := range s.Tracks() {
		var past sim.Past
		track.Pending(&past, 3, false)
		if past.Mean.Rows != 3 || slices.Max(past.Mean.Data) > 1 {
			t.Errorf("%s: %v", track.Label, past.Mean.Data)
		}
	}
}
