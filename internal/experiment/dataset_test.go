package experiment

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/param"
)

func TestFilesAreReadOnlyWhereAllowed(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "mine.csv"), []byte("t,x\n0,1\n1,2\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	resolve := func(text string, options Options) (*Experiment, error) {
		doc, err := Parse([]byte(text))
		if err != nil {
			t.Fatal(err)
		}
		return Resolve(doc, options)
	}
	const named = `{preset: ornstein-uhlenbeck, observations: {file: mine.csv}}`
	e, err := resolve(named, Options{Files: true, Dir: dir})
	if err != nil || e.HasTruth() {
		t.Fatalf("the table beside the experiment was not read: %v", err)
	}
	if _, err := Resolve(e.Document(), Options{}); err != nil {
		t.Errorf("a saved experiment should carry its table: %v", err)
	}
	for _, text := range []string{
		named,
		fmt.Sprintf(`{preset: ornstein-uhlenbeck, observations: {file: %q}}`, filepath.Join(dir, "mine.csv")),
		`{preset: ornstein-uhlenbeck, events: [{step: 1, set: {observations.file: mine.csv}}]}`,
	} {
		_, err := resolve(text, Options{Dir: dir})
		if refusal, ok := errors.AsType[*param.Error](err); !ok || !strings.Contains(refusal.Error(), "observations.file") {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func TestAssumptionsAboutATableAreNoted(t *testing.T) {
	const model = `model: {name: equations, variables: [x], drift: {x: "0"}}`
	for observations, want := range map[string]string{
		"{variance: 2}":                   "",
		"{variances: {x: 2}}":             "",
		"{variance: 2, mode: continuous}": "Observations are continuous",
		"{variance: 2, dropout: 0.5}":     "observations.dropout does not apply",
		"{}":                              `No error variance is given for column "x"`,
		"{variance: 2, time_unit: hour}":  `The times are numbers, such as "44927" in row 2`, // a spreadsheet's serial dates
	} {
		notes := strings.Join(tableExperiment(t, model+"\nobservations: "+observations, "date,x\n44927,1\n44928,2\n").Notes(), " ")
		notes = strings.TrimSpace(strings.TrimPrefix(notes, `Times are taken from column "date".`))
		if !strings.HasPrefix(notes, want) || want == "" && notes != "" {
			t.Errorf("%s: the notes are %q", observations, notes)
		}
	}
}

// tableExperiment resolves YAML with a table as its observations, unless that is empty.
func tableExperiment(t *testing.T, text, table string) *Experiment {
	t.Helper()
	doc, err := Parse([]byte(text))
	if err == nil && table != "" {
		err = doc.Set("observations.data", table)
	}
	if err != nil {
		t.Fatal(err)
	}
	e, err := Resolve(doc, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestAVastNumberOfStepsIsNoted(t *testing.T) {
	const experiment = `{model: {name: equations, variables: [x], drift: {x: "0"}}, dt: 1, observations: {variance: 1, time_unit: %s}}`
	for unit, noted := range map[string]bool{"second": true, "day": false} {
		notes := strings.Join(tableExperiment(t, fmt.Sprintf(experiment, unit), "date,x\n2020-01-01,1\n2021-01-01,2\n").Notes(), " ")
		if strings.Contains(notes, "3.16e+07 steps for 2 rows") != noted {
			t.Errorf("%s: the notes are %q", unit, notes)
		}
	}
}
