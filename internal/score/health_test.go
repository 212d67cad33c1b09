package score_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/score"
	"github.com/filterscope/filterscope/internal/sim/simtest"
)

// walks is an experiment on two random walks, of very different sizes, with the given rows "x,y".
func walks(settings string, rows ...string) string {
	data := "t,x,y\n"
	for i, row := range rows {
		data += fmt.Sprintf("%d,%s\n", i, row)
	}
	return fmt.Sprintf(`{model: {variables: [x, y], drift: {x: "0", y: "0"}, noise: {x: 0.1, y: 1e4}}, dt: 1, %s, data: %q}}`, settings, data)
}

func rowsOf(text string, count int) []string { return strings.Fields(strings.Repeat(text+" ", count)) }

func TestHealthOnTables(t *testing.T) {
	const (
		sure  = "filters: [kalman], prior: {variance: [0.01, 1e8]}, observations: {variances: {x: 0.01, y: 1e8}"
		vague = "filters: [kalman], prior: {variance: 1e10}, observations: {variances: {x: 0.01, y: 1e8}"
		sharp = "filters: [pf], prior: {variance: [0.01, 1e8]}, observations: {variances: {x: 1e-12, y: 1e8}"
	)
	for _, c := range []struct{ name, experiment, state, advice string }{
		{"one row, far from the prior", walks(sure, "50,0"), score.StateDiverged, "prior"},
		{"the same with particles", walks(strings.Replace(sure, "kalman", "pf", 1), "50,0", "50,0"), score.StateDiverged, "prior"},
		{"a prior's variance is nothing to 4D-Var", walks(strings.Replace(vague, "kalman", "4dvar", 1), "50,0"), score.StateDiverged, "background scale"},
		{"a vague prior hides nothing", walks(vague, "0,0", "50,0", "100,0"), score.StateDiverged, "model noise"},
		{"a jump near the end", walks(vague, append(rowsOf("0,0", 60), "90,0", "180,0", "270,0")...), score.StateDiverged, "model noise"},
		{"a first reading at 4σ", walks(sure, "0.57,0", "0.5,0"), score.StateOK, ""},
		{"two sharp readings", walks(sharp, "0.05,0", "0.1,0"), score.StateCollapsed, "observation variance"},
		{"one sharp reading after a mild one", walks(sharp, append([]string{",0"}, rowsOf("0,0", 4)...)...), score.StateCollapsed, "particles"},
	} {
		results := simtest.Results(t, c.experiment, nil)
		got := results.Filters[0]
		if got.Health.State != c.state || !strings.Contains(got.Health.Advice, c.advice) || got.Status != score.StateOK ||
			c.state == score.StateDiverged != got.Diverged || c.state == score.StateCollapsed && !got.Collapsed {
			t.Errorf("%s: got %+v", c.name, got.Verdict)
		}
		if noted := strings.Contains(strings.Join(results.Notes, " "), "has "+c.state); noted == (c.state == score.StateOK) {
			t.Errorf("%s: the notes are %q", c.name, results.Notes)
		}
	}
}

func TestARightModelRaisesNoAlarmInShortRuns(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		var rows []string
		x := rng.NormFloat64()
		for range 1 + rng.IntN(8) {
			rows = append(rows, fmt.Sprintf("%g,%g", x+0.5*rng.NormFloat64(), 0.0))
			x += 0.1 * rng.NormFloat64()
		}
		text := walks("filters: [kalman, 'pf:members=500'], prior: {variance: 1}, observations: {columns: {x: x}, variance: 0.25", rows...)
		if notes := simtest.Results(t, text, nil).Notes; len(notes) > 0 {
			t.Errorf("%v: %q", rows, notes)
		}
	}
}

func TestAShortTwinRunCanDiverge(t *testing.T) {
	got := simtest.Results(t, `{model: {variables: [x], params: {a: 0}, filter_params: {a: 100}, drift: {x: a}, noise: {x: 0.01}}, dt: 1, duration: 3,
		burn_in: 0, prior: {variance: 0.01}, observations: {mode: discrete, every: 1, variance: 1}, filters: [kalman]}`, nil).Filters[0]
	if !got.Diverged || !strings.Contains(got.Health.Advice, "differs from the true one") {
		t.Errorf("got %+v", got.Verdict)
	}
}

func TestHealthKeepsToTheScaleOfTheState(t *testing.T) {
	for _, c := range []struct{ model, observations, state string }{
		{"filter_params: {a: 0.01}", "sensors: {s: {measures: 2*x, variance: 1e-6}}", score.StateDiverged},
		{"filter_params: {}", "sensors: {s: {measures: 3*x, variance: 1e-40}}", score.StateOK},
	} {
		got := simtest.Results(t, `{model: {variables: [x], params: {a: 0}, drift: {x: a}, noise: {x: 1e-5}, `+c.model+`}, dt: 1, duration: 200,
			prior: {variance: 1e-6}, filters: [kalman], observations: {mode: discrete, every: 1, `+c.observations+`}}`, nil).Filters[0]
		if got.Health.State != c.state || got.Diverged != (c.state == score.StateDiverged) {
			t.Errorf("%s: got %+v", c.observations, got.Verdict)
		}
	}
}

func TestAdviceFitsTheFilterAndTheModel(t *testing.T) {
	for _, c := range []struct{ preset, filter, says, never string }{
		{"lorenz63-classic", "enkf:members=3,inflation=0.7", "inflation", "ocalis"},
		{"lorenz96-classic", "enkf:members=10,inflation=1.08", "Localise", "inflation"},
		{"lorenz96-classic", "etkf:members=8", "a filter that localises", "radius"},
		{"lorenz96-classic", "enkf:members=24,inflation=0.9", "inflation", "directions"},
		{"lorenz96-classic", "letkf:members=5,radius=20", "Shorten the radius", "ocalis"},
		{"lorenz96-classic", "3dvar:scale=1e-5", "background scale", "members"},
		{"lorenz96-classic", "pf:members=50,threshold=0", "resampling threshold", "jitter"},
		{"lorenz63-classic", "pf:members=8,jitter=0", "jitter", "inflation"},
	} {
		s := simtest.Start(t, fmt.Sprintf("{preset: %s, filters: [%q], reference: none}", c.preset, c.filter))
		for s.Steps() < 300 || s.Steps() < 3000 && s.Tracks()[0].Health().State == score.StateOK {
			simtest.StepTo(t, s, s.Steps()+100)
		}
		if got := s.Tracks()[0].Health(); !strings.Contains(got.Advice, c.says) || strings.Contains(got.Advice, c.never) {
			t.Errorf("%s on %s: got %+v", c.filter, c.preset, got)
		}
	}
}
