package export

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/score"
	"github.com/filterscope/filterscope/internal/sim"
)

// ownExperiment resolves YAML with a table as its observations, unless that is empty.
func ownExperiment(t *testing.T, text, table string) *experiment.Experiment {
	t.Helper()
	doc, err := experiment.Parse([]byte(text))
	if err == nil && table != "" {
		err = doc.Set("observations.data", table)
	}
	if err != nil {
		t.Fatal(err)
	}
	e, err := experiment.Resolve(doc, experiment.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// ownRun gives an experiment's results and its exports, by kind.
func ownRun(t *testing.T, e *experiment.Experiment, kinds ...string) ([]sim.Result, map[string]string) {
	t.Helper()
	buffers, exporters := make([]bytes.Buffer, len(kinds)), make([]*CSV, len(kinds))
	for i, kind := range kinds {
		exporters[i], _ = NewCSV(kind, &buffers[i])
	}
	results, err := sim.Run(t.Context(), e, func(s *sim.Simulation) (err error) {
		for _, exporter := range exporters {
			err = errors.Join(err, exporter.Record(s))
		}
		return err
	})
	exports := map[string]string{}
	for i, kind := range kinds {
		err = errors.Join(err, exporters[i].Close())
		exports[kind] = buffers[i].String()
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, result := range results.Filters {
		if result.Status != score.StateOK {
			t.Fatalf("%s: %s", result.Label, result.Failure)
		}
	}
	return results.Filters, exports
}

func ownRecords(t *testing.T, text string) [][]string {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return records
}

// scalarKalman is the textbook filter for one variable, which shares no code with the product.
type scalarKalman struct{ mean, variance, logLikelihood float64 }

func (k *scalarKalman) observe(y, r float64) {
	s := k.variance + r
	k.logLikelihood -= (math.Log(2*math.Pi*s) + (y-k.mean)*(y-k.mean)/s) / 2
	k.mean += k.variance / s * (y - k.mean)
	k.variance *= r / s
}

// relax is the exact law of dx = θ(μ − x)dt + σ dW over a span of time.
func (k *scalarKalman) relax(theta, mu, sigma, span float64) {
	decay := math.Exp(-theta * span)
	k.mean = mu + (k.mean-mu)*decay
	k.variance = k.variance*decay*decay + sigma*sigma*(1-decay*decay)/(2*theta)
}

func checkWithin(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %.12g, want %.12g", what, got, want)
	}
}

func TestRandomWalksOnARaggedTableMatchTheTextbook(t *testing.T) {
	source := rand.New(rand.NewPCG(7, 7))
	growth := []float64{4, 0.25}
	want := []scalarKalman{{mean: 1, variance: 1e4}, {mean: -2, variance: 9}}
	columns := []struct {
		variable int
		variance float64
	}{{1, 0.5}, {0, 3}, {0, 7}}
	var rows []string
	for i, now := 0, 1871.3; i < 200; i++ {
		if i > 0 {
			span := 1.5 * source.ExpFloat64() // some rows share a step, and some are many steps apart
			now += span
			for v := range want {
				want[v].variance += growth[v] * span
			}
		}
		row := fmt.Sprint(now)
		for _, column := range columns {
			cell := []string{"", "NA", "NaN"}[i%3]
			if source.Float64() < 0.6 {
				y := 10 + 3*source.NormFloat64()
				want[column.variable].observe(y, column.variance)
				cell = fmt.Sprint(y)
			}
			row += "," + cell
		}
		rows = append(rows, row)
	}
	source.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })

	results, _ := ownRun(t, ownExperiment(t, `
model: {name: equations, variables: [a, b], params: {q: 4}, drift: {a: "0", b: "0"}, noise: {a: sqrt(q), b: 1/2}}
integrator: euler
dt: 1
forecast: 2.5
prior: {mean: [1, -2], variance: [1e4, 9]}
observations: {columns: {gauge: b, left: a, right: a}, variance: 7, variances: {gauge: 0.5, left: 3}}
filters: [kalman, ekf, "dlr-kbf:rank=2"]`, "year,gauge,left,right\n"+strings.Join(rows, "\n")))
	for _, result := range results {
		if result.RMSE != nil {
			t.Errorf("%s has an error without a truth", result.Label)
		}
		checkWithin(t, result.Label+" log-likelihood", *result.LogLikelihood, want[0].logLikelihood+want[1].logLikelihood, 1e-9)
		for v, k := range want {
			checkWithin(t, result.Label+" mean", result.Final.Mean[v], k.mean, 1e-9)
			checkWithin(t, result.Label+" variance", result.Final.Variance[v], k.variance+2.5*growth[v], 1e-9)
		}
	}
}

