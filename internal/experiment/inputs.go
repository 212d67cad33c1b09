package experiment

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/filterscope/filterscope/internal/equations"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

// inputTable holds each input's value in each row of the table, with the gaps filled.
type inputTable struct {
	times  []float64 // at which the run stops for each row
	values [][]float64
	notes  []string
}

// InputsAt stores the inputs that are in force at time t: those of the latest row. It is safe for concurrent use.
func (e *Experiment) InputsAt(dst []float64, t float64) {
	if len(dst) == 0 {
		return
	}
	// A row a hair off the grid is met on the grid.
	times, reach := e.data.inputs.times, t+2*snap*e.Dt
	later := sort.Search(len(times), func(row int) bool { return times[row] > reach })
	e.RowInputs(dst, max(later-1, 0))
}

// RowInputs stores the inputs of one row of the table.
func (e *Experiment) RowInputs(dst []float64, row int) {
	for i := range dst {
		dst[i] = e.data.inputs.values[i][row]
	}
}

func (e *Experiment) settleInputs() error {
	switch {
	case e.Model.Inputs == nil:
		return nil
	case e.data == nil:
		name, _ := equations.SplitInput(e.Model.Inputs[0])
		return param.Errorf("model.inputs", "%s is a column of a table, and there is no table; give one first, or define %[1]s by a formula in t", name)
	case e.data.inputs != nil:
		return nil
	}
	times, _, err := e.stopTimes()
	if err != nil {
		return err
	}
	inputs := &inputTable{times: times}
	for i, input := range e.Model.Inputs {
		_, column := equations.SplitInput(input)
		drives := e.Actual.typed != nil && slices.Contains(e.Actual.typed.Inputs(), i)
		if err := e.addInput(inputs, column, drives); err != nil {
			return err
		}
	}
	e.data.inputs = inputs
	return nil
}

// addInput fills each gap with the value before it. A gap matters if the input
// drives the model onward from that row, or if the row has a reading.
func (e *Experiment) addInput(inputs *inputTable, column string, drives bool) error {
	values := slices.Clone(e.ExtraColumn(column))
	first := slices.IndexFunc(values, func(value float64) bool { return !math.IsNaN(value) })
	if first < 0 {
		return param.Errorf("model.inputs", "the input %s has no value in any row", param.Describe(column))
	}
	held, gaps, firstGap := values[first], 0, 0
	for row, value := range values {
		if !math.IsNaN(value) {
			held = value
			continue
		}
		values[row] = held
		switch {
		case !drives && !e.hasReading(row):
		case row < first:
			return param.Errorf("model.inputs", "the input %s has a gap in row %d, and no earlier value to hold; fill it in, or remove the row", param.Describe(column), e.FileRow(row))
		case gaps == 0:
			gaps, firstGap = 1, row
		default:
			gaps++
		}
	}
	if gaps > 0 {
		where := fmt.Sprint("row ", e.FileRow(firstGap))
		if gaps > 1 {
			where += fmt.Sprintf(" and %d more", gaps-1)
		}
		inputs.notes = append(inputs.notes, fmt.Sprintf("The input %s has a gap in %s, where it keeps the value that it had before.", param.Describe(column), where))
	}
	inputs.values = append(inputs.values, values)
	return nil
}

func (e *Experiment) hasReading(row int) bool {
	return slices.ContainsFunc(e.data.series.Values, func(column []float64) bool { return !math.IsNaN(column[row]) })
}

// mapSlack is the share of a map's step by which a row may miss it, as months of unequal length do.
const mapSlack = 0.1

// stopTimes gives the time at which the run stops for each row, and the length of
// the forecast. A map cannot take part of a step, so for one both are whole steps.
func (e *Experiment) stopTimes() (times []float64, forecast float64, err error) {
	times = e.RowTimes()
	if e.Scheme() != models.Map {
		return times, e.Forecast, nil
	}
	stops := make([]float64, len(times))
	for row, time := range times {
		steps := (time - times[0]) / e.Dt
		stops[row] = times[0] + float64(math.Round(steps)*e.Dt)
		crowded := row > 0 && stops[row] == stops[row-1] && time != times[row-1]
		if crowded || math.Abs(steps-math.Round(steps)) > mapSlack {
			return nil, 0, param.Errorf("dt", "a map takes whole steps of %g, and row %d lies %.4g steps after the first; choose a dt that fits the rows' spacing, or write a drift in place of next",
				e.Dt, e.FileRow(row), steps)
		}
	}
	return stops, math.Ceil(e.Forecast/e.Dt-snap) * e.Dt, nil
}
