package study

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// oneCell takes 60 steps.
const oneCell = `{experiment: {preset: lorenz63, duration: 0.6, burn_in: 0.1, filters: [{method: enkf}], reference: {method: pf, members: 50}}, vary: {members: [5, 9]}, seeds: 1}`

// attempt is what one sweep of oneCell did.
type attempt struct {
	*Folder
	steps int
	notes string
	err   error
}

// work sweeps in dir, and calls stop before each step, which may end the sweep.
func work(t *testing.T, dir string, every time.Duration, stop func(steps int) bool) attempt {
	t.Helper()
	folder, err := Create(dir, planOf(t, oneCell))
	if err != nil {
		t.Fatal(err)
	}
	a := attempt{Folder: folder}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	sweep := NewSweep(folder.Results, Shard{}, NewPool(1, 0))
	sweep.Save = folder.Save
	sweep.Pacer = func(context.Context) (pause, done func()) {
		a.steps = -1
		return func() {
			if a.steps++; stop(a.steps) {
				cancel()
			}
		}, func() {}
	}
	sweep.UseCheckpoints(Checkpoints{Dir: dir, Every: every, Note: func(note string) { a.notes += note }})
	a.err = sweep.Run(ctx)
	return a
}

func never(int) bool { return false }

func TestShortJobsFinishALongCell(t *testing.T) {
	dir := t.TempDir()
	for range 2 {
		if a := work(t, dir, time.Hour, func(steps int) bool { return steps == 25 }); !errors.Is(a.err, context.Canceled) || a.Done() != 0 {
			t.Fatalf("a short job made %d runs: %v", a.Done(), a.err)
		}
	}
	last := work(t, dir, time.Hour, never)
	if last.err != nil || last.steps != 10 || last.notes != "" {
		t.Errorf("the last job took %d steps: %v %s", last.steps, last.err, last.notes)
	}
	requireSameScores(t, last.Results, runAll(t, oneCell))
	if left, _ := os.ReadDir(filepath.Join(dir, checkpointsDir)); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

func TestAKillLosesOnlyTheWorkSinceTheLastCheckpoint(t *testing.T) {
	dir, killed := t.TempDir(), t.TempDir()
	work(t, dir, time.Nanosecond, func(steps int) bool {
		time.Sleep(time.Millisecond) // for a coarse clock
		if steps == 4 {
			if err := os.CopyFS(killed, os.DirFS(dir)); err != nil {
				t.Error(err)
			}
		}
		return steps == 4
	})
	draft := filepath.Join(killed, checkpointsDir, draftPrefix("seed-1-trial-2.state")+"X")
	if err := os.WriteFile(draft, []byte("{"), 0o666); err != nil {
		t.Fatal(err)
	}
	resumed := work(t, killed, time.Hour, never)
	if _, err := os.Stat(draft); err == nil || resumed.steps != 57 {
		t.Errorf("it took %d more steps, and the draft: %v", resumed.steps, err)
	}
	requireSameScores(t, resumed.Results, runAll(t, oneCell))
}

func TestADoubtfulCheckpointIsIgnoredWithANote(t *testing.T) {
	swap := func(from, to string) func([]byte) []byte {
		return func(data []byte) []byte { return bytes.Replace(data, []byte(from), []byte(to), 1) }
	}
	for _, c := range []struct {
		note string
		edit func([]byte) []byte
	}{
		{"another build", swap(`"build":"`, `"build":"0`)},
		{"another build", swap(`"version":1`, `"version":2`)},
		{"other filters", swap(`"trials":[0,1,`, `"trials":[0,`)},
		{"damaged", func(data []byte) []byte { return data[:len(data)/2] }},
		{"damaged", func(data []byte) []byte { data[len(data)/2] ^= 1; return data }},
		{"damaged", func([]byte) []byte { return nil }},
	} {
		dir := t.TempDir()
		work(t, dir, time.Hour, func(steps int) bool { return steps == 25 })
		path := filepath.Join(dir, checkpointsDir, "seed-1-trial-2.state")
		data, err := os.ReadFile(path)
		if err := errors.Join(err, os.WriteFile(path, c.edit(data), 0o666)); err != nil {
			t.Fatal(err)
		}
		again := work(t, dir, time.Hour, never)
		if again.steps != 60 || !strings.Contains(again.notes, c.note) {
			t.Errorf("%d steps and %q, want 60 and %q", again.steps, again.notes, c.note)
		}
		requireSameScores(t, again.Results, runAll(t, oneCell))
	}
}
