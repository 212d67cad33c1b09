package table

import (
	"slices"
	"time"

	"github.com/filterscope/filterscope/internal/param"
)

const (
	monthsJoined = "joined"
	// joinedName is what the one series is called that the months are joined into.
	joinedName = "value"
)

// monthColumns returns the twelve columns of a table that has a row for each year, or nil.
func (r *reading) monthColumns() []int {
	if len(r.timeColumns) != 1 || !r.profile(r.timeColumns[0]).within(0, 9999) {
		return nil
	}
	start := slices.IndexFunc(r.names, func(name string) bool { return abbreviates(name, monthNames) == 1 })
	byPlace := start < 0 && (r.options.Months == monthsJoined || r.unnamed && len(r.names) == 13 && r.profile(0).within(1500, 2500))
	if byPlace {
		start = r.timeColumns[0] + 1
	}
	if start < 0 || start+12 > len(r.names) {
		return nil
	}
	columns := make([]int, 12)
	for i := range columns {
		columns[i] = start + i
		if !byPlace && abbreviates(r.names[start+i], monthNames) != i+1 {
			return nil
		}
	}
	return columns
}

// planMonths reports whether the months' columns are to be joined, and if so chooses them.
func (r *reading) planMonths() (bool, error) {
	o, columns := r.options, r.monthColumns()
	unknown := slices.ContainsFunc(o.Columns, func(name string) bool { return r.matches(name) == nil })
	switch {
	case o.Months == "" && columns != nil && (unknown || o.asking && o.Columns == nil):
		return false, &Question{param.Errorf("months", "the table has a row for each year and a column for each month; set months to joined for one monthly series called %q, or to separate to choose among %s",
			joinedName, quotedList(r.names)), oneOf(MonthUses...)}
	case o.Months != monthsJoined:
		return false, nil
	case columns == nil:
		return false, param.Errorf("months", "joining months needs a column of years as the time, and twelve columns from January to December")
	case len(o.Extra) > 0:
		return false, &ExtraError{o.Extra[0], param.Errorf("", "joined months leave only the column %q", joinedName)}
	case !o.hasUnit():
		return false, askUnit(r.firstCell(r.timeColumns[0]), "the year of twelve months", false)
	}
	if _, err := newDirectory([]string{joinedName}).findAll("columns", o.Columns); err != nil {
		return false, err
	}
	r.columns, r.series.Columns = columns, o.Columns
	if len(o.Columns) == 0 {
		r.series.Columns = []string{joinedName}
	}
	r.notef("Columns %s to %s are joined into one series, with each value at the start of its month.", param.Describe(r.names[columns[0]]), param.Describe(r.names[columns[11]]))
	return true, nil
}

// joinMonths turns each year's row into twelve.
func (r *reading) joinMonths() error {
	s := &r.series
	var times, values []float64
	var rows []int32
	for i, year := range s.Times {
		if year != float64(int(year)) || year < 0 || year > 9999 {
			return param.Errorf("months", "row %d: %g is no year", s.Rows[i], year)
		}
		for month, column := range s.Values {
			times = append(times, float64(time.Date(int(year), time.Month(month+1), 1, 0, 0, 0, 0, time.UTC).Unix()))
			values, rows = append(values, column[i]), append(rows, s.Rows[i])
		}
	}
	s.Times, s.Values, s.Rows, r.times.kind = times, [][]float64{values}, rows, datedTimes
	return nil
}
