package cli

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAFileThatIsOpenElsewhereLeavesBothRunsWhole(t *testing.T) {
	dir := t.TempDir()
	folder := &runFolder{dir: dir, aside: filepath.Join(dir, "aside")}
	files := map[string]string{"a.csv": "old", "c.csv": "old", "aside/a.csv": "new", "aside/b.csv": "new", "aside/c.csv": "new"}
	if err := os.Mkdir(folder.aside, 0o777); err != nil {
		t.Fatal(err)
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	held := filepath.Join(dir, "c.csv")
	err := folder.moveIn(func(from, to string) error {
		if from == held || to == held {
			return fs.ErrPermission
		}
		return os.Rename(from, to)
	})
	folder.discard()
	if err == nil || !strings.Contains(err.Error(), held+"; close it") {
		t.Errorf("the error is %v", err)
	}
	files["b.csv"] = ""
	for name, want := range files {
		if got, _ := os.ReadFile(filepath.Join(dir, name)); string(got) != want {
			t.Errorf("%s holds %q, want %q", name, got, want)
		}
	}
}
