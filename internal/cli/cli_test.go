package cli

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/google/shlex"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/sim"
)

type reply struct {
	status   int
	out, err string
}

// invoke runs a command line as a shell would split it.
func invoke(t *testing.T, line string) reply {
	t.Helper()
	args, err := shlex.Split(line)
	if err != nil {
		t.Fatal(err)
	}
	var out, errs bytes.Buffer
	return reply{execute(t.Context(), &console{out: &out, err: &errs}, args), out.String(), errs.String()}
}

type printedRun struct {
	Experiment map[string]any
	Filters    []map[string]any
}

// invokeRun returns what a run prints as JSON, less the seconds.
func invokeRun(t *testing.T, line string) printedRun {
	t.Helper()
	var run printedRun
	if got := invoke(t, line+" --json"); got.status != exitOK || json.Unmarshal([]byte(got.out), &run) != nil {
		t.Fatalf("%s: %+v", line, got)
	}
	for _, filter := range run.Filters {
		if seconds, _ := filter["seconds"].(float64); seconds <= 0 {
			t.Errorf("%s: seconds is %v", line, filter["seconds"])
		}
		delete(filter, "seconds")
	}
	return run
}

func TestRunPrintsThePromisedJSON(t *testing.T) {
	run := invokeRun(t, "run lorenz63 --seed 7 --set duration=3 --filter dlr-jmco:members=20,rank=2 --filter free --set filters.1.members=9")
	if len(run.Filters) != 2 || run.Experiment["seed"] != 7.0 || run.Experiment["filters"].([]any)[1].(map[string]any)["members"] != 9.0 {
		t.Fatalf("the flags were not followed: %v", run.Experiment)
	}
	first := run.Filters[0]
	for key, want := range map[string]any{
		"label": "", "method": "", "status": "", "rmse": 0.0, "rmse_analysis": 0.0, "spread": 0.0, "log_likelihood": 0.0,
		"mean_error": nil, "cov_error": nil, "final": map[string]any{},
	} {
		if value, present := first[key]; !present || reflect.TypeOf(value) != reflect.TypeOf(want) {
			t.Errorf("%s is %v", key, value)
		}
	}
	if final := first["final"].(map[string]any); len(final["mean"].([]any)) != 3 || len(final["variance"].([]any)) != 3 {
		t.Errorf("final is %v", final)
	}
}

func TestRunPrintsAnAlignedTable(t *testing.T) {
	got := invoke(t, "run lorenz96-classic --set duration=10 --set burn_in=1 --set observations.count=1 --filter enkf:label=Größe --filter enkf:inflation=10 --reference etkf")
	table, failure, _ := strings.Cut(got.out, "\n\n")
	lines := strings.Split(table, "\n")
	if got.status != exitOK || got.err != "" || len(lines) != 4 || !strings.Contains(lines[0], "cov_error") || !strings.Contains(failure, "failed at t = ") {
		t.Fatalf("%+v", got)
	}
	for _, line := range lines {
		if utf8.RuneCountInString(line) != len(lines[0]) {
			t.Errorf("not aligned:\n%s", table)
		}
	}
}

