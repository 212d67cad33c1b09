package study

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// released is the study in testdata/first-release, which that release's binary wrote.
const released = `
experiment:
  preset: lorenz63
  duration: 0.6
  burn_in: 0.1
  filters: [{method: dlr-jmco, members: 12, rank: 2}, {method: enkf, members: 10}]
vary: [rank: [1, 2]]
seeds: 2
`

// releasedFolder copies that folder, less one of its six cells.
func releasedFolder(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/first-release")); err != nil {
		t.Fatal(err)
	}
	if err := os.Remove(filepath.Join(dir, cellsDir, "seed-2-trial-2.json")); err != nil {
		t.Fatal(err)
	}
	return dir
}

// withoutDefaults rewrites a folder as a release that knew fewer settings would have left it.
func withoutDefaults(t *testing.T, dir string) string {
	t.Helper()
	folder, err := Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	plan := folder.Plan
	delete(plan.Experiments[0]["observations"].(map[string]any), "dropout")
	for _, trial := range plan.Trials {
		delete(trial.Filter, "inflation")
	}
	plan.ID = plan.digest()
	older, err := Create(t.TempDir(), plan)
	if err != nil {
		t.Fatal(err)
	}
	for _, cell := range folder.cells() {
		if err := older.Save(cell); err != nil {
			t.Fatal(err)
		}
	}
	return older.Dir
}

func TestFoldersOfEarlierReleasesResume(t *testing.T) {
	for _, dir := range []string{releasedFolder(t), withoutDefaults(t, releasedFolder(t))} {
		stored, err := ReadPlan(dir)
		if err != nil {
			t.Fatal(err)
		}
		folder, err := Create(dir, planOf(t, released))
		if err != nil {
			t.Fatal(err)
		}
		if folder.Done() != 5 || folder.Plan.ID != stored.ID || !folder.Plan.check() {
			t.Fatalf("%d runs were kept, under the id %s for %s", folder.Done(), folder.Plan.ID, stored.ID)
		}
		fill(t, dir, released, Shard{})
		if again, err := Open(dir); err != nil || !again.Complete() || again.Damaged != nil {
			t.Fatalf("resumed: %+v, %v", again, err)
		}
	}
}

func TestShardsOfDifferentReleasesMerge(t *testing.T) {
	older, err := Open(withoutDefaults(t, releasedFolder(t)))
	if err != nil {
		t.Fatal(err)
	}
	if err := older.Merge(fill(t, t.TempDir(), released, Shard{2, 2})); err != nil {
		t.Fatal(err)
	}
	if merged, err := Open(older.Dir); err != nil || !merged.Complete() {
		t.Fatalf("merged: %+v, %v", merged, err)
	}
}

func TestAnEarlierFolderOfAnotherStudyIsRefused(t *testing.T) {
	dir := withoutDefaults(t, releasedFolder(t))
	for _, c := range [][3]string{
		{"members: 10", "members: 10, inflation: 1.1", "other filters"},
		{"burn_in: 0.1", "burn_in: 0.1\n  observations: {dropout: 0.5}", "another experiment"},
		{"seeds: 2", "seeds: 3", "other seeds"},
	} {
		if err := Check(dir, planOf(t, strings.Replace(released, c[0], c[1], 1))); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: %v", c[1], err)
		}
	}
}
