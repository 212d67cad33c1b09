package study

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/sim"
)

// Each row is checked against an experiment that is written out here, apart from the planner.
func TestRowsEqualSingleRuns(t *testing.T) {
	rows := records(t, runAll(t, small).ResultsCSV())
	if want := 3 * 2 * 3 * 3; len(rows) != want {
		t.Fatalf("%d rows, want %d", len(rows), want)
	}
	for _, row := range rows {
		filter := "{method: enkf, members: 10}"
		if row["method"] == "dlr-jmco" {
			filter = "{method: dlr-jmco, members: 12, rank: " + row["rank"] + "}"
		}
		doc, _ := experiment.Parse(fmt.Appendf(nil, `{preset: lorenz63, duration: 0.6, burn_in: 0.1, seed: %s, observations: {variance: %s},
			filters: [%s], reference: {method: pf, members: 200}}`, row["seed"], row["observations.variance"], filter))
		result := runAlone(t, doc, row["role"] == "reference")
		want := map[string]*float64{"rmse": result.RMSE, "spread": result.Spread, "cov_error": result.CovError}
		for key, x := range want {
			if row[key] != numberCell(x) || row["rmse"] == "" {
				t.Fatalf("%s is %s alone, but the row is %v", key, numberCell(x), row)
			}
		}
	}
}

func runAlone(t *testing.T, doc experiment.Document, reference bool) sim.Result {
	t.Helper()
	e, err := experiment.Resolve(doc, experiment.Options{})
	if err != nil {
		t.Fatal(err)
	}
	results, err := sim.Run(t.Context(), e, nil)
	if err != nil {
		t.Fatal(err)
	}
	if reference {
		return *results.Reference
	}
	return results.Filters[0]
}

func TestShardsAreDisjointAndGiveTheSameScores(t *testing.T) {
	for name, text := range map[string]string{"reference": small, "none": strings.Replace(small, "{method: pf, members: 200}", "none", 1)} {
		t.Run(name, func(t *testing.T) {
			const count = 4
			merged := fill(t, t.TempDir(), text, Shard{1, count})
			total := merged.Done()
			for index := 2; index <= count; index++ {
				if missing := merged.MissingShards(count); len(missing) != count-index+1 || missing[0].Index != index {
					t.Fatalf("before shard %d, the missing ones are %v", index, missing)
				}
				dir := t.TempDir()
				total += fill(t, dir, text, Shard{index, count}).Done()
				part, err := Open(dir)
				if err == nil {
					err = merged.Merge(part)
				}
				if err != nil {
					t.Fatal(err)
				}
			}
			if total != merged.Plan.Runs() {
				t.Errorf("the shards made %d runs of %d", total, merged.Plan.Runs())
			}
			reopened, err := Open(merged.Dir)
			if err != nil {
				t.Fatal(err)
			}
			requireSameScores(t, reopened.Results, runAll(t, text))
		})
	}
}

func TestACancelledSweepResumes(t *testing.T) {
	dir := t.TempDir()
	folder, err := Create(dir, planOf(t, small))
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	sweep := NewSweep(folder.Results, Shard{}, NewPool(1, 0))
	sweep.Save = func(cell Cell) error { cancel(); return folder.Save(cell) }
	if err := sweep.Run(ctx); !errors.Is(err, context.Canceled) || folder.Done() == 0 || folder.Complete() {
		t.Fatalf("%d runs done, with error %v", folder.Done(), err)
	}
	resumed, _ := Create(dir, planOf(t, small))
	if left := len(NewSweep(resumed.Results, Shard{}, NewPool(1, 0)).batches); left != len(sweep.batches)-1 {
		t.Errorf("%d of %d cells are left after one was saved", left, len(sweep.batches))
	}
	requireSameScores(t, fill(t, dir, small, Shard{}).Results, runAll(t, small))
}

// countStarts counts how often filters of a method start, until the test ends.
func countStarts(t *testing.T, method string) *atomic.Int64 {
	description := &filters.All[slices.IndexFunc(filters.All, func(d filters.Description) bool { return d.Name == method })]
	count, build := new(atomic.Int64), description.New
	description.New = func(setup filters.Setup) filters.Filter { return counted{build(setup), count} }
	t.Cleanup(func() { description.New = build })
	return count
}

