package table

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/filterscope/filterscope/internal/param"
)

// assignParts says what each of the time's columns holds: by its cells, else by its name, else by its place in the list.
func (s *sheet) assignParts(columns []int, options Options) (at [partCount]int, err error) {
	for p := range at {
		at[p] = -1
	}
	following := map[part]part{0: yearPart, datePart: hourPart, yearPart: monthPart, monthPart: dayPart, dayPart: hourPart, hourPart: minutePart, minutePart: secondPart}
	previous := part(0)
	for _, column := range columns {
		profile, p := s.profile(column), s.partIn(column, at[hourPart] >= 0)
		switch {
		case profile.dated() || profile.numbers > 0 && profile.low > 240000 && s.findPacking(column, options) != nil:
			p = datePart
		case profile.clock():
			p = clockPart
		case p != 0:
		case previous == 0 && profile.low < 1000:
			p = dayPart
		case previous == yearPart && profile.high == 4 && !profile.ordered():
			p = quarterPart
		case previous == yearPart && (profile.high == 52 || profile.high == 53) && !profile.ordered():
			p = weekPart
		case previous == yearPart && profile.high > 12:
			p = dayPart
		default:
			p = following[previous]
		}
		if p == 0 || at[p] >= 0 {
			return at, param.Errorf("time", "column %s adds nothing to the time; list its parts from the largest down, as in [year, month, day, hour] or [date, clock]", quotedList(s.keys(column)))
		}
		at[p], previous = column, p
	}
	has := func(parts ...part) (n int) {
		for _, p := range parts {
			if at[p] >= 0 {
				n++
			}
		}
		return n
	}
	subdivisions := has(quarterPart, monthPart, weekPart)
	switch {
	case subdivisions > 0 && has(yearPart, datePart) == 0 && has(monthPart, dayPart) < 2:
		return at, param.Errorf("time", "columns %s make no date without a year; add its column to time, or set time to row", quotedList(s.keys(columns...)))
	case subdivisions > 1, has(datePart) > 0 && subdivisions+has(yearPart, dayPart) > 0, has(quarterPart, weekPart) > 0 && has(dayPart) > 0,
		has(clockPart) > 0 && has(hourPart, minutePart) > 0, has(yearPart) > has(dayPart) && has(clockPart, hourPart, minutePart, secondPart) > 0:
		return at, param.Errorf("time", "columns %s do not make one time; list its parts from the largest down, as in [year, month, day, hour] or [date, clock]", quotedList(s.keys(columns...)))
	}
	return at, nil
}

// partValue reads a number, a month's name, or a quarter or month such as Q3 or M07.
func partValue(cell string, p part) (float64, bool) {
	if p == monthPart {
		if month := abbreviates(strings.TrimSuffix(cell, "."), monthNames); month > 0 {
			return float64(month), true
		}
		if at := strings.Index("DJFMAMJJASONDJ", cell); len(cell) == 3 && at >= 0 { // three months stand for the middle one
			return float64(at + 1), true
		}
	}
	if cell != "" && !isDigit(cell[0]) {
		prefix := [partCount]string{quarterPart: "Q", monthPart: "M", weekPart: "W"}
		cell = strings.TrimPrefix(strings.ToUpper(cell), prefix[p])
	}
	if n, err := strconv.Atoi(cell); err == nil {
		return float64(n), true
	}
	return parseNumber(strings.Replace(cell, ",", ".", 1), '.')
}

// spreadReader reads a time from several columns.
type spreadReader struct {
	names      []string
	at         [partCount]int // each part's column, or -1
	date       cellReader
	shortYears bool
	hourDigits int // 4 for hhmm and 6 for hhmmss
	firstDay   time.Weekday
	// Months and days without a year all fall in this one, and must not start again.
	soleYear, lastMonth float64
}

func (s *sheet) spreadTimes(columns []int, options Options) (timeStyle, error) {
	at, err := s.assignParts(columns, options)
	if err != nil {
		return timeStyle{}, err
	}
	r := &spreadReader{names: s.names, at: at, firstDay: time.Monday}
	style := timeStyle{kind: clockTimes, first: s.firstCell(columns[0]), read: r.read}
	switch {
	case at[datePart] >= 0:
		style.kind = datedTimes
		r.date, style.origin, err = s.dateReader(at[datePart], s.findPacking(at[datePart], options), options)
	case at[yearPart] >= 0:
		style.kind = datedTimes
		if year := s.profile(at[yearPart]); len(year.first) == 2 && year.high < 100 {
			r.shortYears = true
			s.notef(shortYearsNote)
		}
		if at[weekPart] >= 0 && s.anyRow(r, hasSundayWeek) {
			r.firstDay = time.Sunday
			s.notef(sundayNote)
		}
	case at[monthPart] >= 0:
		style.kind, r.soleYear = elapsedTimes, 2001
		if s.anyRow(r, func(v parts) bool { return v[monthPart] == 2 && v[dayPart] == 29 }) {
			r.soleYear = 2000
		} else {
			s.notef("There is no column of years, so February is taken to have 28 days.")
		}
	case at[dayPart] >= 0:
		style.kind = elapsedTimes
	}
	if at[hourPart] >= 0 && at[minutePart] < 0 {
		r.hourDigits = s.packedClockDigits(at[hourPart])
	}
	var reading []string
	for p, column := range at {
		if column >= 0 {
			reading = append(reading, partLabels[p])
		}
	}
	if slices.ContainsFunc(columns, func(c int) bool { return s.profile(c).numeric() && !isPart(s.names[c]) && c != at[datePart] }) {
		s.notef("The time's columns are read as %s.", strings.Join(reading, ", "))
	}
	return style, err
}

