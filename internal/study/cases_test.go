package study

import (
	"slices"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/experiment"
)

const budgets = `
experiment:
  preset: lorenz96-classic
  duration: 0.5
  burn_in: 0
  filters: [letkf, rrsqrt]
seeds: 1
vary:
  - budget:
      16: {filters.0: "letkf:members=16,radius=9", filters.1.rank: 15, observations.variance: 2}
      4: {filters.0: {method: letkf, members: 4, radius: 2}, filters.1: null}
`

func TestCasesChangeSeveralSettingsTogether(t *testing.T) {
	results := runAll(t, budgets+"  - inflation: [1.25]\n  - filters.1.radius: [3]\n")
	var got []string
	for _, row := range records(t, results.ResultsCSV()) {
		got = append(got, row["budget"]+" "+row["label"]+" "+row["model_runs"])
		if !strings.Contains(row["spec"], "inflation=1.25") {
			t.Errorf("the other axis does not reach %s", row["spec"])
		}
	}
	if want := []string{"4 LETKF 4", "16 LETKF 16", "16 RRSQRT 16"}; !slices.Equal(got, want) {
		t.Errorf("the rows are %q, not %q", got, want)
	}
	if variance := lookUp(results.Plan.Experiments[1], "observations.variance"); formatValue(variance) != "2" {
		t.Errorf("the second case has the variance %v", variance)
	}
}

func TestCasesSurviveWritingAndCanBePicked(t *testing.T) {
	doc, err := experiment.Parse([]byte(budgets))
	if err != nil {
		t.Fatal(err)
	}
	s, err := Read(doc, Quick)
	if err != nil {
		t.Fatal(err)
	}
	if planOf(t, string(s.YAML())).ID != planOf(t, budgets).ID {
		t.Errorf("the study changes when written and read:\n%s", s.YAML())
	}
	if err := s.SetAxis("budget=4"); err != nil {
		t.Fatal(err)
	}
	if plan := planOf(t, string(s.YAML())); len(plan.Entries) != 1 || plan.Trials[0].Filter["members"] != 4 {
		t.Errorf("one case gives the trials %v", plan.Trials)
	}
	if err := s.SetAxis("budget=5"); err != nil {
		t.Fatal(err)
	}
	if _, err := s.Plan(t.Context(), Options{}); err == nil || !strings.Contains(err.Error(), "no case 5") {
		t.Errorf("a case that is not there gives %v", err)
	}
}

func TestBadCasesAreRefused(t *testing.T) {
	for axis, want := range map[string]string{
		"size: {a: 3}":                     "a case is a group of settings",
		"size: {}":                         "give from 1",
		"size: {a: {seed: 3}}":             "cannot replace this",
		"size: {a: {filters: []}}":         "cannot replace this",
		"size: {a: {filters.0: etkf}}":     "must keep its method, enkf",
		"size: {a: {filters.0: null}}":     "leave out every filter",
		"size: {a: {filters.1.rank: 3}}":   "there is no entry",
		"size: {a: {filters.0.membrs: 3}}": "membrs",
		"size: {a: {durration: 3}}":        "durration",
		"rmse: {a: {dt: 0.01}}":            "no column",
	} {
		_, err := planOrError(t, "experiment: {preset: lorenz63, filters: [enkf]}\nvary:\n  - "+axis)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, without %q", axis, err, want)
		}
	}
}

func TestErrorIsDrawnAgainstModelRuns(t *testing.T) {
	drawings := runAll(t, budgets).drawings()
	at := slices.IndexFunc(drawings, func(d drawing) bool { return d.name == "runs-by-budget" })
	if at < 0 {
		t.Fatal("there is no such figure")
	}
	points := drawings[at].Rows[0][0].Lines[0].Points
	if len(points) != 2 || points[0].X != 4 || points[1].X != 16 {
		t.Errorf("the LETKF lies at %v", points)
	}
}
