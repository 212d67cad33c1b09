package table

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/filterscope/filterscope/internal/param"
)

type timeKind int

const (
	plainTimes   timeKind = iota // numbers, used as they stand
	rowTimes                     // the count of rows
	datedTimes                   // seconds on the calendar
	elapsedTimes                 // seconds since some start
	clockTimes                   // seconds since midnight, of whichever day
)

// timeStyle is how the times are written.
type timeStyle struct {
	kind  timeKind
	first place
	read  func(row int, cells []string, numbers numberStyle) (float64, error)
	// origin is the Unix time from which read counts. One near the first row keeps fractions of a second exact.
	origin float64
}

type cellReader func(at place) (seconds float64, err error)

const shortYearsNote = "Years of two digits are read as 1969 to 2068."

// findTimeStyle works out how to read the times in these columns.
func (s *sheet) findTimeStyle(columns []int, options Options) (style timeStyle, err error) {
	switch len(columns) {
	case 0:
		return timeStyle{kind: rowTimes}, nil
	case 1:
		style, err = s.columnTimes(columns[0], options)
	default:
		style, err = s.spreadTimes(columns, options)
	}
	if err == nil && style.kind != plainTimes && !options.hasUnit() {
		what := "a date"
		if len(columns) > 1 {
			what = "part of a date or time"
		} else if style.kind == clockTimes {
			what = "a clock time"
		}
		err = askUnit(style.first, what, len(columns) == 1 && isNumber(style.first.text))
	}
	return style, err
}

func askUnit(at place, what string, mayBePlain bool) error {
	answers, otherwise := oneOf(TimeUnits...), ""
	if mayBePlain {
		answers, otherwise = append(answers, []string{None}), ", or to none if these are plain numbers"
	}
	return &Question{at.errorf("time_unit", "%s is %s, so say how long one unit of model time is: set time_unit to one of %s%s",
		at.quoted(), what, strings.Join(TimeUnits, ", "), otherwise), answers}
}

// columnTimes reads times from one column.
func (s *sheet) columnTimes(column int, options Options) (style timeStyle, err error) {
	style = timeStyle{kind: datedTimes, first: s.firstCell(column)}
	first, profile := style.first, s.profile(column)
	var read func(at place, numbers numberStyle) (float64, error)
	style.read = func(row int, cells []string, numbers numberStyle) (float64, error) {
		at := place{row, s.names[column], cells[column]}
		if isMissing(at.text) {
			return 0, missingTime(at)
		}
		return read(at, numbers)
	}
	_, dated := parseDate(first.text)
	_, timed := parseTimeOfDay(first.text)
	packed, scale := s.findPacking(column, options), unixScale(profile.low, profile.high)
	if packed != nil && packed.pattern != "YYYYMMDD" && isNumber(first.text) && len(options.Time) > 0 && options.TimeUnit == "" && !options.asking {
		// Saved experiments name their column of times, and must still run.
		s.notef("Times such as %s look like dates of the form %s, but are used as plain numbers, which leaves a jump wherever a year or month ends. Set time_unit to read them as dates.", first, packed.pattern)
		packed = nil
	}
	switch {
	case packed != nil || dated && !isNumber(first.text):
		var readDate cellReader
		readDate, style.origin, err = s.dateReader(column, packed, options)
		read = func(at place, _ numberStyle) (float64, error) { return readDate(at) }
	case timed:
		style.kind = clockTimes
		if strings.Count(first.text, ":") == 1 && !strings.ContainsAny(first.text, ".,") {
			s.notef("Times such as %s are read as hours and minutes.", first)
		}
		read = func(at place, _ numberStyle) (float64, error) {
			if seconds, ok := parseTimeOfDay(at.text); ok {
				return seconds, nil
			}
			return 0, at.errorf("", "%s is not a clock time as %s is; write hours:minutes:seconds, or remove the row", at.quoted(), first)
		}
	case scale > 0 && (options.hasUnit() || options.asking && options.TimeUnit == ""):
		style.origin = profile.low / scale
		s.notef("Times such as %s are read as Unix %s, which makes that %s UTC.", first, unixUnits[scale], unixDate(first.text, scale))
		read = func(at place, numbers numberStyle) (float64, error) {
			x, err := plainTime(at, first, numbers)
			if err == nil && unixScale(x, x) != scale && (x < 0 || x > 1e10*scale) {
				err = at.errorf("time_unit", "%s is not a Unix time as %s is; correct it, or set time_unit to none if these are plain numbers", at.quoted(), first)
			}
			return (x - profile.low) / scale, err
		}
	default:
		style.kind = plainTimes
		if options.hasUnit() && isNumber(first.text) {
			s.notef("The times are numbers, such as %s, and are used as they stand: time_unit applies only to dates.", first)
		} else if scale > 0 && options.TimeUnit == "" {
			s.notef("Times such as %s are used as they stand. If they are Unix %s, set time_unit to read them as dates.", first, unixUnits[scale])
		}
		read = func(at place, numbers numberStyle) (float64, error) { return plainTime(at, first, numbers) }
	}
	return style, err
}

