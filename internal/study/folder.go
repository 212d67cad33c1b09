package study

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/param"
)

// The names in a study folder.
const (
	planFile       = "study.json"
	cellsDir       = "cells"
	checkpointsDir = "checkpoints"
	shardsDir      = "shards"
	figuresDir     = "figures"
	ResultsFile    = "results.csv"
	SummaryFile    = "summary.csv"
	ReportFile     = "report.html"
)

// Folder is a study on disk. Several processes may fill one folder at once.
type Folder struct {
	Dir string
	*Results
	// Release is the version of the program that started the study.
	Release string
	// Damaged lists the files among the cells that could not be used. Their runs count as not done.
	Damaged []string

	seen map[string]bool
}

// Holds reports whether dir is a study folder.
func Holds(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, planFile))
	return err == nil
}

// Within lists, by name, the study folders directly inside dir.
func Within(dir string) []string {
	var names []string
	entries, _ := os.ReadDir(dir) // a folder that cannot be read offers none
	for _, entry := range entries {
		if Holds(filepath.Join(dir, entry.Name())) {
			names = append(names, entry.Name())
		}
	}
	return names
}

// Check refuses a folder that holds anything which this plan would overwrite. It changes nothing.
func Check(dir string, plan *Plan) error {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return param.Errorf("", "%s is a file, not a folder", dir)
	}
	names := []string{cellsDir, shardsDir, figuresDir, ResultsFile, SummaryFile, ReportFile}
	taken := slices.IndexFunc(names, func(name string) bool { _, err := os.Lstat(filepath.Join(dir, name)); return err == nil })
	// The plan is sought last since it is written first: another shard may be starting in this folder now.
	if !Holds(dir) {
		if taken >= 0 {
			return param.Errorf("", "%s holds a %s that belongs to no study; choose another folder", dir, names[taken])
		}
		return nil
	}
	held, err := ReadPlan(dir)
	if err != nil {
		return err
	}
	if difference := held.Difference(plan); difference != "" {
		return param.Errorf("", "%s holds a different study, with %s; choose another folder, or remove that one", dir, difference)
	}
	return nil
}

// Create opens the plan's folder with what it holds already, making it if need be.
func Create(dir string, plan *Plan) (*Folder, error) {
	if err := Check(dir, plan); err != nil {
		return nil, err
	}
	if !Holds(dir) {
		if err := writeFile(filepath.Join(dir, planFile), encode(plan), publishOnce); err != nil {
			return nil, err
		}
		if err := Check(dir, plan); err != nil {
			return nil, err
		}
	}
	return Continue(dir, plan)
}

// Continue reads a folder that Check has found to hold the plan's study. It changes nothing.
func Continue(dir string, plan *Plan) (*Folder, error) {
	held, err := ReadPlan(dir)
	if err != nil {
		return nil, err
	}
	f, err := load(dir, plan.continuing(held))
	f.Release = held.Release
	f.forgetRetries()
	return f, err
}

// Open reads a study folder, for a report.
func Open(dir string) (*Folder, error) {
	plan, err := ReadPlan(dir)
	if err != nil {
		return nil, err
	}
	return load(dir, plan)
}

// ReadPlan reads what a folder's study is, without its results.
func ReadPlan(dir string) (*Plan, error) {
	path := filepath.Join(dir, planFile)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, param.Errorf("", "%s is not a study folder: it has no %s", dir, planFile)
	} else if err != nil {
		return nil, param.Errorf("", "%v", err)
	}
	plan := new(Plan)
	err = json.Unmarshal(data, plan)
	if plan.Version > FormatVersion {
		return nil, param.Errorf("", "%s is of version %d, and this release reads up to version %d", path, plan.Version, FormatVersion)
	}
	if err != nil || !plan.check() {
		return nil, param.Errorf("", "%s is damaged, edited by hand, or not written by filterscope sweep", path)
	}
	return plan, nil
}

func load(dir string, plan *Plan) (*Folder, error) {
	f := &Folder{Dir: dir, Results: NewResults(plan), Release: plan.Release, seen: map[string]bool{}}
	return f, f.readCells()
}

