package cli

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
)

func TestNotesAreWhatWentToStderr(t *testing.T) {
	t.Chdir(t.TempDir())
	os.WriteFile("sharp.yaml", []byte(`{model: {variables: [x], drift: {x: "0"}, noise: {x: 1}}, dt: 1, filters: [kalman, pf],
		observations: {data: "t,x\n0,0.1\n1,0.5\n2,0.2\n", variance: 1e-12, dropout: 0.5}}`), 0o666)
	got := invoke(t, "run sharp.yaml --json")
	var run struct{ Notes []string }
	json.Unmarshal([]byte(got.out), &run)
	if strings.Join(run.Notes, "\n")+"\n" != got.err || !strings.Contains(got.err, "dropout") || !strings.Contains(got.err, "has collapsed") {
		t.Errorf("the notes are %q, and stderr has %q", run.Notes, got.err)
	}
	if table := invoke(t, "run sharp.yaml").out; !strings.Contains(table, "Particle filter  collapsed") {
		t.Errorf("the table is\n%s", table)
	}
	if calm := invoke(t, "run lorenz63 --set duration=0.1 --set burn_in=0 --json"); !strings.Contains(calm.out, `"notes": []`) || calm.err != "" {
		t.Errorf("a run without warnings gave %+v", calm)
	}
}

func TestNetCDFReplacesOnlyItsOwnFile(t *testing.T) {
	t.Chdir(t.TempDir())
	const run = "run lorenz63 --set duration=0.1 --set burn_in=0 "
	expect := func(flags string, status int, says string) {
		t.Helper()
		if got := invoke(t, run+flags); got.status != status || !strings.Contains(got.err, says) || says == "" && got.err != "" {
			t.Errorf("%s: %+v", flags, got)
		}
	}
	expect("--netcdf", 2, "--out")
	expect("--out a --netcdf", exitOK, "")
	expect("--out a --netcdf", exitOK, "")
	expect("--out a", exitOK, "from an earlier run")
	os.WriteFile("a/run.nc", []byte("CDF\x01 someone else's"), 0o666)
	expect("--out a --netcdf", 2, "would be overwritten")
}
