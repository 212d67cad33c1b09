package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/table/tabletest"
)

// writeTableExperiment writes a table and its experiment, depth.yaml, into a new working directory.
func writeTableExperiment(t *testing.T, c tabletest.Case) {
	t.Helper()
	t.Chdir(t.TempDir())
	text := fmt.Sprintf("{%s, observations: {file: %s, columns: {%s: depth}, variance: %g}}", tabletest.Model, c.File, c.Column, tabletest.Variance)
	for name, content := range map[string][]byte{c.File: c.Content, "depth.yaml": []byte(text)} {
		if err := os.WriteFile(name, content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestTablesOfEveryKindGiveTheExactFilter(t *testing.T) {
	for _, c := range tabletest.Cases() {
		t.Run(c.File, func(t *testing.T) {
			writeTableExperiment(t, c)
			line := "run depth.yaml --json --out saved"
			if c.Asked != "" && !c.Optional {
				if got := invoke(t, line); got.status == exitOK || !strings.Contains(got.err, "observations."+c.Asked+":") {
					t.Errorf("without %s: %+v", c.Asked, got)
				}
			}
			if c.Asked != "" {
				line += fmt.Sprintf(" --set observations.%s=%s", c.Asked, c.Answer)
			}
			logLikelihood, mean := c.Filtered()
			check := func(line string) (stderr string) {
				var run struct {
					Filters []struct {
						LogLikelihood float64 `json:"log_likelihood"`
						Final         struct{ Mean []float64 }
					}
				}
				got := invoke(t, line)
				if err := json.Unmarshal([]byte(got.out), &run); err != nil {
					t.Fatalf("%s: %+v", line, got)
				}
				if f := run.Filters[0]; math.Abs(f.LogLikelihood-logLikelihood) > 1e-9 || math.Abs(f.Final.Mean[0]-mean) > 1e-9 {
					t.Errorf("%s: got %+v, want %g and %g", line, f, logLikelihood, mean)
				}
				return got.err
			}
			if notes := check(line); !strings.Contains(notes, c.Note) {
				t.Errorf("the notes lack %q:\n%s", c.Note, notes)
			}
			check("run saved/experiment.yaml --json")
		})
	}
}

func TestMissingReplacesTheUsualCodes(t *testing.T) {
	c := tabletest.Case{File: "own.csv", Column: "depth", Content: []byte("day,depth\n0,7\n1,-999\n2,dry\n3,-1\n4,8\n"),
		Times: []float64{0, 1, 4}, Values: []float64{7, -999, 8}}
	writeTableExperiment(t, c)
	want, _ := c.Filtered()
	got := invokeRun(t, "run depth.yaml --set 'observations.missing=[-1, dry]'").Filters[0]["log_likelihood"].(float64)
	if math.Abs(got/want-1) > 1e-9 {
		t.Errorf("the log-likelihood is %g, want %g", got, want)
	}
}
