package table

import (
	"cmp"
	"errors"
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
	options     Options
	timeColumns []int
	columns     []int // of the file: those of the values, then the extra ones
	// The names of Options.Extra, in the order in which their values follow the others.
	extraSeries, extraColumns []string
	long                      *longFormat // nil for a table with a column for each series
	joined                    bool        // whether the columns are months of one series
	times                     timeStyle
	values                    *valueReader
	series                    Series
}

// read also returns how far it got when it fails.
func (s *sheet) read(options Options) (*reading, error) {
	notes := len(s.notes)
	r := &reading{sheet: s, options: options, series: Series{Text: s.text, Choices: Choices{Sheet: s.title}}}
	err := r.run()
	// With one column of values and none asked for, labels that tell rows apart can only name series.
	if question, ok := errors.AsType[*Question](err); ok && pathOf(err) == "names_from" && options.Columns == nil && r.long == nil &&
		(len(r.series.Columns) == 1 || slices.ContainsFunc(r.series.Columns, func(name string) bool { return valueWords[bareName(name)] })) {
		s.notes, options.NamesFrom = s.notes[:notes], question.Answers[0]
		return s.read(options)
	}
	return r, err
}

func pathOf(err error) string {
	if refusal, ok := errors.AsType[*param.Error](err); ok {
		return refusal.Path
	}
	return ""
}

func (r *reading) run() error {
	for _, stage := range []func() error{r.plan, r.fill, r.reshape, r.checkRepeats} {
		if err := stage(); err != nil {
			return err
		}
	}
	s, extra := &r.series, slices.Concat(r.extraSeries, r.extraColumns)
	r.screen(slices.Concat(s.Columns, extra))
	s.Extra = map[string][]float64{}
	for i, name := range extra {
		s.Extra[name] = s.Values[len(s.Columns)+i]
		if i < len(r.extraSeries) {
			shareWithinTimes(s.Times, s.Extra[name])
		}
	}
	s.Values = s.Values[:len(s.Columns)]
	if err := r.checkValues(); err != nil {
		return err
	}
	s.Calendar = r.times.toModelTime(s.Times, r.options.TimeUnit)
	s.Headings, s.Notes = r.names, r.notes
	return nil
}

// fill reads the rows in the file's order.
func (r *reading) fill() error {
	// A row takes a byte per cell at least, so blank lines cannot inflate this.
	capacity := 1 + min(strings.Count(r.body.rest, "\n"), len(r.body.rest)/len(r.names))
	s := &r.series
	s.Rows, s.Times, s.Values = make([]int32, 0, capacity), make([]float64, 0, capacity), make([][]float64, len(r.columns))
	for i := range s.Values {
		s.Values[i] = make([]float64, 0, capacity)
	}
	body, tidy, spanned := r.body.fork(), tidier{sheet: r.sheet}, false
	var footnote error // why its first row is no data
	footnoteRow := 0
	for body.next() {
		cells, err := tidy.fit(body)
		if err == nil {
			err = r.add(body, cells)
		}
		switch {
		case err == nil && footnote != nil:
			return footnote
		case err == nil, tidy.isHeading(body):
		case len(s.Times) == 0 || !tidy.mayBeFootnote(body.cells, r.timeColumns):
			return cmp.Or(footnote, err)
		case footnote == nil:
			footnote, footnoteRow = err, body.row
		}
		if body.read > body.row && !spanned {
			spanned = true
			r.notef("A quoted cell makes one row of rows %d to %d.", body.row, body.read)
		}
	}
	if len(s.Times) == 0 {
		return param.Errorf("", "the file has no rows of data below its header")
	}
	if footnote != nil {
		r.notef("The text below the data, from row %d, was skipped.", footnoteRow)
	}
	if body.comments > 0 {
		r.notef("Skipped %s, starting in row %d.", counted(body.comments, "comment line"), body.firstComment)
	}
	tidy.report()
	r.values.report(r.sheet)
	return nil
}

// add appends a row to the series, whole or not at all.
func (r *reading) add(body *rows, cells []string) (err error) {
	s, n := &r.series, len(r.series.Times)
	t := float64(n + body.blanks) // see countRows
	if r.times.kind != rowTimes {
		if t, err = r.times.read(body.row, cells, r.values.numbers); err != nil {
			return err
		}
	}
	series := 0
	if r.long != nil {
		var chosen bool
		series, chosen = r.long.seriesIn(cells)
		if !chosen {
			return nil
		}
	}
	for i, column := range r.columns {
		value, err := r.values.read(place{body.row, r.names[column], cells[column]})
		if err != nil {
			for j := range i {
				s.Values[j] = s.Values[j][:n]
			}
			return err
		}
		s.Values[i] = append(s.Values[i], value)
	}
	if r.long != nil {
		r.long.seriesOf = append(r.long.seriesOf, int32(series))
	}
	s.Times, s.Rows = append(s.Times, t), append(s.Rows, int32(body.row))
	return nil
}

// reshape completes the times that depend on other rows, gives each series a column, and sorts.
func (r *reading) reshape() error {
	switch r.times.kind {
	case rowTimes:
		r.countRows()
	case clockTimes:
		if err := r.passMidnights(); err != nil {
			return err
		}
	}
	var err error
	if r.joined {
		err = r.joinMonths()
	} else if r.long != nil {
		err = r.spread()
	}
	if err == nil {
		r.sort()
	}
	return err
}

// countRows numbers the rows from 0, and in long format each series' own. An empty row is how
// a spreadsheet saves a gap, so it counts too, unless one follows every row.
func (r *reading) countRows() {
	times := r.series.Times
	first, spaced := times[0], len(times) > 2
	for i := range times {
		times[i] -= first
		spaced = spaced && times[i] == float64(2*i)
	}
	switch last := len(times) - 1; {
	case r.long != nil:
		counts := map[int32]float64{}
		for i, series := range r.long.seriesOf {
			times[i] = counts[series]
			counts[series]++
		}
	case spaced:
		for i := range times {
			times[i] = float64(i)
		}
	case times[last] > float64(last):
		r.notef("Empty rows between the values count as missing values (%s).", counted(int(times[last])-last, "row"))
	}
}

// sort puts the rows in order of time. Those of one time keep their order.
func (r *reading) sort() {
	times := r.series.Times
	if slices.IsSorted(times) {
		return
	}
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
	permute(r.series.Rows, index, make([]int32, len(index)))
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
