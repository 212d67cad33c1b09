// Package export writes a run, step by step, in formats that other tools read.
package export

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/sim"
)

// Recorder writes one file of a run.
type Recorder interface {
	// Record writes the simulation's present step. Call it at step 0 and after every step.
	Record(*sim.Simulation) error
	// Close completes the file, and leaves it open.
	Close() error
}

// NetCDF is the kind of file that holds a whole run. The other kinds are Tables.
const NetCDF = "netcdf"

// File is a kind of file that a run can be written as.
type File struct{ Kind, Name, MediaType string }

// Lookup finds one of Tables, or NetCDF.
func Lookup(kind string) (File, error) {
	switch {
	case kind == NetCDF:
		return File{kind, "run.nc", "application/x-netcdf"}, nil
	case slices.Contains(Tables, kind):
		return File{kind, kind + ".csv", "text/csv; charset=utf-8"}, nil
	}
	return File{}, param.Unknown("table", kind, append(slices.Clip(Tables), NetCDF))
}

// IsOurs reports whether some content starts as run.nc or smoothed.csv does, whichever the file is.
func (f File) IsOurs(content io.Reader) bool {
	const pastSource = 1024 // only the dimensions and two short attributes precede it
	start, _ := io.ReadAll(io.LimitReader(content, pastSource))
	if f.Kind == NetCDF {
		return bytes.HasPrefix(start, []byte("CDF")) && bytes.Contains(start, []byte(source))
	}
	return bytes.HasPrefix(start, []byte("step,t,"))
}

// Recorder starts the file of a run that will take so many steps.
func (f File) Recorder(out io.WriterAt, steps int) Recorder {
	if f.Kind == NetCDF {
		return &netCDF{out: out, steps: steps}
	}
	recorder, _ := NewCSV(f.Kind, io.NewOffsetWriter(out, 0)) // Lookup has checked the kind
	return recorder
}

// Buffer holds a file in memory, up to Limit bytes.
type Buffer struct {
	Bytes []byte
	Limit float64
}

// ErrFull says that a file has outgrown its Buffer.
var ErrFull = errors.New("the file is over its limit")

// WriteAt implements io.WriterAt.
func (b *Buffer) WriteAt(p []byte, offset int64) (int, error) {
	end := offset + int64(len(p))
	if float64(end) > b.Limit {
		return 0, ErrFull
	}
	b.Bytes = append(b.Bytes, make([]byte, max(int(end)-len(b.Bytes), 0))...)
	return copy(b.Bytes[offset:], p), nil
}

// mostDenseVariables is the largest model whose estimates are written at every step.
const mostDenseVariables = 100

// estimatesDue reports whether the present step's estimates are written, in a run that ends at step last.
func estimatesDue(s *sim.Simulation, last int) bool {
	e := s.Current()
	return e.Layout().Size <= mostDenseVariables || s.Steps()%e.CompareEvery == 0 || s.Steps() == last
}
