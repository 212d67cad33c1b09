package main

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// releasedCommit is the version that this tree is held against.
const releasedCommit = "2daf2b45a938b869e7dc0f952bd8eb8a4017a661"

// tree is a version of the source, and what has been built from it.
type tree struct{ source, built string }

func (t tree) binary() string { return filepath.Join(t.built, "filterscope.exe") }

// goCommand runs the go command in the source. Trimmed paths let every copy share the build cache.
func (t tree) goCommand(environment []string, verb string, arguments ...string) error {
	command := exec.Command("go", append([]string{verb, "-trimpath"}, arguments...)...)
	command.Dir = t.source
	_, err := output(command, environment...)
	return err
}

func (t tree) build() error { return t.goCommand(nil, "build", "-o", t.binary(), ".") }

// workingTree is the module that the current folder is in.
func workingTree(scratch string) (tree, error) {
	folder, err := output(exec.Command("go", "list", "-m", "-f", "{{.Dir}}"))
	return tree{strings.TrimSpace(string(folder)), scratch}, err
}

// checkOut unpacks a commit of t's repository, beside what t has built.
func (t tree) checkOut(commit string) (tree, error) {
	archive, err := output(exec.Command("git", "-C", t.source, "archive", "--format=zip", commit))
	if err != nil {
		return tree{}, fmt.Errorf("--against %s needs a clone that has this commit: %w", commit, err)
	}
	files, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return tree{}, err
	}
	folder := filepath.Join(t.built, "release")
	return tree{folder, folder}, os.CopyFS(folder, files)
}

// noSlower is the least speed-up of a run that has no target of its own.
const noSlower = 0.95

var againstRelease = []struct {
	job    job
	target float64
}{
	{newJob("lorenz96-classic", "enkf:members=40", "duration=200"), 1.5},
	{newJob("lorenz96-classic", "etkf:members=24", "duration=100"), 2},
	{newJob("lorenz96-classic", "letkf:members=7,radius=4", "duration=50"), 3},
	// Without inflation those three lose the truth, and a narrow ensemble's roots are cheaper.
	{newJob("lorenz96-classic", "etkf:members=24,inflation=1.02", "duration=100"), 2},
	{newJob("lorenz96-classic", "letkf:members=7,radius=4,inflation=1.04", "duration=50"), 3},
	{newJob("qg-turbulent", "letkf:members=24,radius=2", "duration=1.5", "burn_in=0"), 2},
	{newJob("lorenz96", "dlr-jmco:members=100,rank=13", "duration=20"), 1.3},
	{qgDLR, 1.25},
	{newJob("lorenz63", "dlr-jmco:members=100,rank=2", "duration=100"), noSlower},
	{newJob("lorenz63", "pf:members=10000", "duration=10"), noSlower},
	{newJob("lorenz96", "enkf:members=100", "duration=20"), noSlower},
	{newJob("advection", "dlr-jmco:members=400,rank=12", "duration=10"), noSlower},
	{newJob("qg", "dlr-jmco:members=10000,rank=32", steps(5, qgStep)...), noSlower},
	{newJob("qg", "enkf:members=10000", steps(2, qgStep)...), noSlower},
	{ring(4000, 50), noSlower},
	{ring(40_000, 20), noSlower},
}

func (b *bench) release() (*table, error) {
	if err := b.released.build(); err != nil {
		return nil, err
	}
	t := newTable(fmt.Sprintf("Against commit %.7s, on one core", b.against), "Preset", "Filter", "Before", "Now", "Speed-up", "Target")
	for _, c := range againstRelease {
		seconds, err := b.fastest(b.released.timing(c.job, 1), b.current.timing(c.job, 1))
		if err != nil {
			return nil, err
		}
		ratio := seconds[0] / seconds[1]
		t.add(c.job.world(), "`"+c.job.filter+"`", fmt.Sprintf("%.3g s", seconds[0]), fmt.Sprintf("%.3g s", seconds[1]),
			fmt.Sprintf("%.2f×", ratio), atLeast(ratio, c.target, "×"))
	}
	return t, nil
}
