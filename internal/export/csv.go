package export

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/score"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/table"
)

// Tables lists the tables that a run can be written as.
var Tables = []string{"series", "estimates", "observations", Smoothed}

// Smoothed is the table that is empty unless a filter has a lag.
const Smoothed = "smoothed"

// CSV writes one table of a run as CSV. Numbers keep all their digits, a
// value that does not apply is an empty cell, and no text can start a formula.
type CSV struct {
	out    *csv.Writer
	record func(*CSV, *sim.Simulation)
	cells  []string
	begun  bool

	variances []float64
	columns   readingColumns
	readings  []float64
	past      sim.Past
	smoothing *sim.Simulation // whose pending estimates Close writes
}

// NewCSV returns a writer of one of Tables.
func NewCSV(kind string, w io.Writer) (*CSV, error) {
	record, ok := map[string]func(*CSV, *sim.Simulation){
		"series": (*CSV).series, "estimates": (*CSV).estimates, "observations": (*CSV).observations, Smoothed: (*CSV).smoothed,
	}[kind]
	if !ok {
		return nil, param.Unknown("table", kind, Tables)
	}
	return &CSV{out: csv.NewWriter(w), record: record}, nil
}

// Record writes the rows of the simulation's present step. Call it at step 0 and after every step.
func (x *CSV) Record(s *sim.Simulation) error {
	x.record(x, s)
	x.begun = true
	return x.out.Error()
}

// Close writes what is still buffered. It leaves the underlying writer open.
func (x *CSV) Close() error {
	if x.smoothing != nil {
		for _, track := range x.smoothing.Tracks() {
			track.Pending(&x.past, math.MaxInt, true)
			x.pastRows(x.smoothing, track.Label)
		}
	}
	x.out.Flush()
	return x.out.Error()
}

func (x *CSV) text(texts ...string) {
	for _, text := range texts {
		x.cells = append(x.cells, table.SafeText(text))
	}
}

func (x *CSV) number(values ...float64) {
	for _, value := range values {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			x.cells = append(x.cells, "")
		} else {
			x.cells = append(x.cells, strconv.FormatFloat(value, 'g', -1, 64))
		}
	}
}

func (x *CSV) endRow() {
	_ = x.out.Write(x.cells) // Record reports the error, which sticks
	x.cells = x.cells[:0]
}

// tidyTime drops the rounding of step × dt, which would print 0.07 as 0.07000000000000001.
func tidyTime(t float64) string { return strconv.FormatFloat(t, 'g', 15, 64) }

func (x *CSV) startHeader(s *sim.Simulation) {
	x.text("step", "t")
	if s.Current().Calendar() != nil {
		x.text("date")
	}
	x.text("filter")
}

func (x *CSV) startRow(s *sim.Simulation, label string) { x.startRowAt(s, s.Steps(), s.Time(), label) }

func (x *CSV) startRowAt(s *sim.Simulation, step int, t float64, label string) {
	x.cells = append(x.cells, strconv.Itoa(step), tidyTime(t))
	if calendar := s.Current().Calendar(); calendar != nil {
		x.cells = append(x.cells, calendar.Format(s.Current().StatedTime(step)))
	}
	x.text(label)
}

// series has a row of scores for each step and filter.
func (x *CSV) series(s *sim.Simulation) {
	if !x.begun {
		x.startHeader(s)
		x.text(score.InstantNames[:]...)
		x.endRow()
	}
	for _, track := range s.Tracks() {
		now := track.Now().Values()
		x.startRow(s, track.Label)
		x.number(now[:]...)
		x.endRow()
	}
}

// estimates has a row of means and standard deviations for each step and filter, and one for the truth.
func (x *CSV) estimates(s *sim.Simulation) {
	if !x.begun {
		x.estimatesHeader(s)
	}
	if !estimatesDue(s, s.Current().Steps()) {
		return
	}
	if truth := s.Truth(); truth != nil {
		x.startRow(s, experiment.TruthLabel)
		for _, value := range truth {
			x.number(value, math.NaN())
		}
		x.endRow()
	}
	for _, track := range s.Tracks() {
		if estimate := track.Estimate(); estimate != nil {
			x.startRow(s, track.Label)
			estimate.Variances(x.variances)
			x.endEstimate(estimate.Mean, x.variances)
		}
	}
}

func (x *CSV) estimatesHeader(s *sim.Simulation) {
	layout := s.Current().Layout()
	x.startHeader(s)
	for i := range layout.Size {
		x.text(layout.Name(i)+"_mean", layout.Name(i)+"_sd")
	}
	x.endRow()
	x.variances = make([]float64, layout.Size)
}

func (x *CSV) endEstimate(means, variances []float64) {
	for i, mean := range means {
		x.number(mean, math.Sqrt(variances[i]))
	}
	x.endRow()
}

// smoothed is estimates after later observations have revised them. A row is written once it is final.
func (x *CSV) smoothed(s *sim.Simulation) {
	if !x.begun {
		x.estimatesHeader(s)
		x.smoothing = s
	}
	for _, track := range s.Tracks() {
		track.Settled(&x.past)
		x.pastRows(s, track.Label)
	}
}

func (x *CSV) pastRows(s *sim.Simulation, label string) {
	for i, kept := range x.past.Steps {
		x.startRowAt(s, kept.Step, kept.Time, label)
		x.endEstimate(x.past.Mean.Row(i), x.past.Variance.Row(i))
	}
}

// observations has a row for each observation, in a form that reads back as a
// table. The first and last steps have a row too, so that a run on it spans the same time.
func (x *CSV) observations(s *sim.Simulation) {
	e := s.Experiment()
	if !x.begun {
		x.observationsHeader(e)
	}
	if freshReadings(s) == nil && s.Steps() != 0 && s.Steps() != e.Steps() {
		return
	}
	first, end := tableRows(s)
	if first == end {
		x.readingsRow(s, -1)
	}
	for row := first; row < end; row++ {
		x.readingsRow(s, row)
	}
}

func (x *CSV) readingsRow(s *sim.Simulation, tableRow int) {
	if calendar := s.Current().Calendar(); calendar != nil {
		x.cells = append(x.cells, calendar.Format(s.Current().StatedTime(s.Steps())))
	} else {
		x.cells = append(x.cells, tidyTime(s.Time()))
	}
	x.columns.read(x.readings, s, tableRow)
	x.number(x.readings...)
	x.endRow()
}

func (x *CSV) observationsHeader(e *experiment.Experiment) {
	if e.HasTruth() {
		x.text("t")
	} else {
		x.text(e.TimeHeading())
	}
	x.columns = newReadingColumns(e)
	x.readings = make([]float64, len(x.columns.names))
	x.text(x.columns.names...)
	x.endRow()
}