type counted struct {
	filters.Filter
	starts *atomic.Int64
}

func (c counted) Start(prior models.Prior) error {
	c.starts.Add(1)
	return c.Filter.Start(prior)
}

func TestTheReferenceRunsOncePerSeed(t *testing.T) {
	text := strings.Replace(small, "observations.variance: [0.01, 1]", "inflation: [1, 1.01]", 1)
	reference, lowRank, full := countStarts(t, "pf"), countStarts(t, "dlr-jmco"), countStarts(t, "enkf")
	for index := 1; index <= 2; index++ {
		fill(t, t.TempDir(), text, Shard{index, 2})
	}
	// The EnKF has no rank, so its three points along that axis are one run.
	if got, want := [3]int64{reference.Load(), lowRank.Load(), full.Load()}, [3]int64{3, 3 * 6, 3 * 2}; got != want {
		t.Errorf("the reference, DLR-JMCO and the EnKF ran %v times, want %v", got, want)
	}
}

func TestLittleMemoryChangesNoScore(t *testing.T) {
	results := NewResults(planOf(t, small))
	roomy, tight := NewSweep(results, Shard{}, NewPool(2, 0)), NewSweep(results, Shard{}, NewPool(2, 1))
	if len(tight.batches) <= len(roomy.batches) {
		t.Fatalf("%d cells with little memory, %d with plenty", len(tight.batches), len(roomy.batches))
	}
	if err := tight.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	requireSameScores(t, results, runAll(t, small))
}

func TestProgressRisesToOne(t *testing.T) {
	sweep := NewSweep(NewResults(planOf(t, small)), Shard{}, NewPool(2, 0))
	var mu sync.Mutex
	var seen []float64
	sweep.Pacer = func(context.Context) (pause, done func()) {
		return func() { mu.Lock(); seen = append(seen, sweep.Fraction()); mu.Unlock() }, func() {}
	}
	if err := sweep.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	if !slices.IsSorted(seen) || seen[0] > 0.1 || len(slices.Compact(seen)) < 60 || sweep.Fraction() < 0.999 || sweep.Fraction() > 1 {
		t.Errorf("progress ends at %g, after %v", sweep.Fraction(), seen)
	}
}

func TestATruthThatBlowsUpFailsOnlyItsSetting(t *testing.T) {
	results := runAll(t, `{experiment: {preset: lorenz63, integrator: euler, duration: 20, filters: [{method: enkf, members: 10}], reference: none},
		vary: {dt: [0.005, 0.5]}, seeds: 2}`)
	for _, row := range records(t, results.ResultsCSV()) {
		if blown := row["dt"] == "0.5"; blown != (row["status"] == "failed") || blown != (row["rmse"] == "") || blown != (row["failure"] != "") {
			t.Errorf("unexpected row %v", row)
		}
	}
	if report := string(results.Report()); !strings.Contains(report, "2 failed") || !strings.Contains(report, "<h2>Failures</h2>") {
		t.Error("the report hides the failures")
	}
}

func TestSpectrumOfLorenz63(t *testing.T) {
	results := runAll(t, `{experiment: {preset: lorenz63-classic, filters: []}, lyapunov: [{spin_up: 10, horizon: 200}], seeds: 3}`)
	want := map[string][2]float64{"exponent_1": {0.906, 0.06}, "exponent_2": {0, 0.03}, "exponent_3": {-14.57, 0.06}, "kaplan_yorke": {2.06, 0.01}}
	rows := records(t, results.SummaryCSV())
	for _, row := range rows {
		got, _ := strconv.ParseFloat(row["median"], 64)
		if w := want[row["score"]]; got < w[0]-w[1] || got > w[0]+w[1] {
			t.Errorf("%s is %g, want %g ± %g", row["score"], got, w[0], w[1])
		}
	}
	if len(rows) != len(want) || len(records(t, results.ResultsCSV())) != 9 {
		t.Errorf("unexpected tables:\n%s\n%s", results.SummaryCSV(), results.ResultsCSV())
	}
}