func TestDatedTableConvergesToTheExactSolution(t *testing.T) {
	const table = "Date;Level\n28.02.2024 06:00;1,5\n29.02.2024 13:30;2,5\n01.03.2024 00:07;\n03.03.2024 18:00;-0,5\n"
	want := scalarKalman{variance: 2}
	for _, row := range [][2]float64{{0, 1.5}, {1 + 7.5/24, 2.5}, {3 + 4.5/24, -0.5}} {
		want.relax(0.5, 1, 0.8, row[0])
		want.observe(row[1], 0.3)
	}
	want.relax(0.5, 1, 0.8, 1)

	// The noise enters at first order, so a tenth of the step must leave about a tenth of the error.
	for _, dt := range []float64{0.013, 0.0013} {
		results, exports := ownRun(t, ownExperiment(t, fmt.Sprintf(`
model: {name: equations, variables: [level], drift: {level: (1 - level)/2}, noise: {level: "0.8"}}
dt: %g
forecast: 1
prior: {mean: 0, variance: 2}
observations: {time_unit: day, variance: 0.3}
filters: [kalman]`, dt), table), "estimates")
		checkWithin(t, "log-likelihood", *results[0].LogLikelihood, want.logLikelihood, dt)
		checkWithin(t, "mean", results[0].Final.Mean[0], want.mean, dt)
		checkWithin(t, "variance", results[0].Final.Variance[0], want.variance, dt)
		records := ownRecords(t, exports["estimates"])
		last := records[len(records)-1]
		if !strings.HasPrefix(last[2], "2024-03-04T18:00") || last[4] != strconv.FormatFloat(results[0].Final.Mean[0], 'g', -1, 64) {
			t.Errorf("the export ends with %q", last)
		}
	}
}

func TestEquationsSeeTheTablesOwnTime(t *testing.T) {
	results, _ := ownRun(t, ownExperiment(t, `
model: {name: equations, variables: [x], drift: {x: 3*t^2}}
dt: 0.7
prior: {mean: 1000, variance: 0}
filters: [kalman]`, "t,x\n10,0\n11.5,0\n13,0\n"))
	checkWithin(t, "x(13)", results[0].Final.Mean[0], 13*13*13, 1e-13)
}

func TestADatedTableSurvivesSavingAndExporting(t *testing.T) {
	const walk = `{model: {variables: [x], drift: {x: "0"}, noise: {x: "1"}}, observations: {time_unit: day, variance: 1}, filters: ["kalman:label=truth"]}`
	e := ownExperiment(t, walk, "\tx\n2020-03-01\t1\n2020-03-03 06:00\t2\n") // as pandas writes an index without a name
	want, exports := ownRun(t, e, "observations")
	if !strings.Contains(exports["observations"], "2020-03-03T06:00:00,2") || want[0].Label != "truth (2)" {
		t.Errorf("%s exports\n%s", want[0].Label, exports["observations"])
	}
	for name, again := range map[string]*experiment.Experiment{"saved": ownExperiment(t, string(e.YAML()), ""), "exported": ownExperiment(t, walk, exports["observations"])} {
		got, _ := ownRun(t, again)
		checkWithin(t, name, *got[0].LogLikelihood, *want[0].LogLikelihood, 0)
	}
}

func TestAMonthlyMapKeepsItsRowsDates(t *testing.T) {
	e := ownExperiment(t, `{model: {variables: [x], next: {x: x}, noise: {x: 1}}, observations: {time_unit: month, variance: 1}, filters: ["kalman:lag=all"]}`,
		"date,x\n2020-01,1\n2020-02,2\n2020-03,1\n")
	_, exports := ownRun(t, e, "observations", "estimates", "smoothed")
	for kind, text := range exports {
		if !strings.Contains(text, "2020-02-01,") {
			t.Errorf("%s lacks February:\n%s", kind, text)
		}
	}
}

