package api

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/sim/live"
)

var experimentPosts = []string{"POST /api/resolve", "POST /api/export/series", "POST /api/lyapunov", "POST /api/trajectory?variables=0"}

func startText(description string) string {
	text, _ := json.Marshal(description)
	return `"type":"start","experiment":` + string(text)
}

func TestEveryPresetInTheCatalogIsWithinTheDefaultLimits(t *testing.T) {
	s := openSite(t, Options{})
	var catalog struct {
		Presets []struct{ Experiment json.RawMessage }
	}
	s.decode(s.request("GET /api/catalog", ""), &catalog)
	if len(catalog.Presets) != len(experiment.Presets()) {
		t.Fatalf("%d presets", len(catalog.Presets))
	}
	for _, preset := range catalog.Presets {
		var first, second struct{ YAML, Command string }
		s.decode(s.request("POST /api/resolve", string(preset.Experiment)), &first)
		s.decode(s.request("POST /api/resolve", first.YAML), &second)
		if first != second || !strings.HasPrefix(first.Command, "filterscope run ") {
			t.Errorf("%+v came back as %+v", first, second)
		}
	}
}

func TestOversizedExperimentsAreRefusedAtEveryDoor(t *testing.T) {
	s := openSite(t, Options{Limits: Limits{Live: live.Limits{Run: experiment.Limits{StepFlops: 1e6}}}})
	aliases := "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1]\n"
	for i := range 9 {
		aliases += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d, ", i), 9))
	}
	v := s.start(lightRun)
	for _, c := range []struct {
		experiment, code string
		words            []string
	}{
		{"{preset: lorenz63, filters: [{method: enkf, members: 1000000000}]}", "limit", []string{"filters.0.members", "limit is 1 GB", "--max-memory"}},
		{"{preset: lorenz96, model: {params: {size: 1000000}}}", "limit", []string{"limit is 1 GB", "--max-memory"}},
		{"{preset: lorenz63, filters: [{method: enkf, members: 100000}]}", "limit", []string{"limit is 1e+06", "--max-work"}},
		{"{preset: lorenz63, filters: [" + strings.Repeat("{method: free}, ", 9) + "]}", "limit", []string{"8", "--max-filters"}},
		{"{preset: lorenz63, dt: 0}", "invalid", []string{"dt: "}},
		{"{preset: lorenz63, dt: .nan}", "invalid", []string{"dt: "}},
		{"a: " + strings.Repeat("[", 50000), "invalid", []string{"20 levels"}},
		{aliases, "invalid", []string{"alias"}},
	} {
		v.refused(startText(c.experiment), c.code, c.words...)
		status := map[string]int{"limit": http.StatusUnprocessableEntity, "invalid": http.StatusBadRequest}[c.code]
		for _, route := range experimentPosts {
			s.refused(s.request(route, c.experiment), status, c.words...)
		}
	}
	v.playTo(v.step() + 5)
	if v.Config.Epoch != 1 {
		t.Error("a refused experiment replaced the run")
	}
}

func TestRequestsOverALimitNameItAndItsFlag(t *testing.T) {
	s := openSite(t, Options{Limits: Limits{MessageBytes: 1024, ExportBytes: 2048}})
	for _, route := range append(experimentPosts, "POST /api/tables", "POST /api/equations") {
		s.refused(s.request(route, strings.Repeat("#", 1025)), http.StatusRequestEntityTooLarge, "limit of 1 kB", "--max-message")
	}
	s.refused(s.request("POST /api/export/series", lightRun), http.StatusUnprocessableEntity, "limit of 2 kB", "--max-export")

	s = openSite(t, Options{Limits: Limits{RequestTime: time.Nanosecond}})
	for _, route := range experimentPosts[1:] {
		s.refused(s.request(route, lightRun), http.StatusUnprocessableEntity, "limit of 1ns", "--max-request-time")
	}
	s = openSite(t, Options{Limits: Limits{Live: live.Limits{TotalBytes: 1 << 20}}})
	s.refused(s.request("POST /api/export/series", lightRun), http.StatusUnprocessableEntity, "1 MB", "--max-total-memory")
	s.connect().refused(startText(lightRun), "limit", "1 MB", "--max-total-memory")
}

