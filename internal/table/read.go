package table

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/param"
)

// cells yields the cells of a column that are not missing.
func (s *sheet) cells(column int) iter.Seq[place] {
	return func(yield func(place) bool) {
		for r := s.body.fork(); r.next(); {
			if column < len(r.cells) && !isMissing(r.cells[column]) && !yield(place{r.row, s.names[column], r.cells[column]}) {
				return
			}
		}
	}
}

// reading is a sheet on its way to a Series.
type reading struct {
	*sheet
	timeIndex int
	columns   []int
	times     timeStyle
	numbers   numberStyle
	series    Series
	rowOf     []int32 // the row of each time
}

func (s *sheet) read(options Options) (*Series, error) {
	r := reading{sheet: s}
	if err := r.plan(options); err != nil {
		return nil, err
	}
	if err := r.fill(); err != nil {
		return nil, err
	}
	if err := r.sort(); err != nil {
		return nil, err
	}
	r.series.Rows, r.series.Extra = r.rowOf, map[string][]float64{}
	for i, name := range options.Extra {
		r.series.Extra[name] = r.series.Values[len(r.series.Columns)+i]
	}
	r.series.Values = r.series.Values[:len(r.series.Columns)]
	if err := r.checkValues(); err != nil {
		return nil, err
	}
	series := r.series // a copy, so that the text can be freed
	series.Calendar = r.times.toModelTime(series.Times, options.TimeUnit)
	series.Notes = s.notes
	return &series, nil
}

// plan finds the columns and how they are written.
func (r *reading) plan(options Options) (err error) {
	if r.timeIndex, err = r.timeColumn(options.Time); err != nil {
		return err
	}
	var extra []int
	for _, name := range options.Extra {
		column, err := newDirectory(r.names).find("", name)
		if err != nil {
			return &ExtraError{name, err}
		}
		extra = append(extra, column)
	}
	if options.Columns == nil && extra != nil {
		options.Columns = []string{}
		for i, name := range r.names {
			if i != r.timeIndex && !slices.Contains(extra, i) {
				options.Columns = append(options.Columns, name)
			}
		}
	}
	if r.columns, err = r.valueColumns(options.Columns, r.timeIndex); err != nil {
		return err
	}
	r.series.TimeName = r.names[r.timeIndex]
	if r.series.Columns = slices.Clone(options.Columns); options.Columns == nil {
		for _, column := range r.columns {
			r.series.Columns = append(r.series.Columns, r.names[column])
		}
	}
	r.columns = append(r.columns, extra...)
	if r.times, err = r.findTimeStyle(r.timeIndex, options); err != nil {
		return err
	}
	numeric := r.columns
	if !r.times.dated {
		numeric = append([]int{r.timeIndex}, numeric...)
	}
	r.numbers, err = r.findNumberStyle(numeric, options.Decimal)
	return err
}

func (r *reading) fill() error {
	// A row takes a byte per cell at least, so blank lines cannot inflate this.
	capacity := 1 + min(strings.Count(r.body.rest, "\n"), len(r.body.rest)/len(r.names))
	r.rowOf = make([]int32, 0, capacity)
	r.series.Times = make([]float64, 0, capacity)
	r.series.Values = make([][]float64, len(r.columns))
	for i := range r.series.Values {
		r.series.Values[i] = make([]float64, 0, capacity)
	}
	body, spanned := r.body.fork(), false
	for body.next() {
		if err := r.add(body.row, body.cells); err != nil {
			return err
		}
		if body.read > body.row && !spanned {
			spanned = true
			r.notef("A quoted cell makes one row of rows %d to %d.", body.row, body.read)
		}
	}
	if body.comments > 0 {
		r.notef("Skipped %s, starting in row %d.", counted(body.comments, "comment line"), body.firstComment)
	}
	return nil
}

func (r *reading) add(row int, cells []string) error {
	switch width := len(r.names); {
	case filledWidth(cells) > width:
		return param.Errorf("", "row %d has %d cells but the header names %d columns; name every column, and put quotes around a cell that holds the separator",
			row, filledWidth(cells), width)
	case len(cells) < width:
		return param.Errorf("", "row %d (%s) has %s but the table has %d columns; write NA for a missing value, or start the row with # if it is a comment",
			row, param.Describe(cells[0]), counted(len(cells), "cell"), width)
	}
	t, err := r.times.time(place{row, r.names[r.timeIndex], cells[r.timeIndex]}, r.numbers)
	if err != nil {
		return err
	}
	r.series.Times, r.rowOf = append(r.series.Times, t), append(r.rowOf, int32(row))
	for i, column := range r.columns {
		value, err := r.numbers.value(place{row, r.names[column], cells[column]})
		if err != nil {
			return err
		}
		r.series.Values[i] = append(r.series.Values[i], value)
	}
	return nil
}

// sort puts the rows in order of time and refuses a repeated one.
func (r *reading) sort() error {
	times := r.series.Times
	if !slices.IsSorted(times) {
		r.notef("The rows were put in order of time.")
		index := make([]int32, len(times))
		for i := range index {
			index[i] = int32(i)
		}
		slices.SortFunc(index, func(a, b int32) int { return cmp.Or(cmp.Compare(times[a], times[b]), cmp.Compare(a, b)) })
		scratch := make([]float64, len(times))
		for _, column := range append([][]float64{times}, r.series.Values...) {
			permute(column, index, scratch)
		}
		permute(r.rowOf, index, make([]int32, len(index)))
	}
	for i := 1; i < len(times); i++ {
		if times[i] != times[i-1] {
			continue
		}
		for at := range r.cells(r.timeIndex) {
			if at.row == int(r.rowOf[i]) {
				return at.errorf("", "the time %s repeats that of row %d; keep one row for each time, with a column for each sensor", at.quoted(), r.rowOf[i-1])
			}
		}
	}
	return nil
}

func permute[T any](values []T, index []int32, scratch []T) {
	copy(scratch, values)
	for i, from := range index {
		values[i] = scratch[from]
	}
}

// checkValues refuses a table with nothing to assimilate, and notes empty columns.
func (r *reading) checkValues() error {
	var empty []string
	for i, values := range r.series.Values {
		if !slices.ContainsFunc(values, func(x float64) bool { return !math.IsNaN(x) }) {
			empty = append(empty, param.Describe(r.series.Columns[i]))
		}
	}
	switch {
	case len(empty) == len(r.series.Columns):
		return param.Errorf("columns", "column %s has no values, so there is nothing to assimilate", empty[0])
	case len(empty) == 1:
		r.notef("Column %s has no values.", empty[0])
	case len(empty) > 1:
		r.notef("Column %s and %s have no values.", empty[0], counted(len(empty)-1, "other"))
	}
	return nil
}