func unixDate(cell string, scale float64) string {
	x, _ := partValue(cell, 0)
	return (&Calendar{UnitSeconds: 1 / scale}).Format(x)
}

func missingTime(at place) error {
	return at.errorf("", "the time is missing; fill it in or remove the row")
}

func plainTime(at, first place, numbers numberStyle) (float64, error) {
	if x, ok := parseNumber(at.text, numbers.mark); ok {
		return x, nil
	}
	if isNumber(at.text) {
		return 0, numbers.refusal(at)
	}
	if at.row == first.row {
		return 0, at.errorf("time", "%s is neither a number nor a date such as 2024-01-31 or 2024-01-31 12:30; correct it, or set time to the column of times, or to row", at.quoted())
	}
	return 0, at.errorf("", "%s is not a number as the times above it are; correct it or remove the row", at.quoted())
}

func (s *sheet) firstCell(column int) place {
	for at := range s.cells(column) {
		return at
	}
	return place{}
}

// dateReader reads a column's dates, packed or spelled out, as seconds from the origin, which starts the first row's day.
func (s *sheet) dateReader(column int, packed *packing, options Options) (read cellReader, origin float64, err error) {
	firstCell, parse, order := s.firstCell(column), parseDate, yearFirst
	if packed != nil {
		parse = packed.parse
		s.notef("Times such as %s are read as dates of the form %s.", firstCell, packed.pattern)
		if packed.pattern == weekPattern && packed.firstDay == time.Sunday {
			s.notef(sundayNote)
		}
	} else if order, err = s.findDateOrder(column, options.DateOrder); err != nil {
		return nil, 0, err
	}
	first, ok := parse(firstCell.text)
	if !ok {
		return nil, 0, firstCell.errorf("", "%s is not a date as those below it are; correct it or remove the row", firstCell.quoted())
	}
	if first.shortYear {
		s.notef(shortYearsNote)
	}
	zone := firstCell.text[strings.LastIndexByte(firstCell.text, ' ')+1:]
	if hours := zoneHours[zone]; hours != 0 {
		s.notef("The time zone %s is taken as UTC%+g.", zone, hours)
	}
	firstDay, _ := first.day(order)
	return func(at place) (float64, error) {
		d, ok := parse(at.text)
		if !ok || packed == nil && len(at.text) != 8 && isNumber(at.text) {
			return 0, at.errorf("", "%s is not a date as %s is; correct it or remove the row", at.quoted(), firstCell)
		}
		day, exists := d.day(order)
		switch {
		case !exists && d.open():
			return 0, at.errorf("date_order", "%s is not a date when read %s", at.quoted(), DateOrders[order])
		case !exists:
			return 0, at.errorf("", "%s is not a date in the calendar", at.quoted())
		case d.zoned != first.zoned:
			return 0, at.errorf("", "only one of %s and %s has a time zone; give one to every time or to none", at.quoted(), firstCell)
		}
		return float64(day-firstDay)*secondsPerDay + d.seconds, nil
	}, float64(firstDay) * secondsPerDay, nil
}

// passMidnights moves clock times to the next day wherever the clock jumps back by more than half a day.
// A smaller jump is a row out of order, which only a clock that never passes midnight can have.
func (r *reading) passMidnights() error {
	type progress struct{ last, days float64 }
	times, states := r.series.Times, map[int32]progress{}
	var midnight, disorder int32
	for i, t := range times {
		key := int32(0)
		if r.long != nil {
			key = r.long.seriesOf[i]
		}
		state, begun := states[key]
		switch {
		case begun && t < state.last-secondsPerDay/2:
			state.days++
			midnight = cmp.Or(midnight, r.series.Rows[i])
		case begun && t < state.last:
			disorder = cmp.Or(disorder, r.series.Rows[i])
		}
		states[key], times[i] = progress{t, state.days}, t+secondsPerDay*state.days
	}
	backwards := slices.IsSortedFunc(times, func(a, b float64) int { return cmp.Compare(b, a) })
	if disorder > 0 && !backwards {
		return param.Errorf("time", "the clock goes back in row %d, which may be the next day or a row out of order; add a column of dates, put the rows in order, or set time to row", disorder)
	}
	if midnight > 0 {
		r.notef("The clock is taken to pass midnight before row %d, and wherever else it jumps back.", midnight)
	}
	return nil
}

// toModelTime converts sorted times in place, and returns their calendar if they are dates.
func (t timeStyle) toModelTime(times []float64, unit string) *Calendar {
	if t.kind == plainTimes || t.kind == rowTimes {
		return nil
	}
	earliest := times[0]
	calendar := &Calendar{Origin: t.origin + earliest, UnitSeconds: unitSeconds[unit]}
	for i := range times {
		times[i] = (times[i] - earliest) / calendar.UnitSeconds
	}
	if t.kind != datedTimes {
		return nil
	}
	return calendar
}