// packedClockDigits tells hours from times such as 730 and 073000.
func (s *sheet) packedClockDigits(column int) int {
	digits := 0
	for at := range s.cells(column) {
		digits = max(digits, digitRun(at.text))
	}
	switch {
	case digits > 4:
		return 6
	case digits > 2:
		return 4
	}
	return 0
}

// parts holds the value of each part of one time.
type parts [partCount]float64

func hasSundayWeek(v parts) bool {
	_, iso := weekStart(int(v[yearPart]), int(v[weekPart]), time.Monday)
	_, cdc := weekStart(int(v[yearPart]), int(v[weekPart]), time.Sunday)
	return cdc && !iso
}

// anyRow reports whether the parts of some row pass a test.
func (s *sheet) anyRow(r *spreadReader, test func(parts) bool) bool {
	for body := s.body.fork(); body.next(); {
		if len(body.cells) <= slices.Max(r.at[:]) {
			continue
		}
		if values, err := r.parts(body.row, body.cells); err == nil && test(values) {
			return true
		}
	}
	return false
}

func (r *spreadReader) parts(row int, cells []string) (values parts, err error) {
	values = parts{yearPart: r.soleYear, quarterPart: 1, monthPart: 1, dayPart: 1}
	for p, column := range r.at {
		if column < 0 {
			continue
		}
		if values[p], err = r.value(part(p), place{row, r.names[column], cells[column]}); err != nil {
			return values, err
		}
	}
	return values, nil
}

func (r *spreadReader) read(row int, cells []string, _ numberStyle) (float64, error) {
	values, err := r.parts(row, cells)
	if err != nil {
		return 0, err
	}
	cell := func(p part) place { return place{row, r.names[r.at[p]], cells[r.at[p]]} }
	if r.soleYear > 0 && values[monthPart] < r.lastMonth {
		return 0, cell(monthPart).errorf("time", "the month goes back, which may be the next year or a row out of order; add a column of years, or set time to row")
	}
	r.lastMonth = values[monthPart]
	seconds := values[datePart] + values[clockPart] + 3600*(values[hourPart]-values[zonePart]) + 60*values[minutePart] + values[secondPart]
	if r.at[yearPart] < 0 && r.soleYear == 0 {
		return seconds + secondsPerDay*(values[dayPart]-1), nil
	}
	year, month, day := int(values[yearPart]), time.Month(values[monthPart]+3*(values[quarterPart]-1)), int(values[dayPart])
	if r.shortYears && year < 100 {
		year = fullYear(year)
	}
	if r.at[weekPart] >= 0 {
		start, exists := weekStart(year, int(values[weekPart]), r.firstDay)
		if !exists {
			return 0, cell(weekPart).errorf("", "%d has no week %g; correct it or remove the row", year, values[weekPart])
		}
		days, _ := start.day(yearFirst)
		return float64(days) * secondsPerDay, nil
	}
	midnight := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	if midnight.Year() != year || r.at[monthPart] >= 0 && midnight.Month() != month {
		return 0, cell(dayPart).errorf("", "there is no day %d in that %s; correct it or remove the row",
			day, map[bool]string{true: "month", false: "year"}[r.at[monthPart] >= 0])
	}
	return seconds + float64(midnight.Unix()), nil
}

// value reads one part: a date or a time of day in seconds, and any other in its own unit.
func (r *spreadReader) value(p part, at place) (float64, error) {
	if isMissing(at.text) {
		return 0, missingTime(at)
	}
	var x float64
	var ok bool
	switch p {
	case datePart:
		return r.date(at)
	case clockPart:
		x, ok = parseTimeOfDay(at.text)
	case zonePart:
		x, ok = zoneHours[at.text]
	default:
		x, ok = partValue(at.text, p)
		if n := int(x); p == hourPart && r.hourDigits > 0 {
			if r.hourDigits == 4 {
				n *= 100
			}
			x, ok = float64(n/10000*3600+n/100%100*60+n%100)/3600, ok && n/100%100 < 60 && n%100 < 60
		}
		ok = ok && partRanges[p][0] <= x && x <= partRanges[p][1] && (p >= hourPart || x == math.Trunc(x))
	}
	if !ok {
		return 0, at.errorf("time", "%s is no %s; correct it, or set time to the right columns", at.quoted(), partLabels[p])
	}
	return x, nil
}
