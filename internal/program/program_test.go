package program_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/program"
	"github.com/filterscope/filterscope/internal/program/programtest"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/simtest"
)

// with adds keys to a JSON object.
func with(object, keys string) string { return strings.TrimSuffix(object, "}") + ", " + keys + "}" }

func open(t testing.TB, model, rest string) *experiment.Experiment {
	t.Helper()
	e, err := programtest.Open(t, "{model: "+model+", "+rest+"}")
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func run(t *testing.T, e *experiment.Experiment) []sim.Result {
	t.Helper()
	results, err := sim.Run(t.Context(), e, nil)
	if err != nil {
		t.Fatal(err)
	}
	return results.Filters
}

// sameEstimates allows for rounding, which a short run has no time to amplify.
func sameEstimates(t *testing.T, got, want []sim.Result, tolerance float64) {
	t.Helper()
	near := func(a, b float64) bool { return math.Abs(a-b) < tolerance }
	for i := range want {
		a, b := got[i].Final, want[i].Final
		if a == nil || b == nil || !slices.EqualFunc(a.Mean, b.Mean, near) || !slices.EqualFunc(a.Variance, b.Variance, near) {
			t.Errorf("%s: %s\n%+v\nwant %+v", got[i].Label, got[i].Failure, a, b)
		}
	}
}

const shortRun = "dt: 0.05, duration: 0.6, burn_in: 0, observations: {every: 2, variance: 0.01}"

func TestEveryMethodRunsAsOnTheBuiltInModelOrSaysWhyNot(t *testing.T) {
	model := programtest.Model(programtest.Ring, "")
	unsuitable := open(t, model, shortRun).Unsuitable()
	for _, method := range filters.All {
		t.Run(method.Name, func(t *testing.T) {
			if reason, refused := unsuitable[method.Name]; refused {
				if !strings.Contains(reason, "a program shows only its steps") {
					t.Error(reason)
				}
				return
			}
			rest, tolerance := fmt.Sprintf("%s, filters: [%s]", shortRun, method.Name), 1e-6
			got := run(t, open(t, model, rest))
			if strings.HasSuffix(method.Name, "dvar") {
				tolerance = 1 // their climate is a long chaotic run
			}
			sameEstimates(t, got, simtest.Results(t, "{preset: lorenz96-classic, "+rest+"}", nil).Filters, tolerance)
		})
	}
}

func TestResultsDoNotDependOnTheWorkers(t *testing.T) {
	// A batch of these is larger than a pipe.
	model := programtest.Model(`{"filterscope": 1, "size": 5000, "geometry": "line", "noise": 0.1}`, "")
	var want string
	for _, workers := range []int{1, 3} {
		e := open(t, with(model, fmt.Sprint("workers: ", workers)), `duration: 0.03, observations: {every: 1, count: 5}, filters: ["enkf:members=100", "etkf:members=2"]`)
		got := simtest.Untimed(run(t, e)...)
		if started := programtest.Started(e.Program().Launch.Directory); len(started) != workers {
			t.Errorf("%d workers were %v", workers, started)
		}
		if want != "" && got != want {
			t.Errorf("%d workers give other results", workers)
		}
		want = got
	}
}

// The program decays at a rate of 1, so one step takes a variance v to v·exp(−2Δt) and adds the noise's.
func TestNoiseAndPriorAreAsDeclared(t *testing.T) {
	const dt = 0.25
	decay := math.Exp(-2 * dt)
	for keys, want := range map[string][2]float64{
		`"prior_variance": 0, "noise": [0, 2]`:                           {0, 4 * dt},
		`"prior_variance": 0, "noise": "sigma"`:                          {9 * dt, 9 * dt},
		`"prior_variance": 0, "noise": 2, "map": true`:                   {4, 4},
		`"prior_variance": 0, "noise": "sigma", "noise_modes": [[1, 2]]`: {9 * dt, 36 * dt},
		`"prior_modes": [[1, 2], [0, 1]]`:                                {decay, 5 * decay},
		`"prior_modes": [[1, 2]], "prior_variance": [3, 0]`:              {4 * decay, 4 * decay},
	} {
		greeting := with(`{"filterscope": 1, "size": 2, "params": [{"name": "rate", "default": 1}, {"name": "sigma", "default": 3}]}`, keys)
		e := open(t, programtest.Model(greeting, ""), `dt: 0.25, duration: 0.25, observations: {mode: none}, filters: [ekf, "rrsqrt:rank=2", "free:members=20000"]`)
		for i, result := range run(t, e) {
			tolerance := []float64{1e-6, 1e-6, 0.04}[i]
			if !slices.EqualFunc(result.Final.Variance, want[:], func(a, b float64) bool { return math.Abs(a-b) <= tolerance*b+1e-12 }) {
				t.Errorf("%s: %s has variances %v, want %v", keys, result.Label, result.Final.Variance, want)
			}
		}
	}
}

// One sensor in a corner must reach across the edges only where they join.
func TestLocalisationFollowsTheGridsShapeAndWalls(t *testing.T) {
	for _, periodic := range []bool{true, false} {
		greeting := fmt.Sprintf(`{"filterscope": 1, "shape": [9, 14], "periodic": %t, "prior_modes": [[1%s]]}`, periodic, strings.Repeat(",1", 9*14-1))
		e := open(t, programtest.Model(greeting, ""), `duration: 0.01, observations: {every: 1, indices: [0], variance: 0.01},
			filters: ["letkf:members=9,radius=1,inflation=1", "enkf:members=9,radius=1,inflation=1"]`)
		for _, result := range run(t, e) {
			variance := func(row, column int) float64 { return result.Final.Variance[14*row+column] }
			far := variance(4, 7)
			for place, reached := range map[[2]int]bool{{1, 0}: true, {0, 1}: true, {8, 0}: periodic, {0, 13}: periodic, {0, 8}: false} {
				if got := variance(place[0], place[1]); (got < 0.99*far) != reached {
					t.Errorf("periodic %t, %s: the variance at %v is %g, and far away %g", periodic, result.Label, place, got, far)
				}
			}
		}
	}
}

func TestAFaultEndsTheRunWithItsCauseAndLeavesNoProcess(t *testing.T) {
	for fault, words := range map[string][]string{
		"crash":        {"the model of EnKF stopped at t = 0.1", "exit status 3", "chatter\n    the solver gave up"},
		"hang":         {"the truth stopped", "stopped after 2s", "model.timeout", "thinking"},
		"float32":      {"168 of 320 bytes"},
		"print":        {`wrote "t = 0" in place of an answer`},
		"print within": {"did not end after 40 numbers"},
		"one short":    {"39 numbers, where 1×40 were due"},
		"nan":          {"the truth blew up", "NaN"},
	} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			e := open(t, with(programtest.Model(programtest.Ring, fault), "timeout: 2, workers: 2"), shortRun+", filters: [enkf, letkf]")
			_, err := sim.Run(t.Context(), e, nil)
			for _, word := range words {
				if err == nil || !strings.Contains(err.Error(), word) || len(err.Error()) > 1000 {
					t.Errorf("want %q in: %v", word, err)
				}
			}
			e.Program().Close()
			if left := programtest.Running(e.Program().Launch.Directory); len(left) > 0 {
				t.Errorf("still running: %v", left)
			}
		})
	}
}

