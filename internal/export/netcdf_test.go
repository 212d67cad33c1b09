package export

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/simtest"
	"github.com/filterscope/filterscope/internal/testtool"
)

var netCDFRuns = map[string]string{
	"point": `{preset: lorenz63-parameter, duration: 0.5, burn_in: 0, filters: ["enkf:members=9,label=é 1.10", "pf:members=20"]}`,
	"grid":  `{preset: qg, model: {params: {side: 16}}, duration: 0.345, burn_in: 0, filters: ["enkf:members=4"], reference: none}`,
	"changing": `{preset: lorenz96-classic, duration: 2, burn_in: 0, filters: ["etkf:members=5"], observations: {count: 5, dropout: 0.3, every: 2},
		events: [{step: 6, set: {observations.every: 7}}, {step: 21, set: {observations.count: 8, observations.every: 3}}]}`,
	"bare":   `{preset: advection, duration: 0.02, filters: [], reference: none, observations: {mode: none}}`,
	"failed": `{model: {variables: [x], drift: {x: x^3}}, prior: {mean: 0, variance: 9}, dt: 1, filters: [enkf], observations: {data: "t,x\n0,\n9,1\n"}}`,
	"dated": `{model: {variables: [x], drift: {x: "0"}, noise: {x: 1}}, dt: 0.5, forecast: 1, filters: [kalman], observations: {time_unit: month, variance: 1,
		columns: {a: x, b: x}, data: "date,a,b\n1950-01-31 06:00,1,2\n1950-03-01 00:00,,3\n1950-07-04 12:30,4,\n"}}`,
}

// writeRuns writes every kind of file for each of netCDFRuns, in a folder of its name.
func writeRuns(t *testing.T) string {
	root := t.TempDir()
	for name, text := range netCDFRuns {
		os.Mkdir(filepath.Join(root, name), 0o777)
		for _, kind := range append(slices.Clip(Tables), NetCDF) {
			file, _ := Lookup(kind)
			out := Buffer{Limit: 1e8}
			recorder := file.Recorder(&out, simtest.Experiment(t, text).Steps())
			simtest.Results(t, text, recorder.Record)
			if err := errors.Join(recorder.Close(), os.WriteFile(filepath.Join(root, name, file.Name), out.Bytes, 0o666)); err != nil {
				t.Fatal(name, err)
			}
		}
	}
	return root
}

func TestNcdumpReadsTheRun(t *testing.T) {
	ncdump, root := testtool.Find(t, "ncdump"), writeRuns(t)
	for name, lines := range map[string][]string{
		"point":    {"double estimate(time, filter, variable)", `:_Format = "64-bit offset"`},
		"grid":     {"time = UNLIMITED ; // (4 currently)", "double truth(time, layer, y, x)", "observation_time = 23", `y:axis = "Y"`},
		"changing": {"double spread(time, filter, x)", "observation_time = 12"},
		"bare":     {"double truth(time, x)"},
		"failed":   {"  _ ;"},
		"dated":    {`time:units = "seconds since 1950-01-31 06:00:00"`, "1, 2,\n  _, 3,\n  4, _ ;"},
	} {
		dump, err := exec.Command(ncdump, "-s", filepath.Join(root, name, "run.nc")).CombinedOutput()
		for _, line := range lines {
			if err != nil || !strings.Contains(string(dump), line) {
				t.Errorf("%s lacks %q: %v\n%.1500s", name, line, err, dump)
			}
		}
	}
}

func TestXarrayFindsWhatTheTablesHold(t *testing.T) {
	python := testtool.Python(t, "xarray", "netCDF4")
	if out, err := exec.Command(python, "testdata/compare_netcdf.py", writeRuns(t)).CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestNetCDFIsWholeWhereverTheRunIsCut(t *testing.T) {
	file, _ := Lookup(NetCDF)
	for _, name := range []string{"changing", "dated"} {
		for steps := range min(simtest.Experiment(t, netCDFRuns[name]).Steps(), 25) + 1 {
			s, recorder := simtest.Start(t, netCDFRuns[name]), file.Recorder(&Buffer{Limit: 1e7}, steps)
			if err := errors.Join(recordTo(t, s, recorder, steps), recorder.Close()); err != nil {
				t.Errorf("%s, cut at step %d: %v", name, steps, err)
			}
		}
	}
}

func TestAFullBufferEndsTheFile(t *testing.T) {
	file, _ := Lookup(NetCDF)
	out := Buffer{Limit: 1e5}
	err := recordTo(t, simtest.Start(t, netCDFRuns["changing"]), file.Recorder(&out, 1e6), 0)
	if !errors.Is(err, ErrFull) || len(out.Bytes) > 1e5 {
		t.Errorf("error %v with %d bytes", err, len(out.Bytes))
	}
}

func recordTo(t *testing.T, s *sim.Simulation, recorder Recorder, steps int) error {
	for step := range steps + 1 {
		simtest.StepTo(t, s, step)
		if err := recorder.Record(s); err != nil {
			return err
		}
	}
	return nil
}