func TestVisitorsExperimentNeverReadsAFile(t *testing.T) {
	s, path := openSite(t, Options{}), filepath.Join(t.TempDir(), "levels.csv")
	s.must(os.WriteFile(path, []byte("t,x\n0,2\n1,3\n"), 0o666))
	onFile := func(path string) string {
		return fmt.Sprintf(`{model: {name: equations, variables: [x], drift: {x: "0"}, noise: {x: "1"}}, integrator: euler, dt: 1,
			prior: {mean: 0, variance: 1}, filters: [{method: kalman}], observations: {file: %q, time: t, columns: {x: x}, variance: 1}}`, path)
	}
	document, err := experiment.Parse([]byte(onFile(path)))
	s.must(err)
	_, err = experiment.Resolve(document, experiment.Options{Files: true}) // as the command line would
	s.must(err)
	for _, route := range experimentPosts {
		there, missing := s.request(route, onFile(path)), s.request(route, onFile(path+"x"))
		s.refused(there, http.StatusBadRequest, "observations.file")
		if there.body != strings.ReplaceAll(missing.body, ".csvx", ".csv") {
			t.Errorf("the answer shows whether the file exists: %s and %s", there.body, missing.body)
		}
	}
	v := s.start(lightRun)
	v.refused(startText(onFile(path)), "invalid", "observations.file")
	v.refused(fmt.Sprintf(`"type":"set","changes":{"observations.file":%q}`, path), "invalid", "observations.file")
}

func TestExportAndTrajectoryAgreeWithTheLiveRun(t *testing.T) {
	s := openSite(t, Options{})
	v := s.connect()
	v.do(`"type":"start","paused":true,"experiment":%s`, lightRun)
	v.do(`"type":"seek","step":100`)
	v.playTo(100)
	near := func(got, want float64) bool { return math.Abs(got-want) <= 1e-5*math.Abs(want) }

	rows, err := csv.NewReader(strings.NewReader(s.request("POST /api/export/series?steps=100", lightRun).body)).ReadAll()
	s.must(err)
	rmse := math.NaN()
	for i, name := range rows[0] {
		if name == "rmse" {
			rmse, _ = strconv.ParseFloat(rows[len(rows)-1][i], 64)
		}
	}
	if want := v.Recent.Column("0.rmse")[100]; !near(rmse, want) {
		t.Errorf("the export ends with %v under %v, want an RMSE of %v", rows[len(rows)-1], rows[0], want)
	}

	var trajectory struct{ Values []float64 }
	s.decode(s.request("POST /api/trajectory?variables=2,0&time=1&points=10", lightRun), &trajectory)
	if got := trajectory.Values; len(got) != 20 || !near(got[0], v.Recent.Column("truth.2")[10]) || !near(got[19], v.Recent.Column("truth.0")[100]) {
		t.Errorf("trajectory %v", got)
	}
	s.refused(s.request("POST /api/export/serie", lightRun), http.StatusBadRequest, `"series"`)
	s.refused(s.request("POST /api/export/series?steps=-1", lightRun), http.StatusBadRequest, "steps: ")
	s.refused(s.request("POST /api/trajectory?variables=3", lightRun), http.StatusBadRequest, "variables: ")
}

func TestSpectrumSumsToTheDivergenceAndIsComputedOnce(t *testing.T) {
	s := openSite(t, Options{})
	var spectrum struct{ Exponents []float64 }
	first := s.request("POST /api/lyapunov", lightRun)
	s.decode(first, &spectrum)
	if e := spectrum.Exponents; len(e) != 3 || math.Abs(e[0]+e[1]+e[2]+10+1+8.0/3) > 0.01 {
		t.Errorf("exponents %v", e)
	}
	for range cap(s.server.spectra) {
		s.must(s.server.spectra.enter(t.Context())) // nothing more can be computed
	}
	if again := s.request("POST /api/lyapunov", lightRun); again.body != first.body {
		t.Errorf("asked again: %s", again.body)
	}
}

func TestRequestCutShortByTheServersEndMayBeTriedAgain(t *testing.T) {
	s := openSite(t, Options{})
	s.server.Close()
	s.refused(s.request("POST /api/export/observations?steps=2000000000", lightRun), http.StatusServiceUnavailable, "stopping")
}
