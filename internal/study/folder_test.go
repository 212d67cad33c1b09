package study

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// contents maps each file under dir to its text.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(path)
		files[path] = string(data)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func put(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestAnotherStudysFolderIsRefusedUntouched(t *testing.T) {
	folder := fill(t, t.TempDir(), small, Shard{1, 6})
	before := contents(t, folder.Dir)
	for _, c := range []struct{ from, to, want string }{
		{"[1, 2, 3]", "[1, 2]", "other varied settings"},
		{"seeds: 3", "seeds: 4", "other seeds"},
		{"seed: 3", "seed: 4", "other seeds"},
		{"duration: 0.6", "duration: 0.7", "another experiment"},
		{"members: 200", "members: 300", "another experiment"},
		{"members: 10", "members: 11", "other filters"},
	} {
		plan := planOf(t, strings.Replace(small, c.from, c.to, 1))
		if _, err := Create(folder.Dir, plan); err == nil || !strings.Contains(err.Error(), "a different study, with "+c.want) {
			t.Errorf("%s: %v", c.to, err)
		}
		other, _ := Create(t.TempDir(), plan)
		if err := folder.Merge(other); err == nil {
			t.Errorf("%s was merged", c.to)
		}
	}
	if !maps.Equal(before, contents(t, folder.Dir)) {
		t.Error("the folder changed")
	}
}

func TestSomeoneElsesFilesAreNotOverwritten(t *testing.T) {
	for _, name := range []string{ResultsFile, planFile} {
		dir := t.TempDir()
		put(t, filepath.Join(dir, name), "mine")
		if _, err := Create(dir, planOf(t, small)); err == nil || !strings.Contains(err.Error(), name) || len(contents(t, dir)) != 1 {
			t.Errorf("%s: error %v, and files %v", name, err, contents(t, dir))
		}
	}
}

func TestDamagedCellsAreNamedAndMadeAgain(t *testing.T) {
	whole := fill(t, t.TempDir(), small, Shard{})
	cells, _ := filepath.Glob(filepath.Join(whole.Dir, cellsDir, "*.json"))
	put(t, cells[0], `{"version": 1, "stu`)
	put(t, cells[1], strings.Replace(contents(t, whole.Dir)[cells[1]], whole.Plan.ID, "another", 1))
	put(t, filepath.Join(whole.Dir, cellsDir, ".part-cut-short"), "{")
	damaged, err := Open(whole.Dir)
	if err != nil || len(damaged.Damaged) != 2 || damaged.Complete() {
		t.Fatalf("error %v, and %+v", err, damaged)
	}
	requireSameScores(t, fill(t, whole.Dir, small, Shard{}).Results, whole.Results)
	if mended, _ := Open(whole.Dir); len(mended.Damaged) > 0 {
		t.Errorf("still damaged: %v", mended.Damaged)
	}
}

func TestTheLastShardLeavesWholeTables(t *testing.T) {
	dir := t.TempDir()
	first := fill(t, dir, small, Shard{1, 2})
	second := fill(t, dir, small, Shard{2, 2})
	if err := first.WriteTables(); err != nil {
		t.Fatal(err)
	}
	if contents(t, dir)[filepath.Join(dir, ResultsFile)] != string(second.ResultsCSV()) || !second.Complete() {
		t.Error("the table lacks the other shard's runs")
	}
}

func TestVersion1FolderStillOpens(t *testing.T) {
	folder, err := Open("testdata/v1/folder")
	if err != nil || !folder.Complete() {
		t.Fatalf("error %v, and %+v", err, folder)
	}
	for _, table := range folder.tables() {
		want, _ := os.ReadFile(filepath.Join(folder.Dir, table.path))
		got, old := strings.Split(string(table.data), "\n"), strings.Split(string(want), "\n")
		// Later columns may follow. The medians' last digits may differ where the processor fuses multiplications.
		if len(got) != len(old) || table.path == ResultsFile && !slices.EqualFunc(got, old, strings.HasPrefix) {
			t.Errorf("%s is now\n%s", table.path, table.data)
		}
	}
}

func TestNewerAndEditedFoldersAreRefused(t *testing.T) {
	plan := contents(t, "testdata/v1/folder")[filepath.FromSlash("testdata/v1/folder/study.json")]
	for _, c := range []struct{ from, to, want string }{
		{`"version": 1`, `"version": 2`, "of version 2"},
		{`"seeds": 2`, `"seeds": 3`, "edited by hand"},
		{`"trial": 0`, `"trial": 99`, "edited by hand"},
	} {
		dir := t.TempDir()
		put(t, filepath.Join(dir, planFile), strings.Replace(plan, c.from, c.to, 1))
		if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: %v", c.to, err)
		}
	}
}

func TestATableThatIsOpenElsewhereIsNamedAndLeftWhole(t *testing.T) {
	folder := fill(t, t.TempDir(), small, Shard{1, 6})
	held, other := filepath.Join(folder.Dir, ResultsFile), filepath.Join(folder.Dir, SummaryFile)
	put(t, held, "as it was")
	put(t, other, "as it was")
	want := contents(t, folder.Dir)
	want[other] = string(folder.SummaryCSV())
	err := folder.write(folder.tables(), func(from, to string) error {
		if to == held {
			return errHeldOpen
		}
		return replace(from, to)
	})
	if err == nil || !strings.HasPrefix(err.Error(), "close "+held+":") {
		t.Errorf("the error is %v", err)
	}
	if got := contents(t, folder.Dir); !maps.Equal(got, want) {
		t.Errorf("the folder holds %v", got)
	}
}
