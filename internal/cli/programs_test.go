package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/filterscope/filterscope/internal/program/programtest"
	"github.com/filterscope/filterscope/internal/testtool"
)

func writeProgramFile(t *testing.T, path, fault string) {
	os.MkdirAll(filepath.Dir(path), 0o777)
	text := "{model: " + programtest.Model(programtest.Ring, fault) + ", dt: 0.05, duration: 1, filters: [enkf]}"
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func expectReply(t *testing.T, line string, status int, words ...string) {
	t.Helper()
	got := invoke(t, line)
	for _, word := range append(words, "") {
		if got.status != status || !strings.Contains(got.out+got.err, word) {
			t.Fatalf("%s: want status %d and %q, got %+v", line, status, word, got)
		}
	}
}

func TestAProgramsRunIsAnnouncedAndCanBeRepeated(t *testing.T) {
	t.Chdir(t.TempDir())
	writeProgramFile(t, "models/mine.yaml", "")
	expectReply(t, "check models/mine.yaml", exitOK, "models/mine.yaml starts a program: ", "ready to use")
	first := invokeRun(t, "run models/mine.yaml --out saved")
	// The page saves a file that only names the program.
	os.WriteFile("page.yaml", []byte("{model: {name: program, program: mine}, dt: 0.05, duration: 1, filters: [enkf]}"), 0o666)
	for _, line := range []string{"run saved/experiment.yaml", "run page.yaml --model models/mine.yaml"} {
		if again := invokeRun(t, line); !reflect.DeepEqual(again, first) {
			t.Errorf("%s gives %v, want %v", line, again, first)
		}
	}
	if started, left := programtest.Started("models"), programtest.Running("models"); len(started) != 5 || len(left) > 0 {
		t.Errorf("started %v, and left %v", started, left)
	}
	expectReply(t, "run page.yaml", exitBadInput, "--model FILE")
	expectReply(t, "run models/mine.yaml --set model.command=[./absent]", exitBadInput, `cannot start "./absent"`)
	expectReply(t, "run models/mine.yaml --set model.worker=2", exitBadInput, `nearest: "workers"`)
	expectReply(t, "serve --listen 127.0.0.1:0 --model lorenz96", exitBadInput, "no model.command")
}

func TestAStudyDoesNotMixTwoPrograms(t *testing.T) {
	t.Chdir(t.TempDir())
	const line = "sweep mine.yaml --vary model.params.forcing=4,8 --seeds 1 --out study"
	writeProgramFile(t, "mine.yaml", "")
	expectReply(t, line, exitOK, "2 of the study's 2 runs to make")
	expectReply(t, line+" --set model.workers=2", exitOK, "2 saved already")
	expectReply(t, "report study", exitOK)
	writeProgramFile(t, "mine.yaml", "fixed step")
	expectReply(t, line, exitBadInput, "another program")
}

func TestAnInterruptLeavesNoProgramRunning(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, fault := range []string{"hang", "stubborn"} {
		writeProgramFile(t, "mine.yaml", fault)
		ctx, interrupt := context.WithTimeout(t.Context(), time.Second/2)
		status := execute(ctx, &console{out: new(bytes.Buffer), err: new(bytes.Buffer)}, []string{"run", "mine.yaml"})
		interrupt()
		if left := programtest.Running("."); status != exitFault || len(left) > 0 {
			t.Errorf("%s: status %d, and still running: %v", fault, status, left)
		}
	}
}

// inPythonExamples goes to a copy of the examples, where python3 has the modules.
func inPythonExamples(t *testing.T, modules ...string) {
	python := testtool.Find(t, testtool.Python(t, modules...))
	t.Setenv("PATH", filepath.Dir(python)+string(os.PathListSeparator)+os.Getenv("PATH"))
	inProgramExamples(t)
}

func inProgramExamples(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../../examples/program")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
}

// sameScores compares two runs. Rounding takes their truths apart in time, so the tolerance depends on their length.
func sameScores(t *testing.T, file, preset, flags string, tolerance float64) {
	got, want := invokeRun(t, "run "+file+flags), invokeRun(t, "run "+preset+flags)
	for i, filter := range want.Filters {
		if ratio := got.Filters[i]["rmse"].(float64) / filter["rmse"].(float64); math.Abs(ratio-1) > tolerance {
			t.Errorf("%s%s: the error of %s is %g times the built-in model's", file, flags, filter["label"], ratio)
		}
	}
}

func TestLorenz96InPythonScoresAsTheBuiltInOne(t *testing.T) {
	inPythonExamples(t, "numpy")
	const filters = " --filter enkf:members=40,inflation=1.06 --filter letkf:members=7,inflation=1.04,radius=4,rotate=true" +
		" --filter dlr-jmco:members=100,rank=20,inflation=1.06 --filter rrsqrt:rank=20,inflation=1.04"
	expectReply(t, "check lorenz96.yaml --set duration=1", exitOK)
	sameScores(t, "lorenz96.yaml", "lorenz96-classic", filters+" --set duration=5 --set burn_in=2", 1e-5)
	sameScores(t, "lorenz96.yaml", "lorenz96-classic", filters, 0.2)
}

func TestLorenz63InFortranScoresAsTheBuiltInOne(t *testing.T) {
	gfortran := testtool.Find(t, "gfortran")
	inProgramExamples(t)
	if out, err := exec.Command(gfortran, "-O2", "-o", "lorenz63", "lorenz63.f90").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	expectReply(t, "check lorenz63.yaml", exitOK)
	sameScores(t, "lorenz63.yaml", "lorenz63-classic", " --filter enkf --filter dlr-jmco:rank=2 --set duration=10 --set burn_in=2", 1e-5)
}

func TestTheFieldExampleIsTracked(t *testing.T) {
	inPythonExamples(t, "numpy")
	expectReply(t, "check spirals.yaml --set duration=1", exitOK)
	run := invokeRun(t, "run spirals.yaml --set duration=20 --set burn_in=10")
	for _, filter := range run.Filters {
		if rmse := filter["rmse"].(float64); rmse > math.Sqrt(0.02)/2 {
			t.Errorf("%s has an error of %g, which is over half of a sensor's", filter["label"], rmse)
		}
	}
}

func writePythonModel(step, description string) {
	os.WriteFile("mine.py", []byte("import filterscope\nprint('loading')\ndef step(states, t, dt):\n    "+step+"\nfilterscope.run(step, "+description+")\n"), 0o666)
	os.WriteFile("mine.yaml", []byte("{model: {command: python3 mine.py}, duration: 0.2, observations: {count: 3}, filters: [enkf]}"), 0o666)
}

func TestTheHelperExplainsABadStep(t *testing.T) {
	inPythonExamples(t, "numpy")
	for step, word := range map[string]string{
		"states *= 0.9":                 "step() returned nothing",
		"return states.T":               "shape (5, 4), and returned the shape (4, 5)",
		"return states - states.mean()": "depends on the rest of its batch",
		"return states / zero":          "NameError",
	} {
		writePythonModel(step, "size=4")
		expectReply(t, "check mine.yaml", exitFault, word)
	}
	writePythonModel("print('at', t, flush=True); return states * (1 - dt)", "size=4")
	expectReply(t, "check mine.yaml", exitOK, "It prints", "    at 0.19")
}

func TestALauncherMayComeFirst(t *testing.T) {
	testtool.Find(t, "sh")
	inPythonExamples(t, "numpy")
	// Like ssh and srun, it stays between Filterscope and the program, and passes on their streams but no shared memory.
	os.WriteFile("launcher", []byte("#!/bin/sh\necho \"running on $1\" >&2\nshift\ncat | \"$@\" 3<&- | cat\n"), 0o777)
	const line = "run lorenz96.yaml --set duration=1 --set burn_in=0"
	direct, launched := invokeRun(t, line), invokeRun(t, line+" --set model.workers=2 --set model.command=[./launcher,node,python3,lorenz96.py]")
	if !reflect.DeepEqual(direct.Filters, launched.Filters) {
		t.Errorf("got %v, want %v", launched.Filters, direct.Filters)
	}
}

func TestNetCDFHasAProgramsGridAndUnits(t *testing.T) {
	inPythonExamples(t, "numpy", "xarray", "netCDF4")
	writePythonModel("return states", `shape=(2, 3, 4), names=["air", "sea"], length=80, units="K", length_units="km", time_units="h",
		prior_mean=range(24), prior_variance=0`)
	expectReply(t, "run mine.yaml --out saved --netcdf", exitOK)
	const script = `import xarray
run = xarray.open_dataset("saved/run.nc", decode_timedelta=False)
print(float(run.truth.sel(layer="sea", y=40, x=20)[-1]), run.truth.shape[1:], *(run[name].units for name in ["spread", "observations", "y", "sensor_x", "time"]))`
	out, err := exec.Command("python3", "-c", script).Output()
	if want := "21.0 (2, 3, 4) K K km km h"; strings.TrimSpace(string(out)) != want {
		t.Errorf("xarray finds %q (%v), want %q", out, err, want)
	}
}

func TestAProgramsParameterCanBeFitted(t *testing.T) {
	t.Chdir(t.TempDir())
	writeProgramFile(t, "mine.yaml", "")
	got := invoke(t, "fit mine.yaml --set model.filter_params.forcing=6 --set observations.every=2 --set observations.variance=0.01 --filter etkf:members=5 --fit model.filter_params.forcing --json")
	var fitted struct {
		Parameters map[string]struct{ Value float64 }
	}
	if err := json.Unmarshal([]byte(got.out), &fitted); err != nil || math.Abs(fitted.Parameters["model.filter_params.forcing"].Value-8) > 0.2 {
		t.Errorf("%v: %+v, %s", err, fitted, got.err)
	}
}

func TestTheManualsProgramsPassTheCheck(t *testing.T) {
	root, pages := manual(t)
	inPythonExamples(t, "numpy")
	t.Chdir(t.TempDir())
	for _, block := range codeBlock.FindAllStringSubmatch(pages[filepath.Join(root, "docs", "programs.md")], -1) {
		os.WriteFile(strings.TrimSpace(block[2]), []byte(block[3]), 0o666)
	}
	os.WriteFile("filterscope.py", []byte(invoke(t, "helper").out), 0o666)
	expectReply(t, "check rod.yaml", exitOK)
	expectReply(t, "run rod.yaml --set duration=10", exitOK, "RRSQRT  ok")
	expectReply(t, "check rod.yaml --set model.command=[python3,decay.py] --set filters=[] --set observations.count=1", exitOK)
}

func TestAKilledFilterscopeLeavesNoProgramRunning(t *testing.T) {
	if os.Getenv("RUN_UNTIL_KILLED") != "" {
		invoke(t, "run mine.yaml --set duration=1e9")
		return
	}
	self, _ := os.Executable()
	t.Chdir(t.TempDir())
	writeProgramFile(t, "mine.yaml", "with a child")
	filterscope := exec.CommandContext(t.Context(), self, "-test.run=^"+t.Name()+"$")
	filterscope.Env = append(os.Environ(), "RUN_UNTIL_KILLED=yes")
	if err := filterscope.Start(); err != nil {
		t.Fatal(err)
	}
	programtest.Await(t, "the program and its child", func() bool { return len(programtest.Started(".")) == 2 })
	filterscope.Process.Kill()
	filterscope.Wait()
	programtest.Await(t, "them to end", func() bool { return len(programtest.Running(".")) == 0 })
}

func TestAStudyTriesACrashedCellAgain(t *testing.T) {
	t.Chdir(t.TempDir())
	writeProgramFile(t, "mine.yaml", "crash at 13")
	const line = "sweep mine.yaml --vary model.params.forcing=8,13 --seeds 1 --out study"
	expectReply(t, line, exitOK, "2 of the study's 2 runs to make")
	expectReply(t, line, exitOK, "1 of the study's 2 runs to make")
	expectReply(t, "report study", exitOK)
	if table, _ := os.ReadFile("study/results.csv"); bytes.Count(table, []byte(",ok,")) != 1 || bytes.Count(table, []byte("the solver gave up")) != 1 {
		t.Errorf("want one run and one crash in:\n%s", table)
	}
}
