package study

import (
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
)

func TestRefusalsNameTheirCause(t *testing.T) {
	const base = "experiment: {preset: lorenz63, filters: [{method: dlr-jmco, rank: 2}]}\n"
	for _, c := range []struct{ text, want string }{
		{base + "version: 2", "version"},
		{base + "seed: 3", `nearest: "seeds"`},
		{base + "seeds: 0", "seeds: 0 is not allowed"},
		{base + "vary: {rnak: [1, 2]}", `nearest: "rank"`},
		{base + "vary: {rank: []}", "vary.rank: give from 1"},
		{base + "vary: {rank: [1, 1.0]}", "listed twice"},
		{base + "vary: [{rank: [1]}, {rank: [2]}]", "listed twice"},
		{base + "vary: {rank: [2, 9]}", "rank = 9"},
		{base + "vary: {rank: [2, many]}", "rank = many"},
		{base + "vary: {rank: [[1, 2]]}", "a number or a word"},
		{base + "vary: {jitter: [1, 2]}", "none of the experiment's filters"},
		{base + "vary: {seed: [1, 2]}", "--seeds"},
		{base + "vary: {method: [enkf, pf]}", "--filter"},
		{base + "vary: {filters.4.rank: [1, 2]}", "filters.4"},
		{base + "vary: {model.params.rhoo: [1, 2]}", `nearest: "rho"`},
		{base + "vary: {dt: [0.01, -1]}", "dt = -1"},
		{base + "vary: [rank]", "write each setting"},
		{base + "scores: [rsme]", `nearest: "rmse"`},
		{base + "combine: zip", "grid, separate"},
		{base + "full: {title: x}", "full.title"},
		{base + "lyapunov: [{horizon: 1}]\nvary: {rank: [1, 2]}", "only its windows"},
		{"vary: {rank: [1, 2]}", "experiment: a study needs"},
		{"experiment: lorenz64", `nearest: "lorenz63"`},
		{"experiment: {preset: lorenz63, filters: []}", "at least one filter"},
		{"experiment: {preset: lorenz63, filters: [enkf, enkf], events: [{step: 5, set: {filters.1.inflation: 1.1}}]}", "events.0"},
	} {
		_, err := planOrError(t, c.text)
		if refusal := (*param.Error)(nil); !errors.As(err, &refusal) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s\ngave %v, want a refusal with %q", c.text, err, c.want)
		}
	}
}

func TestAPointThatOneFilterRefusesIsLeftOutOpenly(t *testing.T) {
	plan := planOf(t, `{experiment: {preset: advection, filters: [kalman, enkf], reference: none}, vary: {integrator: [euler, tamed-euler]}}`)
	if len(plan.Entries) != 3 || len(plan.Skipped) != 1 || !strings.Contains(plan.Skipped[0], "integrator = tamed-euler") {
		t.Errorf("%d entries, and left out: %q", len(plan.Entries), plan.Skipped)
	}
}

func TestARadiusMeantForTheEnKFLeavesAGlobalLowRankFilterAlone(t *testing.T) {
	for filters, trials := range map[string]int{`enkf, dlr-jmco`: 3, `enkf, "dlr-jmco:radius=1"`: 4, `dlr-jmco`: 2} {
		plan := planOf(t, `{experiment: {preset: lorenz96-classic, filters: [`+filters+`]}, vary: {radius: [2, 4]}}`)
		if len(plan.Trials) != trials {
			t.Errorf("%s: %d trials, want %d", filters, len(plan.Trials), trials)
		}
	}
}

func TestAStudyOfTheLagShowsTheSmoothedError(t *testing.T) {
	for key, want := range map[string]bool{"lag": true, "filters.0.lag": true, "members": false} {
		plan := planOf(t, `{experiment: {preset: lorenz96-classic, filters: [etkf]}, vary: {`+key+`: [2, 4]}}`)
		if slices.Contains(plan.Scores, "rmse_smoothed") != want {
			t.Errorf("along %s the scores are %q", key, plan.Scores)
		}
	}
}

func TestSeparateAxesShareTheirCommonPoint(t *testing.T) {
	plan := planOf(t, `{experiment: {preset: lorenz63, filters: ["dlr-jmco:members=20,rank=2"], reference: none},
		combine: separate, vary: {rank: [1, 2, 3], members: [20, 40]}}`)
	if len(plan.Entries) != 5 || len(plan.Trials) != 4 {
		t.Errorf("%d entries and %d trials, want 5 and 4", len(plan.Entries), len(plan.Trials))
	}
}

func TestSpellingDoesNotMakeAnotherStudy(t *testing.T) {
	respelled := strings.NewReplacer("[1, 2, 3]", `"3, 1.0, 2"`, "0.01,", "1e-2,", "{method: enkf, members: 10}", `"enkf:members=10"`).Replace(small)
	if planOf(t, respelled+"title: Another title").ID != planOf(t, small).ID {
		t.Error("the id depends on spelling")
	}
}

func TestAStudyReadsItsOwnYAML(t *testing.T) {
	for _, name := range []string{"paper-lorenz96", "paper-lyapunov"} {
		s, _ := Builtin(name, Quick)
		want, err := s.Plan(t.Context(), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := planOf(t, string(s.YAML())); got.ID != want.ID || got.Title != want.Title {
			t.Errorf("%s changes when written and read:\n%s", name, s.YAML())
		}
	}
}

func TestEveryBuiltinStudyPlansAtBothSizes(t *testing.T) {
	if files, _ := builtinFiles.ReadDir("builtin"); len(files) != len(BuiltinNames()) {
		t.Errorf("%d files, but %d names", len(files), len(BuiltinNames()))
	}
	for _, name := range BuiltinNames() {
		work := map[Size]float64{}
		for _, size := range []Size{Quick, Full} {
			s, err := Builtin(name, size)
			if err != nil {
				t.Fatal(err)
			}
			plan, err := s.Plan(t.Context(), Options{})
			if err != nil || len(plan.Skipped) > 0 {
				t.Fatalf("%s, %s: %v %v", name, size, err, plan)
			}
			work[size] = plan.Work()
		}
		if !(work[Full] > work[Quick]) {
			t.Errorf("%s: the work is %v", name, work)
		}
	}
}

func TestVersion1StudyFileStillReads(t *testing.T) {
	data, err := os.ReadFile("testdata/v1/study.yaml")
	if err != nil {
		t.Fatal(err)
	}
	doc, err := experiment.Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	full, err := Read(doc, Full)
	if err != nil || full.Seeds != 20 {
		t.Fatalf("the full size is %+v, with error %v", full, err)
	}
	if plan := planOf(t, string(data)); len(plan.Entries) != 6 || plan.Seeds != 2 {
		t.Errorf("%d entries and %d seeds", len(plan.Entries), plan.Seeds)
	}
}

func TestParseShard(t *testing.T) {
	if shard, err := ParseShard("3/8"); err != nil || shard != (Shard{3, 8}) {
		t.Errorf("3/8 gives %v, %v", shard, err)
	}
	for _, text := range []string{"", "3", "0/8", "9/8", "1/0", "a/b", "1/2/3", "-1/2"} {
		if _, err := ParseShard(text); err == nil {
			t.Errorf("%q was taken", text)
		}
	}
}
