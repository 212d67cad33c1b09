package table

import "slices"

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
		possible = slices.DeleteFunc(possible, func(o order) bool { return !exists[o] })
		if len(possible) == 0 {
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
	return &Question{at.errorf("date_order", "%s may be %s or %s, and no other date tells which; set date_order to %s or %s",
		at.quoted(), reading(a), reading(b), DateOrders[a], DateOrders[b]), oneOf(DateOrders[a], DateOrders[b])}
}