func TestCopiesAndTheirChildrenEndWhenNoRunNeedsThem(t *testing.T) {
	t.Parallel()
	e := open(t, programtest.Model(programtest.Ring, "with a child"), shortRun)
	dir := e.Program().Launch.Directory
	run(t, e)
	run(t, e)
	if started := programtest.Started(dir); len(started) != 2 {
		t.Errorf("a copy and its child should have served both runs, but there were %v", started)
	}
	programtest.Await(t, "the processes to end", func() bool { return len(programtest.Running(dir)) == 0 })
}

func TestCancellingEndsAHungCopy(t *testing.T) {
	e := open(t, programtest.Model(programtest.Ring, "hang"), shortRun)
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	_, err := sim.Run(ctx, e, nil)
	if left := programtest.Running(e.Program().Launch.Directory); !errors.Is(err, context.DeadlineExceeded) || len(left) > 0 {
		t.Errorf("%v, and still running: %v", err, left)
	}
}

func TestCheckNamesEachFault(t *testing.T) {
	for fault, want := range map[string]string{
		"":           "",
		"banner":     `note It prints "Welcome" before`,
		"nan":        "FAILS One step from the prior gives x0 = NaN",
		"random":     "FAILS Two calls",
		"memory":     "FAILS Two calls",
		"batch":      "FAILS A state's result depends on the rest of its batch: x0 differs by 4",
		"pid":        "FAILS A second copy",
		"print":      `FAILS the program wrote "t = 0"`,
		"one short":  "FAILS the program answered with 199 numbers",
		"fixed step": "note It ignores dt",
	} {
		e := open(t, programtest.Model(programtest.Ring, fault), shortRun)
		var found []string
		e.Program().Check(t.Context(), program.Trial{Params: e.Model.Params, Prior: e.NewPrior(), Dt: e.Dt, Steps: 5}, func(f program.Finding) {
			if f.Verdict != program.OK {
				found = append(found, string(f.Verdict)+" "+f.Text)
			}
		})
		if got := strings.Join(found, "\n"); !strings.HasPrefix(got, want) || len(found) != min(len(want), 1) {
			t.Errorf("%q: found %q, want %q", fault, got, want)
		}
	}
}

func TestABadDescriptionIsRefusedByItsKey(t *testing.T) {
	cases := map[string]string{
		strings.Repeat("y\n", 40000):   `wrote "y" and much more`,
		`{"filterscope": 1, "size":`:   "not one line of JSON",
		`{"size": 3}`:                  `add "filterscope": 1`,
		`{"filterscope": 2, "new": 3}`: "version 2 of the protocol",
	}
	for keys, want := range map[string]string{
		`"sise": 3`:                            `nearest: "size"`,
		`"title": "No size"`:                   "size: give names",
		`"size": 2.5`:                          "where a whole number belongs",
		`"size": 3, "names": ["a", "b"]`:       "make 2 variables",
		`"names": ["a", "a"]`:                  "a is given twice",
		`"names": ["<b>"]`:                     "is no name",
		`"size": 5000`:                         "geometry: more than 1000",
		`"shape": [4000000000, 4000000000, 4]`: "shape: a grid needs",
		`"shape": [4, 4], "names": ["u", "v"]`: "name the layers",
		`"size": 3, "noise": [1, 2]`:           "noise: 2 numbers for 3 variables",
		`"size": 3, "noise": "q"`:              `unknown parameter "q"`,
		`"size": 3, "prior_variance": -1`:      "prior_variance: -1 is not",
		`"size": 3, "prior_modes": [[1]]`:      "mode 0 has 1 numbers",
		`"size": 3, "params": [{"name": "a"}]`: "no default",
		`"size": 3, "params": [{"name": "a", "default": 2, "max": 1}]`: "the default of",
	} {
		cases[with(`{"filterscope": 1}`, keys)] = want
	}
	for greeting, want := range cases {
		_, err := programtest.Open(t, "model: "+programtest.Model(greeting, ""))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: want %q in: %v", greeting, want, err)
		}
	}
}