// readCells takes in the cells that have appeared since it was last called.
func (f *Folder) readCells() error {
	files, err := os.ReadDir(filepath.Join(f.Dir, cellsDir))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, file := range files {
		if f.seen[file.Name()] || strings.HasPrefix(file.Name(), ".") || filepath.Ext(file.Name()) != ".json" {
			continue
		}
		f.seen[file.Name()] = true
		path := filepath.Join(f.Dir, cellsDir, file.Name())
		var cell Cell
		data, err := os.ReadFile(path)
		if err != nil || json.Unmarshal(data, &cell) != nil || !f.Plan.owns(cell) {
			f.Damaged = append(f.Damaged, path)
			continue
		}
		f.add(cell)
	}
	return nil
}

func (p *Plan) owns(cell Cell) bool {
	return cell.Version == FormatVersion && cell.Study == p.ID && p.hasSeed(cell.Seed) &&
		!slices.ContainsFunc(cell.Runs, func(o Outcome) bool { return o.Trial < 0 || o.Trial >= len(p.Trials) })
}

// Save writes a cell, whole or not at all.
func (f *Folder) Save(cell Cell) error {
	return writeFile(filepath.Join(f.Dir, filepath.FromSlash(cell.path())), encode(cell), replace)
}

// path is the cell's own: no other cell holds its first run.
func (c Cell) path() string {
	return fmt.Sprintf("%s/seed-%d-trial-%d.json", cellsDir, c.Seed, c.Runs[0].Trial)
}

// MarkShard notes that a shard has started here, so that a report can name the missing ones.
func (f *Folder) MarkShard(shard Shard) error {
	return writeFile(filepath.Join(f.Dir, shardsDir, fmt.Sprintf("%d-of-%d", shard.Index, shard.Count)), nil, replace)
}

func (f *Folder) shards() []Shard {
	var shards []Shard
	files, _ := os.ReadDir(filepath.Join(f.Dir, shardsDir)) // none, if the study was never split
	for _, file := range files {
		if shard, err := ParseShard(strings.Replace(file.Name(), "-of-", "/", 1)); err == nil {
			shards = append(shards, shard)
		}
	}
	return shards
}

// Merge copies in the runs that another folder of the same study has and f lacks.
func (f *Folder) Merge(other *Folder) error {
	if err := f.Matches(other); err != nil {
		return err
	}
	for _, cell := range other.cells() {
		cell = f.unknown(cell)
		if len(cell.Runs) == 0 {
			continue
		}
		cell.Study = f.Plan.ID
		if err := f.Save(cell); err != nil {
			return err
		}
		f.add(cell)
	}
	for _, shard := range other.shards() {
		if err := f.MarkShard(shard); err != nil {
			return err
		}
	}
	return nil
}

// Matches refuses a folder of another study.
func (f *Folder) Matches(other *Folder) error {
	if difference := other.Plan.Difference(f.Plan); difference != "" {
		return param.Errorf("", "%s holds a different study from %s, with %s", other.Dir, f.Dir, difference)
	}
	return nil
}

// Missing says what the study still lacks, or nothing if it is complete.
func (f *Folder) Missing() string {
	if f.Complete() {
		return ""
	}
	text := fmt.Sprintf("%d of %d runs are missing", f.Plan.Runs()-f.Done(), f.Plan.Runs())
	var counts []int
	for _, shard := range f.shards() {
		counts = append(counts, shard.Count)
	}
	slices.Sort(counts)
	joint := ", from"
	for _, count := range slices.Compact(counts) {
		var names []string
		for _, shard := range f.MissingShards(count) {
			names = append(names, shard.String())
		}
		text += fmt.Sprintf("%s %s %s", joint, plural(len(names), "shard"), strings.Join(names, ", "))
		joint = "; or, split another way, from"
	}
	return text
}

func plural(n int, noun string) string {
	if n == 1 {
		return noun
	}
	return noun + "s"
}

func encode(value any) []byte {
	var text bytes.Buffer
	_ = json.Indent(&text, []byte(canonical(value)), "", " ") // the input is valid JSON
	return append(text.Bytes(), '\n')
}
