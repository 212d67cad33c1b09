package publish

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

// standIn spares these tests the compiler. Package browsertest runs the real engine.
func standIn(program string) func() (Engine, error) {
	return func() (Engine, error) { return Engine{programFile: []byte(program)}, nil }
}

func TestPublishingAgainReplacesOnlyTheSite(t *testing.T) {
	out := t.TempDir()
	theirs := []string{"notes.html", "static/bundle/app.js"}
	for _, name := range theirs {
		if err := writeFile(out, name, nil); err != nil {
			t.Fatal(err)
		}
	}
	for _, program := range []string{"old", "new"} {
		if _, err := Write(Options{Out: out, Engine: standIn(program)}); err != nil {
			t.Fatal(err)
		}
	}
	engines, _ := filepath.Glob(filepath.Join(out, "static", "bundle", "engine-*"))
	if len(engines) != 1 {
		t.Fatalf("the engines are %v", engines)
	}
	page, _ := os.ReadFile(filepath.Join(out, pageFile))
	program, _ := os.ReadFile(engines[0])
	if string(program) != "new" || !strings.Contains(string(page), filepath.Base(engines[0])) {
		t.Errorf("the engine is %q, or the page does not name it", program)
	}
	for _, name := range theirs {
		if _, err := os.Stat(filepath.Join(out, name)); err != nil {
			t.Error(err)
		}
	}
}

func TestFaultsAreFoundBeforeCompiling(t *testing.T) {
	dir := t.TempDir()
	for name, content := range map[string]string{"home/index.html": "<html>Mine", "course/1-a.yaml": "version: 1\ntitel: A"} {
		if err := writeFile(dir, name, []byte(content)); err != nil {
			t.Fatal(err)
		}
	}
	t.Chdir(dir)
	for want, options := range map[string]Options{
		"did not write": {Out: "home"},
		"is a file":     {Out: "home/index.html"},
		"titel":         {Out: "site", LessonDir: "course"},
		"--lessons":     {Out: "site", LessonDir: "absent"},
	} {
		options.Engine = func() (Engine, error) { return nil, errors.New("compiled") }
		if _, err := Write(options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := os.Stat("site"); err == nil {
		t.Error("a refused site was begun")
	}
}

func TestWithoutGoTheRemedyIsNamed(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	if _, err := BuildEngine(t.Context(), fstest.MapFS{}); err == nil || !strings.Contains(err.Error(), "release archive") {
		t.Errorf("got %v", err)
	}
}

func TestJoiningDataKeepsTheMemory(t *testing.T) {
	const start, other = "\x00asm\x01\x00\x00\x00", "\x00\x02\x01a"
	const apart = "\x0b\x0e\x02" + "\x00\x41\x05\x0b\x01z" + "\x00\x41\x01\x0b\x02xy"
	const joined = "\x0b\x0c\x01" + "\x00\x41\x00\x0b\x06\x00xy\x00\x00z"
	const counted, passive = "\x0c\x01\x02" + apart, "\x0b\x04\x01\x01\x01z"
	for module, want := range map[string]string{apart + other: joined + other, counted: counted, passive: passive} {
		if got := joinData([]byte(start + module)); string(got) != start+want {
			t.Errorf("%q gives %q, want %q", module, got, want)
		}
	}
}
