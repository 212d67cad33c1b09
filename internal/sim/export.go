package sim

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/table"
)

// Exports lists the tables that a run can be written as.
var Exports = []string{"series", "estimates", "observations"}

// Exporter writes one table of a run as CSV. Numbers keep all their digits, a
// value that does not apply is an empty cell, and no text can start a formula.
type Exporter struct {
	out    *csv.Writer
	record func(*Exporter, *Simulation)
	cells  []string
	begun  bool

	variances []float64
	observed  []int // the variable of each column of observations
}

// NewExporter returns an exporter of one of Exports.
func NewExporter(kind string, w io.Writer) (*Exporter, error) {
	record, ok := map[string]func(*Exporter, *Simulation){
		"series": (*Exporter).series, "estimates": (*Exporter).estimates, "observations": (*Exporter).observations,
	}[kind]
	if !ok {
		return nil, param.Unknown("table", kind, Exports)
	}
	return &Exporter{out: csv.NewWriter(w), record: record}, nil
}

// Record writes the rows of the simulation's present step. Call it at step 0 and after every step.
func (x *Exporter) Record(s *Simulation) error {
	x.record(x, s)
	x.begun = true
	return x.out.Error()
}

// Close writes what is still buffered. It leaves the underlying writer open.
func (x *Exporter) Close() error {
	x.out.Flush()
	return x.out.Error()
}

func (x *Exporter) text(texts ...string) {
	for _, text := range texts {
		x.cells = append(x.cells, table.SafeText(text))
	}
}

func (x *Exporter) number(values ...float64) {
	for _, value := range values {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			x.cells = append(x.cells, "")
		} else {
			x.cells = append(x.cells, strconv.FormatFloat(value, 'g', -1, 64))
		}
	}
}

func (x *Exporter) endRow() {
	_ = x.out.Write(x.cells) // Record reports the error, which sticks
	x.cells = x.cells[:0]
}

// tidyTime drops the rounding of step × dt, which would print 0.07 as 0.07000000000000001.
func tidyTime(t float64) string { return strconv.FormatFloat(t, 'g', 15, 64) }

func (x *Exporter) startHeader(s *Simulation) {
	if x.text("step", "t"); s.current.Calendar() != nil {
		x.text("date")
	}
	x.text("filter")
}

func (x *Exporter) startRow(s *Simulation, label string) {
	x.cells = append(x.cells, strconv.Itoa(s.step), tidyTime(s.Time()))
	if calendar := s.current.Calendar(); calendar != nil {
		x.cells = append(x.cells, calendar.Format(s.Time()))
	}
	x.text(label)
}

// series has a row of scores for each step and filter.
func (x *Exporter) series(s *Simulation) {
	if !x.begun {
		x.startHeader(s)
		x.text(InstantNames[:]...)
		x.endRow()
	}
	for _, track := range s.tracks {
		now := track.now.Values()
		x.startRow(s, track.Label)
		x.number(now[:]...)
		x.endRow()
	}
}

// mostDenseVariables is the largest model whose estimates are written at every step.
const mostDenseVariables = 100

// estimates has a row of means and standard deviations for each step and filter, and one for the truth.
func (x *Exporter) estimates(s *Simulation) {
	layout := s.current.Layout()
	if !x.begun {
		x.startHeader(s)
		for i := range layout.Size {
			x.text(layout.Name(i)+"_mean", layout.Name(i)+"_sd")
		}
		x.endRow()
		x.variances = make([]float64, layout.Size)
	}
	if layout.Size > mostDenseVariables && s.step%s.current.CompareEvery != 0 && s.step != s.current.Steps() {
		return
	}
	if truth := s.Truth(); truth != nil {
		x.startRow(s, truthLabel)
		for _, value := range truth {
			x.number(value, math.NaN())
		}
		x.endRow()
	}
	for _, track := range s.tracks {
		if estimate := track.Estimate(); estimate != nil {
			x.startRow(s, track.Label)
			estimate.Variances(x.variances)
			for i, mean := range estimate.Mean {
				x.number(mean, math.Sqrt(x.variances[i]))
			}
			x.endRow()
		}
	}
}

// observations has a row for each observation, in a form that reads back as a
// table. The first and last steps have a row too, so that a run on it spans the same time.
func (x *Exporter) observations(s *Simulation) {
	e := s.started
	if !x.begun {
		x.observationsHeader(e)
	}
	obs := s.Observation()
	fresh := obs != nil && obs.Step == s.step
	if !fresh && s.step != 0 && s.step != e.Steps() {
		return
	}
	if calendar := e.Calendar(); calendar != nil {
		x.cells = append(x.cells, calendar.Format(s.Time()))
	} else {
		x.cells = append(x.cells, tidyTime(s.Time()))
	}
	if e.data != nil {
		for _, c := range e.data.order {
			value := math.NaN()
			if fresh {
				value = e.data.series.Values[c][s.now.row]
			}
			x.number(value)
		}
		x.endRow()
		return
	}
	next := 0
	for _, variable := range x.observed {
		value := math.NaN()
		if fresh && next < len(obs.Index) && obs.Index[next] == variable {
			value, next = obs.Value[next], next+1
		}
		x.number(value)
	}
	x.endRow()
}

func (x *Exporter) observationsHeader(e *Experiment) {
	defer x.endRow()
	if e.data != nil {
		x.text(e.Observations.Time)
		for _, c := range e.data.order {
			x.text(e.data.series.Columns[c])
		}
		return
	}
	layout := e.Layout()
	x.observed = e.homeSensors()
	if e.Observations.Network == networkMoving || len(x.observed) == 0 || slices.ContainsFunc(e.Events, func(event Event) bool { return len(event.Set) > 0 }) {
		x.observed = x.observed[:0:0]
		for i := range layout.Size {
			x.observed = append(x.observed, i)
		}
	}
	x.text("t")
	for _, variable := range x.observed {
		x.text(layout.Name(variable))
	}
}