func TestExportedObservationsReadBackToTheSameEstimates(t *testing.T) {
	for name, twin := range map[string]string{
		"typed, with an unknown": `{preset: lorenz63-parameter, duration: 2.05, burn_in: 0, filters: ["enkf:members=20", "pf:members=50", ekf]}`,
		"dropout and a gap":      `{preset: lorenz63-classic, duration: 3, burn_in: 0, observations: {dropout: 0.4, gaps: [[1, 2]]}, filters: [etkf, "dlr-jmco:rank=2"]}`,
		"continuous":             `{preset: lorenz63, duration: 0.5, burn_in: 0, filters: ["dlr-pf:members=50,rank=2"], reference: none}`,
		"moving sensors":         `{preset: lorenz96-classic, duration: 1, burn_in: 0, observations: {count: 7, speed: 9}, filters: ["letkf:members=8"]}`,
	} {
		t.Run(name, func(t *testing.T) {
			want, exports := ownRun(t, ownExperiment(t, twin, ""), "observations", "estimates")
			got, again := ownRun(t, ownExperiment(t, twin, exports["observations"]), "estimates")
			estimates := slices.DeleteFunc(ownRecords(t, exports["estimates"]), func(record []string) bool { return record[2] == "truth" })
			if !slices.EqualFunc(ownRecords(t, again["estimates"]), estimates, slices.Equal) {
				t.Error("the estimates differ")
			}
			for i := range want {
				checkWithin(t, want[i].Label+" log-likelihood", *got[i].LogLikelihood, *want[i].LogLikelihood, 0)
			}
		})
	}
}

func TestUsersTextStaysTextInExports(t *testing.T) {
	const text = `
model: {name: equations, variables: [x], drift: {x: "0"}}
dt: 1
observations: {time: "@t", columns: {"=1+1": x}}
filters: [{method: kalman, lag: all, label: "=SUM(A1:A9)"}, {method: ekf, label: '-2;+3 "b", c'}]`
	want, exports := ownRun(t, ownExperiment(t, text, "@t,=1+1\n0,-1\n1,2\n"), Tables...)
	for kind, export := range exports {
		guarded := 0
		for _, cell := range slices.Concat(ownRecords(t, export)...) {
			guarded += strings.Count(cell, "'")
			if _, err := strconv.ParseFloat(cell, 64); err == nil {
				continue
			}
			for part := range strings.SplitSeq(cell, ";") {
				if strings.IndexAny(part, "=+-@") == 0 {
					t.Errorf("%s has the formula %q", kind, cell)
				}
			}
		}
		if guarded == 0 {
			t.Errorf("%s has none of the user's text", kind)
		}
	}
	got, _ := ownRun(t, ownExperiment(t, text, exports["observations"]))
	checkWithin(t, "the mean from guarded headers", got[0].Final.Mean[0], want[0].Final.Mean[0], 0)
}

func TestPondExampleFindsItsYearlyMean(t *testing.T) {
	dir := filepath.Join("..", "..", "examples", "own-data")
	text, err := os.ReadFile(filepath.Join(dir, "pond.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	doc, err := experiment.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	e, err := experiment.Resolve(doc, experiment.Options{Files: true, Dir: dir})
	if err != nil {
		t.Fatal(err)
	}
	results, _ := ownRun(t, e)
	if mean, sd := results[0].Final.Mean[1], math.Sqrt(results[0].Final.Variance[1]); sd > 0.3 || math.Abs(mean-11) > 3*sd {
		t.Errorf("level = %.2f ± %.2f, and the data were made with 11", mean, sd)
	}
}

func TestFiltersLearnAnUnknownParameter(t *testing.T) {
	results, _ := ownRun(t, ownExperiment(t, `{preset: lorenz63-parameter, duration: 20}`, ""))
	for _, result := range results {
		if mean, sd := result.Final.Mean[3], math.Sqrt(result.Final.Variance[3]); sd > 1 || math.Abs(mean-28) > 3*sd {
			t.Errorf("%s: rho = %.2f ± %.2f, from a guess of 22 ± 5; the truth has 28", result.Label, mean, sd)
		}
	}
}

func TestParticleFilterWinsTheDoubleWell(t *testing.T) {
	if testing.Short() {
		t.Skip("runs many cycles")
	}
	for seed := 1; seed <= 3; seed++ {
		e := ownExperiment(t, fmt.Sprintf(`{preset: double-well, duration: 300, seed: %d}`, seed), "")
		results, _ := ownRun(t, e)
		pf := results[slices.IndexFunc(results, func(r sim.Result) bool { return r.Method == "pf" })]
		for _, other := range results {
			if other.Method != "pf" && (*other.RMSE <= *pf.RMSE || *other.LogLikelihood >= *pf.LogLikelihood) {
				t.Errorf("seed %d: %s scores %.3f and %.0f, the particle filter %.3f and %.0f", seed, other.Label, *other.RMSE, *other.LogLikelihood, *pf.RMSE, *pf.LogLikelihood)
			}
		}
	}
}
