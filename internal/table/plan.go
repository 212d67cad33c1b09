package table

import (
	"slices"

	"github.com/filterscope/filterscope/internal/param"
)

// plan finds the columns and how they are written.
func (r *reading) plan() (err error) {
	if r.timeColumns, err = r.sheet.timeColumns(r.options); err != nil {
		return err
	}
	r.series.Time = r.keys(r.timeColumns...)
	if len(r.timeColumns) == 0 {
		r.series.Time = []string{RowTime}
	}
	if r.joined, err = r.planMonths(); err != nil {
		return err
	}
	timeOptions := r.options
	if r.joined {
		timeOptions.TimeUnit = None // the years are read as numbers first
	} else if err := r.planColumns(); err != nil {
		return err
	}
	if r.times, err = r.findTimeStyle(r.timeColumns, timeOptions); err != nil {
		return err
	}
	numeric := r.columns
	if len(r.timeColumns) == 1 && r.profile(r.timeColumns[0]).numeric() {
		numeric = slices.Concat(r.timeColumns, numeric)
	}
	numbers, err := r.findNumberStyle(numeric, r.options.Decimal)
	r.values = newValueReader(numbers, r.options.Missing)
	return err
}

// measured lists the columns that look like measurements.
func (r *reading) measured() (columns []int) {
	calendar := r.newTimeSearch(Options{}).spreadTime()
	if len(calendar) > 0 && (partOf(r.names[calendar[0]]) != yearPart || !isPart(r.names[calendar[0]])) {
		calendar = nil // short names such as h and m may well be variables
	}
	for column, name := range r.names {
		p := r.profile(column)
		identifies := r.isIndex(column) || isIDName(name) && p.whole && (column == 0 || p.distinct == 1) || column == 0 && name == numberedName(0) && !r.unnamed
		other := identifies || r.repeatsTheTime(column) || slices.Contains(calendar, column)
		if p.numeric() && !slices.Contains(r.timeColumns, column) && (len(r.names) == 1 || !other) {
			columns = append(columns, column)
		}
	}
	return columns
}

// repeatsTheTime reports whether a column tells the time a second way, as a year beside a date or the end of each interval does.
func (r *reading) repeatsTheTime(column int) bool {
	p, name := r.profile(column), r.names[column]
	if len(name) <= 2 || !isTimeName(name) || len(r.timeColumns) == 0 || !p.ordered() && !isPart(name) {
		return false
	}
	plainNumbers := len(r.timeColumns) == 1 && r.profile(r.timeColumns[0]).numeric()
	return !plainNumbers || p.low > 1e7 || slices.Contains(nameWords(name), "date")
}

// planColumns chooses the columns, or in long format the series, that hold values, and then the extra ones.
func (r *reading) planColumns() error {
	labels, err := r.findLabels()
	if err != nil {
		return err
	}
	if labels != nil {
		if err := r.planLong(labels); err != nil {
			return err
		}
	} else if r.options.ValuesFrom != "" {
		return param.Errorf("values_from", "this describes a table in long format; also set names_from to the column that names each row's series")
	}
	source := r.directory
	if r.long != nil {
		source = r.long.directory
	}
	var extraColumns, extraFromSource []int
	for _, name := range r.options.Extra {
		if r.long != nil && r.matches(name) == nil && source.matches(name) != nil {
			extraFromSource = append(extraFromSource, source.matches(name)[0])
			r.extraSeries = append(r.extraSeries, name)
			continue
		}
		column, err := r.find("", name)
		if err != nil {
			return &ExtraError{name, err}
		}
		extraColumns, r.extraColumns = append(extraColumns, column), append(r.extraColumns, name)
	}
	if r.long == nil {
		extraFromSource = extraColumns
	}
	chosen, err := r.chooseValues(source, extraFromSource)
	if err != nil {
		return err
	}
	if r.long == nil {
		r.columns = append(chosen, extraColumns...)
		return nil
	}
	r.columns = append([]int{r.long.value}, extraColumns...)
	r.long.chosen, r.long.isChosen = append(chosen, extraFromSource...), map[int]bool{}
	for _, series := range r.long.chosen {
		r.long.isChosen[series] = true
	}
	return nil
}

// chooseValues finds those that the options name, or else all that look like measurements and are not extra.
func (r *reading) chooseValues(source directory, extra []int) (chosen []int, err error) {
	switch {
	case r.options.Columns != nil:
		if chosen, err = source.findAll("columns", r.options.Columns); err != nil {
			return nil, err
		}
		r.series.Columns = slices.Clone(r.options.Columns)
	case r.long != nil:
		for series := range source.names {
			chosen = append(chosen, series)
		}
	default:
		chosen = r.measured()
		r.noteUnread(slices.Concat(chosen, extra, r.timeColumns))
	}
	if r.options.Columns == nil {
		chosen = slices.DeleteFunc(chosen, func(c int) bool { return slices.Contains(extra, c) })
		r.series.Columns = source.keys(chosen...)
	}
	if len(chosen) == 0 {
		return nil, param.Errorf("columns", "name at least one column of values")
	}
	if at := slices.IndexFunc(chosen, func(c int) bool { return slices.Contains(r.timeColumns, c) }); at >= 0 && r.long == nil {
		return nil, param.Errorf("columns", "column %s holds the times, so it cannot also hold values; set time to another column, or to row", param.Describe(r.series.Columns[at]))
	}
	return chosen, nil
}

func (r *reading) noteUnread(read []int) {
	slices.Sort(read)
	var unread []int
	for column := range r.names {
		if _, found := slices.BinarySearch(read, column); !found {
			unread = append(unread, column)
		}
	}
	if unread != nil && !r.options.asking { // a preview shows each column's use
		r.notef("Left out, as not being measurements: %s.", quotedList(r.keys(unread...)))
	}
}