func TestBadInputGetsOneLineAndStatus2(t *testing.T) {
	t.Chdir(t.TempDir())
	for line, want := range map[string]string{
		"rnu":                                        `unknown command "rnu" (nearest: "run")`,
		"run":                                        "name a preset",
		"run advektion":                              `(nearest: "advection")`,
		"run missing.yaml":                           `cannot read "missing.yaml"`,
		"run .":                                      `cannot read "."`,
		"run lorenz63 extra":                         `unexpected argument "extra"`,
		"run lorenz63 --jsno":                        `(nearest: "--json")`,
		"run lorenz63 --seed":                        "--seed",
		"run lorenz63 --seed one":                    `seed: "one" is not allowed`,
		"run lorenz63 --set dt":                      "is not KEY=VALUE",
		"run lorenz63 --set prior.rnak=2":            `(nearest: "rank")`,
		"run lorenz63 --set filters=[]":              "no filter to score",
		"run lorenz63 --filter enfk":                 `(nearest: "enkf")`,
		"run lorenz63 --filter enkf:100":             "is not key=value",
		"run lorenz63 --filter enkf:rank=2":          `unknown key "rank"`,
		"run lorenz63 --filter enkf:members=1e9":     "--max-memory",
		"run lorenz63 --max-memory lots":             "512MB",
		"run lorenz96 --filter dlr-kbf":              "needs a linear model",
		"lyapunov lorenz63 --horizon 0":              "horizon",
		"lyapunov qg --count 2000 --max-memory 50MB": "--max-memory",
		"help rnu":                                   "unknown command",
	} {
		if got := invoke(t, line); got.status != exitBadInput || got.out != "" || !strings.Contains(got.err, want) || strings.Count(got.err, "\n") != 1 {
			t.Errorf("%s: got %+v, want %s", line, got, want)
		}
	}
	if got := invoke(t, "run lorenz63 --set integrator=euler --set dt=0.5"); got.status != exitFault || !strings.Contains(got.err, "the truth blew up") {
		t.Errorf("%+v", got)
	}
}

func TestOutHoldsTheRun(t *testing.T) {
	t.Chdir(t.TempDir())
	const line = "run lorenz63 --set duration=1 --set burn_in=0 --filter 'enkf:label==1+1' --out "
	run := invokeRun(t, line+"first")
	if again := invokeRun(t, "run first/experiment.yaml --out first"); !reflect.DeepEqual(again, run) {
		t.Error("the saved experiment gives other results")
	}
	series, _ := os.ReadFile("first/series.csv")
	rows, err := csv.NewReader(bytes.NewReader(series)).ReadAll()
	if err != nil || len(rows) != 102 || rows[0][3] != "rmse" || rows[8][1] != "0.07" || rows[1][2] != "'=1+1" {
		t.Fatalf("%v:\n%.300s", err, series)
	}
	sum := 0.0
	for _, row := range rows[2:] {
		rmse, _ := strconv.ParseFloat(row[3], 64)
		sum += rmse
	}
	if want := run.Filters[0]["rmse"].(float64); math.Abs(sum/100-want) > 1e-12 {
		t.Errorf("the series averages %g, and the score is %g", sum/100, want)
	}

	// A run on a table takes the table along.
	onTable := invokeRun(t, "run first/experiment.yaml --set observations.file=first/observations.csv --out second")
	if err := os.RemoveAll("first"); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(invokeRun(t, "run second/experiment.yaml").Filters, onTable.Filters) || !reflect.DeepEqual(onTable.Filters[0]["final"], run.Filters[0]["final"]) {
		t.Error("the exported observations give other estimates")
	}
}

func TestOutLosesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("observations.csv", []byte("mine"), 0o666); err != nil {
		t.Fatal(err)
	}
	got := invoke(t, "run lorenz63 --out .")
	if kept, _ := os.ReadFile("observations.csv"); got.status != exitBadInput || string(kept) != "mine" {
		t.Errorf("a user's own file: %+v", got)
	}

	invokeRun(t, "run lorenz63 --set duration=3 --out earlier")
	const table = "t,x\n0,1\n1,2\n"
	for name, command := range map[string]string{
		"results.json":     "run lorenz63 --out .",
		"earlier/data.csv": "run ornstein-uhlenbeck --set observations.file=earlier/data.csv --out earlier",
	} {
		if err := os.WriteFile(name, []byte(table), 0o666); err != nil {
			t.Fatal(err)
		}
		if got := invoke(t, command); got.status != exitBadInput || !strings.Contains(got.err, filepath.Base(name)) {
			t.Errorf("a user's own %s: %+v", name, got)
		}
	}
	before, _ := os.ReadFile("earlier/series.csv")
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	status := execute(interrupted, &console{out: new(bytes.Buffer), err: new(bytes.Buffer)}, []string{"run", "lorenz96", "--out", "earlier"})
	after, _ := os.ReadFile("earlier/series.csv")
	if left, _ := filepath.Glob("earlier/.*"); status != exitFault || !bytes.Equal(before, after) || len(left) > 0 {
		t.Errorf("an interrupted run gave status %d, and left %v", status, left)
	}
}

