package cli

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

const smallSweep = "sweep lorenz63 --set duration=1 --set burn_in=0.2 --filter dlr-jmco:members=10,rank=2 --filter enkf:members=10 --reference pf:members=100 --vary rank=1,2"

func mustInvoke(t *testing.T, line string) reply {
	t.Helper()
	got := invoke(t, line)
	if got.status != exitOK {
		t.Fatalf("%s: %+v", line, got)
	}
	return got
}

// scoresIn reads a study's table of runs, less the compute times.
func scoresIn(t *testing.T, dir string) [][]string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, "results.csv"))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	seconds := slices.Index(rows[0], "seconds")
	for i, row := range rows {
		rows[i] = slices.Delete(row, seconds, seconds+1)
	}
	return rows
}

func TestReportMergesShardsAndNamesTheMissing(t *testing.T) {
	t.Chdir(t.TempDir())
	const sweep = smallSweep + " --seeds 4 --scores rmse"
	mustInvoke(t, sweep+" --out whole --workers 1")
	mustInvoke(t, sweep+" --shard 1/3 --out a")
	mustInvoke(t, sweep+" --shard 3/3 --out c")
	if got := invoke(t, "report a c --out merged"); got.status != exitFault || !strings.Contains(got.err, "from shard 2/3") {
		t.Errorf("with a shard missing: %+v", got)
	}
	mustInvoke(t, sweep+" --shard 2/3 --out b")
	mustInvoke(t, "report a b c --out merged")
	if got, want := scoresIn(t, "merged"), scoresIn(t, "whole"); len(want) != 1+2*3*4 || !reflect.DeepEqual(got, want) {
		t.Errorf("merged:\n%v\nwhole:\n%v", got, want)
	}
	for _, name := range []string{"report.html", "summary.csv", "figures/by-rank.svg", "figures/by-rank.png", "figures/cost-by-rank.svg"} {
		if info, err := os.Stat(filepath.Join("merged", name)); err != nil || info.Size() == 0 {
			t.Errorf("%s is missing or empty: %v", name, err)
		}
	}

	mustInvoke(t, smallSweep+" --seeds 2 --shard 1/2 --out other")
	for _, line := range []string{sweep + " --out other", "report a other"} {
		if got := invoke(t, line); got.status != exitBadInput || !strings.Contains(got.err, "different study") {
			t.Errorf("%s: %+v", line, got)
		}
	}
}

const childLine = "FILTERSCOPE_TEST_COMMAND"

// The sweep runs in a copy of this test program, which is ended as soon as it has saved a cell.
func TestAKilledSweepResumes(t *testing.T) {
	if line := os.Getenv(childLine); line != "" {
		os.Exit(Main(strings.Fields(line), os.Stdout, os.Stderr))
	}
	if testing.Short() {
		t.Skip("starts other processes")
	}
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	const seeds = 60
	sweep := fmt.Sprint(smallSweep, " --scores rmse --seeds ", seeds, " --out ")
	mustInvoke(t, sweep+"whole")

	for name, signal := range map[string]os.Signal{"killed": os.Kill, "interrupted": os.Interrupt} {
		if runtime.GOOS == "windows" && signal == os.Interrupt {
			continue
		}
		saved := func() int { cells, _ := filepath.Glob(name + "/cells/seed-*.json"); return len(cells) }
		// On a busy machine the sweep may finish before the signal arrives. That shows nothing, so it is tried again.
		for attempt := 0; attempt == 0 || saved() == seeds; attempt++ {
			if err := os.RemoveAll(name); err != nil || attempt == 20 {
				t.Fatalf("%s: attempt %d: %v", name, attempt, err)
			}
			child := exec.CommandContext(t.Context(), program, "-test.run=^TestAKilledSweepResumes$")
			child.Env = append(os.Environ(), childLine+"="+sweep+name+" --workers 1")
			if err := child.Start(); err != nil {
				t.Skipf("cannot start a copy of the test program: %v", err)
			}
			for deadline := time.Now().Add(2 * time.Minute); saved() == 0; time.Sleep(time.Millisecond) {
				if time.Now().After(deadline) {
					t.Fatal("the sweep saved nothing")
				}
			}
			_ = child.Process.Signal(signal) // it may have ended
			_ = child.Wait()
		}
		want := fmt.Sprintf("and %d saved already", 4*saved())
		if got := mustInvoke(t, sweep+name); !strings.Contains(got.err, want) || strings.Contains(got.err, "damaged") {
			t.Errorf("%s: want %q in %s", name, want, got.err)
		}
		if !reflect.DeepEqual(scoresIn(t, name), scoresIn(t, "whole")) {
			t.Errorf("the %s sweep ended with other scores", name)
		}
	}
}

func TestSweepRefusesBadInputAndWritesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	for line, want := range map[string]string{
		"sweep lorenz63":                             "--out",
		"sweep papr --out x":                         "paper",
		"sweep lorenz63 --vary rnak=1,2 --out x":     "rank",
		"sweep lorenz63 --vary rank --out x":         "KEY=V1,V2",
		"sweep lorenz63 --vary rank=1,9 --out x":     "at most 3",
		"sweep lorenz63 --seeds 0 --out x":           "seeds",
		"sweep lorenz63 --shard 0/3 --out x":         "I from 1 to N",
		"sweep lorenz63 --size full --out x":         "only studies",
		"sweep paper-qg-pf --max-memory 1MB --out x": "memory",
		"report x": "not a study folder",
	} {
		if got := invoke(t, line); got.status != exitBadInput || got.out != "" || !strings.Contains(got.err, want) {
			t.Errorf("%s: want %q, got %+v", line, want, got)
		}
	}
	if left, _ := os.ReadDir("."); len(left) > 0 {
		t.Errorf("%v was written", left)
	}
}
