package table

import (
	"slices"
	"strings"
)

// timeStyle is how a time column is written.
type timeStyle struct {
	dated bool
	order order
	first place
	// The first row's date. Times count from its day, which keeps fractions of a second exact.
	firstDay int64
	zoned    bool
}

// findTimeStyle tells dates from numbers, and settles the order of day and month.
func (s *sheet) findTimeStyle(column int, options Options) (timeStyle, error) {
	style := timeStyle{first: s.firstCell(column)}
	first, dated := s.firstDate(column)
	if !dated {
		if options.TimeUnit != "" && isNumber(style.first.text) {
			s.notef("The times are numbers, such as %s, and are used as they stand: time_unit applies only to dates.", style.first)
		}
		return style, nil
	}
	var err error
	if style.order, err = s.findDateOrder(column, options.DateOrder); err != nil {
		return style, err
	}
	if options.TimeUnit == "" {
		return style, style.first.errorf("time_unit", "%s is a date, so say how long one unit of model time is: set time_unit to one of %s",
			style.first.quoted(), strings.Join(TimeUnits, ", "))
	}
	if first.shortYear {
		s.notef("Years of two digits are read as 1969 to 2068.")
	}
	style.dated, style.zoned = true, first.zoned
	style.firstDay, _ = first.day(style.order)
	return style, nil
}

func (s *sheet) firstCell(column int) place {
	for at := range s.cells(column) {
		return at
	}
	return place{}
}

// firstDate returns a column's first date, if it is a column of dates.
func (s *sheet) firstDate(column int) (date, bool) {
	text := s.firstCell(column).text
	first, ok := parseDate(text)
	return first, ok && (!isNumber(text) || s.compactDates(column))
}

// compactDates reports whether every number in the column is a date such as 20200131.
func (s *sheet) compactDates(column int) bool {
	for at := range s.cells(column) {
		d, ok := parseDate(at.text)
		if !ok || len(at.text) != 8 || digitRun(at.text) != 8 || d.fields[0] < 1500 || d.fields[0] > 2500 {
			return false
		}
		if _, exists := d.day(yearFirst); !exists {
			return false
		}
	}
	return true
}

// findDateOrder returns the one order in which every date in the column exists.
func (s *sheet) findDateOrder(column int, given string) (order, error) {
	if given != "" {
		return order(slices.Index(DateOrders, given)), nil
	}
	possible := []order{dayFirst, monthFirst, yearFirst}
	var deciding place
	// differing[i] is the first date that the two orders other than i read differently.
	var differing [3]place
	for at := range s.cells(column) {
		d, ok := parseDate(at.text)
		if !ok || !d.open() {
			continue
		}
		var days [3]int64
		var exists [3]bool
		for o := range days {
			days[o], exists[o] = d.day(order(o))
		}
		if exists == [3]bool{} {
			return 0, at.errorf("", "%s is not a date in the calendar", at.quoted())
		}
		before := len(possible)
		if possible = slices.DeleteFunc(possible, func(o order) bool { return !exists[o] }); len(possible) == 0 {
			return 0, at.errorf("", "%s has its day and month in another order than %s; use one order throughout", at.quoted(), deciding)
		}
		if len(possible) < before {
			deciding = at
		}
		for i := range differing {
			if differing[i].row == 0 && days[(i+1)%3] != days[(i+2)%3] {
				differing[i] = at
			}
		}
	}
	for _, other := range possible[1:] {
		if at := differing[3-possible[0]-other]; at.row > 0 {
			return 0, ambiguousDate(at, possible[0], other)
		}
	}
	if len(possible) == 1 {
		s.notef("Dates are read %s, as %s shows.", DateOrders[possible[0]], deciding)
	}
	return possible[0], nil
}

func ambiguousDate(at place, a, b order) error {
	d, _ := parseDate(at.text)
	reading := func(o order) string {
		day, _ := d.day(o)
		return (&Calendar{UnitSeconds: secondsPerDay}).Format(float64(day))
	}
	return at.errorf("date_order", "%s may be %s or %s, and no other date tells which; set date_order to %s or %s",
		at.quoted(), reading(a), reading(b), DateOrders[a], DateOrders[b])
}

// time reads a cell of the time column: as a number, or as seconds from the first row's day.
func (t timeStyle) time(at place, numbers numberStyle) (float64, error) {
	if isMissing(at.text) {
		return 0, at.errorf("", "the time is missing; fill it in or remove the row")
	}
	if !t.dated {
		if x, ok := parseNumber(at.text, numbers.mark); ok {
			return x, nil
		}
		if isNumber(at.text) {
			return 0, numbers.refusal(at)
		}
		if at.row == t.first.row {
			return 0, at.errorf("time", "%s is neither a number nor a date such as 2024-01-31 or 2024-01-31 12:30; correct it, or set time to the column of times", at.quoted())
		}
		return 0, at.errorf("", "%s is not a number as the times above it are; correct it or remove the row", at.quoted())
	}
	d, ok := parseDate(at.text)
	if !ok || len(at.text) != 8 && isNumber(at.text) {
		return 0, at.errorf("", "%s is not a date as %s is; correct it or remove the row", at.quoted(), t.first)
	}
	day, exists := d.day(t.order)
	switch {
	case !exists && d.open():
		return 0, at.errorf("date_order", "%s is not a date when read %s", at.quoted(), DateOrders[t.order])
	case !exists:
		return 0, at.errorf("", "%s is not a date in the calendar", at.quoted())
	case d.zoned != t.zoned:
		return 0, at.errorf("", "only one of %s and %s has a time zone; give one to every time or to none", at.quoted(), t.first)
	}
	return float64(day-t.firstDay)*secondsPerDay + d.seconds, nil
}

// toModelTime converts sorted times in place, and returns their calendar if they are dates.
func (t timeStyle) toModelTime(times []float64, unit string) *Calendar {
	if !t.dated {
		return nil
	}
	earliest := times[0]
	calendar := &Calendar{Origin: float64(t.firstDay)*secondsPerDay + earliest, UnitSeconds: unitSeconds[unit]}
	for i := range times {
		times[i] = (times[i] - earliest) / calendar.UnitSeconds
	}
	return calendar
}