func TestCopiedCommandGivesTheSameExperiment(t *testing.T) {
	for _, text := range []string{
		"preset: lorenz96\nseed: 4\nprior: {mean: [1, 2]}\nreference: pf\nfilters: [{method: enkf, label: \"It's 5\", inflation: 1.1}]",
		"preset: advection\nreference: none\nobservations: {indices: [3], gaps: [1, 2]}\nfilters: [{method: kalman, label: 'a, b'}]",
		"preset: lorenz63\nmodel: {filter_params: {rho: 30}}\nevents: [{step: 2, set: {observations.every: 3}}]",
		"preset: lorenz63-classic\nmodel: lorenz96\nobservations: {speed: 2}",
	} {
		doc, _ := experiment.Parse([]byte(text + "\nduration: 0.1"))
		e, err := experiment.Resolve(doc, experiment.Options{})
		if err != nil {
			t.Fatal(err)
		}
		got, _ := json.Marshal(invokeRun(t, strings.TrimPrefix(e.Command(), "filterscope ")).Experiment)
		if want, _ := json.Marshal(e.Document()); !bytes.Equal(got, want) {
			t.Errorf("%s gives\n%s, want\n%s", e.Command(), got, want)
		}
	}
}

func TestLyapunovGivesThePublishedSpectrum(t *testing.T) {
	var got sim.Spectrum
	if err := json.Unmarshal([]byte(invoke(t, "lyapunov lorenz63 --json").out), &got); err != nil {
		t.Fatal(err)
	}
	for i, want := range []float64{0.906, 0, -14.57} {
		if math.Abs(got.Exponents[i]-want) > 0.03 || math.Abs(*got.KaplanYorke-2.06) > 0.01 {
			t.Errorf("got %v with dimension %g", got.Exponents, *got.KaplanYorke)
		}
	}
	if out := invoke(t, "lyapunov lorenz63 --count 1 --spin-up 0 --horizon 50").out; !strings.Contains(out, "over 1;") || !strings.Contains(out, "over 50 units") {
		t.Errorf("with too few exponents for a dimension:\n%s", out)
	}
}

func TestListAndHelpNameEverything(t *testing.T) {
	list, names := invoke(t, "list").out, experiment.PresetNames()
	for _, method := range filters.All {
		names = append(names, method.Name)
	}
	for _, name := range names {
		if !strings.Contains(list, "\n  "+name+" ") {
			t.Errorf("list lacks %s", name)
		}
	}
	for _, cmd := range commands() {
		if !strings.Contains(invoke(t, "--help").out, cmd.summary) || !strings.Contains(invoke(t, cmd.name+" -h").out, "Usage: filterscope "+cmd.name) {
			t.Errorf("no help for %s", cmd.name)
		}
	}
	if got := invoke(t, "version").out; got != "filterscope "+version+"\n" {
		t.Errorf("version prints %q", got)
	}
}

func TestProgressBarStaysOnOneLine(t *testing.T) {
	var screen bytes.Buffer
	bar := &progressBar{out: &screen, label: "Running", width: 40, last: time.Time{}}
	bar.show(0.5, strings.Repeat("long ", 20))
	line := screen.String()
	if utf8.RuneCountInString(line) != 40 || strings.Count(line, "█") != 12 || !strings.Contains(line, "50%") {
		t.Errorf("drew %q", line)
	}
	bar.clear()
	if strings.TrimSpace(strings.TrimPrefix(screen.String(), line)) != "" || screen.String() == line {
		t.Errorf("cleared with %q", screen.String())
	}
}
