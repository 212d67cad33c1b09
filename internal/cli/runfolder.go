package cli

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/export"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/sim"
)

const (
	resultsName    = "results.json"
	experimentName = "experiment.yaml"
	tableName      = "data.csv"
)

// runFolder is the output of run --out. Files are written aside and moved in at
// the end, so an interrupted run leaves an earlier one whole. Nil writes nothing.
type runFolder struct {
	dir, aside string
	kinds      []string
	files      []*os.File
	recorders  []export.Recorder
}

func newRunFolder(dir string, e *experiment.Experiment, netCDF bool) (*runFolder, error) {
	if dir == "" {
		return nil, nil
	}
	kinds := slices.DeleteFunc(slices.Clone(export.Tables), func(kind string) bool { return kind == export.Smoothed && !e.Smooths() })
	if netCDF {
		kinds = append(kinds, export.NetCDF)
	}
	if err := checkReplaceable(dir, e, kinds); err != nil {
		return nil, err
	}
	f := &runFolder{dir: dir, kinds: kinds}
	err := os.MkdirAll(dir, 0o777)
	if err == nil {
		f.aside, err = os.MkdirTemp(dir, ".unfinished-")
	}
	if err != nil {
		return nil, param.Errorf("--out", "cannot write there: %v", err)
	}
	for _, kind := range kinds {
		file, err := os.Create(filepath.Join(f.aside, exportFile(kind).Name))
		if err != nil {
			f.discard()
			return nil, err
		}
		f.files, f.recorders = append(f.files, file), append(f.recorders, exportFile(kind).Recorder(file, e.Steps()))
	}
	return f, nil
}

func exportFile(kind string) export.File {
	file, _ := export.Lookup(kind) // the kind is one of its own
	return file
}

// checkReplaceable lets a run replace an earlier run's files, and no others.
func checkReplaceable(dir string, e *experiment.Experiment, kinds []string) error {
	var earlier struct {
		Experiment struct {
			Version      int
			Observations struct{ File string }
		}
		Filters []json.RawMessage
	}
	text, _ := os.ReadFile(filepath.Join(dir, resultsName)) // without one, nothing here is a run's
	var names []string
	if json.Unmarshal(text, &earlier) != nil || earlier.Experiment.Version == 0 || earlier.Filters == nil {
		names = []string{resultsName, experimentName}
		for _, kind := range kinds {
			names = append(names, exportFile(kind).Name)
		}
	}
	if !e.HasTruth() && earlier.Experiment.Observations.File != tableName {
		names = append(names, tableName)
	}
	for _, kind := range optionalKinds {
		if slices.Contains(kinds, kind) && !holdsOurs(dir, kind) {
			names = append(names, exportFile(kind).Name)
		}
	}
	for _, name := range names {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
			return param.Errorf("--out", "%s is not from an earlier run and would be overwritten; choose another folder", filepath.Join(dir, name))
		}
	}
	return nil
}

// optionalKinds are the files that only some runs write.
var optionalKinds = []string{export.NetCDF, export.Smoothed}

func holdsOurs(dir, kind string) bool {
	file, err := os.Open(filepath.Join(dir, exportFile(kind).Name))
	if err != nil {
		return false
	}
	defer file.Close()
	return exportFile(kind).IsOurs(file)
}

func (f *runFolder) record(s *sim.Simulation) error {
	if f == nil {
		return nil
	}
	for _, recorder := range f.recorders {
		if err := recorder.Record(s); err != nil {
			return err
		}
	}
	return nil
}

func (f *runFolder) finish(results *sim.Results) error {
	if f == nil {
		return nil
	}
	var errs []error
	for i, recorder := range f.recorders {
		errs = append(errs, recorder.Close(), f.files[i].Close())
	}
	saved := *results
	var text string
	saved.Experiment, text = results.Experiment.WithTableIn(tableName)
	var scores bytes.Buffer
	errs = append(errs, (&console{out: &scores}).json(saved))
	for name, content := range map[string][]byte{resultsName: scores.Bytes(), experimentName: saved.Experiment.YAML(), tableName: []byte(text)} {
		if len(content) > 0 {
			errs = append(errs, os.WriteFile(filepath.Join(f.aside, name), content, 0o666))
		}
	}
	if err := errors.Join(errs...); err != nil {
		return err
	}
	return f.moveIn(os.Rename)
}

// moveIn replaces all of an earlier run's files or none. It moves them out of
// the way first, since that is what Windows refuses while a program has one open.
func (f *runFolder) moveIn(rename func(from, to string) error) error {
	entries, err := os.ReadDir(f.aside)
	if err != nil {
		return err
	}
	current := func(entry fs.DirEntry) string { return filepath.Join(f.dir, entry.Name()) }
	earlier := func(entry fs.DirEntry) string { return filepath.Join(f.aside, "earlier-"+entry.Name()) }
	for i, entry := range entries {
		err := rename(current(entry), earlier(entry))
		if err == nil || errors.Is(err, fs.ErrNotExist) {
			continue
		}
		for _, moved := range entries[:i] {
			_ = rename(earlier(moved), current(moved)) // the earlier run may not have had it
		}
		kept := f.aside
		f.aside = ""
		return fmt.Errorf("cannot replace %s; close it if a program such as a spreadsheet has it open. The earlier run's files are as they were, and this run's are in %s (%w)", current(entry), kept, err)
	}
	for _, entry := range entries {
		if err := rename(filepath.Join(f.aside, entry.Name()), current(entry)); err != nil {
			return err
		}
	}
	return nil
}

// discard removes whatever has not been moved in.
func (f *runFolder) discard() {
	if f == nil {
		return
	}
	for _, file := range f.files {
		file.Close()
	}
	os.RemoveAll(f.aside)
}

// staleNotes tells of the files of an earlier run that this one does not replace.
func (f *runFolder) staleNotes() (notes []string) {
	if f == nil {
		return nil
	}
	remedies := map[string]string{export.NetCDF: "Add --netcdf", export.Smoothed: "Give a filter a lag"}
	for _, kind := range optionalKinds {
		if !slices.Contains(f.kinds, kind) && holdsOurs(f.dir, kind) {
			notes = append(notes, fmt.Sprintf("%s in %s is from an earlier run. %s to replace it.", exportFile(kind).Name, f.dir, remedies[kind]))
		}
	}
	return notes
}
