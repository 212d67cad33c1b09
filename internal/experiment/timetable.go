package experiment

import (
	"math"
	"sort"
)

// timetable lays out the steps of a run on a table: a grid of spacing dt from
// the first row, with an extra stop at each row that falls between grid points.
type timetable struct {
	start, dt float64
	stops     []stop // one for each distinct time, and one for the end of a forecast
}

type stop struct {
	time float64
	step int
	grid int // the last grid point at or before it
	row  int // the first with this time, or -1
}

// Moment is where a run stands after some step.
type Moment struct {
	Time   float64
	onGrid bool
	Row    int // the first of the table with this time, or -1
}

// snap is the share of a step within which a row counts as on the grid, so that
// the rounding of printed times makes no tiny steps.
const snap = 1e-6

func newTimetable(times []float64, dt, forecast float64) *timetable {
	t := &timetable{start: times[0], dt: dt, stops: make([]stop, 1, len(times)+1)}
	t.stops[0].time = t.start
	for row := 1; row < len(times); row++ {
		if times[row] > times[row-1] {
			t.add(times[row], row)
		}
	}
	if forecast > 0 {
		t.add(times[len(times)-1]+forecast, -1)
	}
	return t
}

func (t *timetable) add(time float64, row int) {
	last := t.stops[len(t.stops)-1]
	position := (time - t.start) / t.dt
	if nearest := math.Round(position); math.Abs(position-nearest) <= snap && int(nearest) > last.grid {
		t.stops = append(t.stops, stop{t.gridTime(int(nearest)), last.step + int(nearest) - last.grid, int(nearest), row})
		return
	}
	grid := max(int(position), last.grid)
	t.stops = append(t.stops, stop{max(time, last.time), last.step + grid - last.grid + 1, grid, row})
}

// The conversion keeps processors from fusing the operations, and so from rounding differently.
func (t *timetable) gridTime(n int) float64 { return t.start + float64(float64(n)*t.dt) }

func (t *timetable) steps() int { return t.stops[len(t.stops)-1].step }

func (t *timetable) at(step int) Moment {
	i := sort.Search(len(t.stops), func(i int) bool { return t.stops[i].step > step }) - 1
	s := t.stops[i]
	if s.step < step {
		return Moment{t.gridTime(s.grid + step - s.step), true, -1}
	}
	return Moment{s.time, s.time == t.gridTime(s.grid), s.row}
}

// At gives the moment after a step.
func (e *Experiment) At(step int) Moment {
	if e.data != nil {
		return e.data.timetable.at(step)
	}
	return Moment{float64(step) * e.Dt, true, -1}
}

// StatedTime is the time that the table gives for a step's row, which a map may have moved to a whole step. Without a row it is the step's own.
func (e *Experiment) StatedTime(step int) float64 {
	moment := e.At(step)
	if moment.Row < 0 {
		return moment.Time
	}
	return e.RowTimes()[moment.Row]
}

// StepLength is exactly dt between grid points, whatever the rounding of their times.
func (e *Experiment) StepLength(from, to Moment) float64 {
	if from.onGrid && to.onGrid && to.Time > from.Time {
		return e.Dt
	}
	return to.Time - from.Time
}

// PastBurnIn reports whether the scores count a step that ends at time t.
func (e *Experiment) PastBurnIn(t float64) bool { return t-e.StartTime() > e.BurnIn+snap*e.Dt }
