package study

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// file is one output of a study, by its path in the folder.
type file struct {
	path string
	data []byte
}

func (r *Results) tables() []file {
	return []file{{ResultsFile, r.ResultsCSV()}, {SummaryFile, r.SummaryCSV()}}
}

func (r *Results) outputs(missing string) []file {
	files, drawings := r.tables(), r.drawings()
	for _, d := range drawings {
		files = append(files, file{figuresDir + "/" + d.name + ".svg", d.SVG()}, file{figuresDir + "/" + d.name + ".png", d.PNG()})
	}
	return append(files, file{ReportFile, r.report(drawings, missing)})
}

// WriteTables writes the CSV files alone, which is quick. They take in what
// other shards have saved here, so the last shard to end leaves them whole.
func (f *Folder) WriteTables() error {
	for written := -1; ; written = f.Done() {
		if err := f.readCells(); err != nil || f.Done() == written {
			return err
		}
		if err := f.write(f.tables(), replace); err != nil {
			return err
		}
	}
}

// WriteReport writes the tables, the figures and the HTML report.
func (f *Folder) WriteReport() error { return f.write(f.outputs(f.Missing()), replace) }

// ClearCheckpoints removes what is left of the checkpoints, once the study is complete.
func (f *Folder) ClearCheckpoints() {
	if !f.Complete() {
		return
	}
	dir := filepath.Join(f.Dir, checkpointsDir)
	entries, _ := os.ReadDir(dir) // most studies have none
	for _, entry := range entries {
		if ours, _ := filepath.Match("*seed-*-trial-*.state*", entry.Name()); ours {
			_ = os.Remove(filepath.Join(dir, entry.Name())) // it only takes up room
		}
	}
	_ = os.Remove(dir)
}

// write replaces each file that it can. One that another program holds open stays as it was.
func (f *Folder) write(files []file, publish func(from, to string) error) error {
	var held []string
	for _, file := range files {
		path := filepath.Join(f.Dir, filepath.FromSlash(file.path))
		err := writeFile(path, file.data, publish)
		if errors.Is(err, errHeldOpen) {
			held = append(held, path)
		} else if err != nil {
			return err
		}
	}
	if held != nil {
		return fmt.Errorf("close %s: Windows cannot replace a file that is read-only or open in another program, such as a spreadsheet. Every run is saved; then run the same command again",
			strings.Join(held, " and "))
	}
	return nil
}

// Archive returns the study so far as a zipped study folder.
func (r *Results) Archive() []byte {
	r = r.snapshot()
	files := append(r.outputs(""), file{planFile, encode(r.Plan)})
	for _, cell := range r.cells() {
		files = append(files, file{cell.path(), encode(cell)})
	}
	var zipped bytes.Buffer
	archive := zip.NewWriter(&zipped)
	for _, file := range files {
		// A buffer takes everything.
		entry, _ := archive.CreateHeader(&zip.FileHeader{Name: "study/" + file.path, Method: zip.Deflate, Modified: time.Now()})
		_, _ = entry.Write(file.data)
	}
	_ = archive.Close()
	return zipped.Bytes()
}
