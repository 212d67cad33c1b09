package table

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/filterscope/filterscope/internal/param"
)

// part is what a column contributes to a time that is spread over several.
type part int

const (
	datePart part = iota + 1
	yearPart
	quarterPart
	monthPart
	weekPart
	dayPart // of the month, of the year, or since some start
	clockPart
	hourPart
	minutePart
	secondPart
	zonePart
	partCount
)

var partLabels = [partCount]string{"", "date", "year", "quarter", "month", "week", "day", "time of day", "hour", "minute", "second", "time zone"}

var partRanges = [partCount][2]float64{
	yearPart: {0, 9999}, quarterPart: {1, 4}, monthPart: {1, 12}, weekPart: {1, 53}, dayPart: {0, 1e7},
	hourPart: {0, 24}, minutePart: {0, 60}, secondPart: {0, 61},
}

// partNames takes mm, mn and m for the month. After an hour they are the minute.
var partNames = func() map[string]part {
	names := map[string]part{}
	for p, words := range map[part]string{
		yearPart:    "year yr yyyy yy y jahr jaar année annee año ano anno år",
		quarterPart: "quarter qtr qu q quartal trimestre",
		monthPart:   "month mon mo mth mnth mm mn m monat maand mois mes mês mese",
		weekPart:    "week wk isoweek woche semaine",
		dayPart:     "day dy dd da d doy dayofyear dayofmonth yday jday julianday tag dag jour día dia giorno",
		hourPart:    "hour hr hh h hhmm hrmn hhmmss stunde uur heure hora ora",
		minutePart:  "minute min mi",
		secondPart:  "second sec ss",
		zonePart:    "tzcd",
	} {
		for word := range wordSet(words) {
			names[word] = p
		}
	}
	return names
}()

func isPart(name string) bool { return len(name) > 1 && partNames[bareName(name)] != 0 }

// northAmericanZones are the hours from UTC of the codes in a USGS file's tz_cd column.
var northAmericanZones = map[string]float64{
	"UTC": 0, "GMT": 0, "AST": -4, "ADT": -3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6,
	"PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10,
}

// namedPart returns the part that a column's name suggests, given those before it.
func namedPart(name string, afterHour bool) part {
	bare := bareName(name)
	if afterHour && (bare == "mm" || bare == "mn" || bare == "m") {
		return minutePart
	}
	if strings.ContainsAny(name, "0123456789") && len(bare) < 3 { // y2, h500
		return 0
	}
	return partNames[bare]
}

// next finds a free column that is named as the given part and holds one. A short name must follow the part before.
func (t timeSearch) next(p part, columns []int) (int, bool) {
	for _, column := range t.free {
		name := t.names[column]
		follows := len(columns) > 0 && (column == columns[len(columns)-1]+1 || column == columns[len(columns)-1]-1)
		short := len(bareName(name)) < 3 || bareName(name) == "min"
		if !slices.Contains(columns, column) && namedPart(name, p == minutePart) == p && (follows || !short || len(columns) == 0) && t.holds(column, p) {
			return column, true
		}
	}
	return 0, false
}

func (t timeSearch) holds(column int, p part) bool {
	profile := t.profile(column)
	switch {
	case p == zonePart:
		_, known := northAmericanZones[profile.first]
		return known
	case profile.text():
		_, ok := partValue(profile.first, p)
		return ok
	case p == yearPart && len(bareName(t.names[column])) == 1:
		return profile.within(1000, 2500)
	case p == hourPart:
		return profile.within(0, 240000) || profile.numbers > 0 && profile.low >= 0 && profile.high <= 24 && len(t.names[column]) > 2
	case p == secondPart:
		return profile.numbers > 0 && profile.low >= 0 && profile.high < 61
	}
	return profile.within(partRanges[p][0], partRanges[p][1])
}

// spreadTime returns the columns of a time that has no date in any one of them, or nil.
func (t timeSearch) spreadTime() []int {
	if t.unnamed {
		return t.unnamedParts()
	}
	var columns []int
	take := func(p part) bool {
		column, ok := t.next(p, columns)
		if ok {
			columns = append(columns, column)
		}
		return ok
	}
	year := take(yearPart)
	month := year && take(monthPart)
	_, monthAlone := t.next(monthPart, nil)
	switch {
	case !year && monthAlone:
		return nil
	case take(dayPart):
		columns = t.withTimeOfDay(columns)
	case year:
		_ = month || take(quarterPart) || take(weekPart)
	case take(hourPart) && take(minutePart):
		take(secondPart)
	}
	if len(columns) < 2 {
		return nil
	}
	return columns
}

// withTimeOfDay adds to the columns of a day those that hold its time and its zone.
func (t timeSearch) withTimeOfDay(columns []int) []int {
	last := columns[len(columns)-1]
	if p := t.profile(last); !p.clocked && !(p.numeric() && p.high >= 1e8) {
		clocks := t.where(func(c int) bool { return t.holdsTimeOfDay(c, last) })
		if at := slices.IndexFunc(clocks, func(c int) bool { return isTimeName(t.names[c]) }); len(clocks) > 0 {
			columns = append(columns, clocks[max(at, 0)])
		} else {
			for _, p := range []part{hourPart, minutePart, secondPart} {
				column, ok := t.next(p, columns)
				if !ok {
					break
				}
				columns = append(columns, column)
			}
		}
	}
	if column, ok := t.next(zonePart, columns); ok {
		columns = append(columns, column)
	}
	return columns
}

var (
	clockWords = wordSet("time clock utc gmt lst localtime timeutc timeofday zeit uhrzeit tijd heure hora hour")
	// These are times of something else than the row.
	eventWords = wordSet("sunrise sunset duration length max min peak")
)

func (t timeSearch) holdsTimeOfDay(column, day int) bool {
	p, name := t.profile(column), t.names[column]
	if p.clock() {
		return !hasWordIn(name, eventWords) && (column == day+1 || column == day-1 || clockWords[bareName(name)] || t.profile(day).repeats())
	}
	// As 730 or 0730.
	return column != day && clockWords[bareName(name)] && partNames[bareName(name)] == 0 && p.within(0, 240000) && p.high > 24 && !p.counts &&
		(t.profile(day).repeats() || len(p.first) > 3 && p.first[0] == '0')
}

// unnamedParts recognises leading columns of year, month, day, hour and minute by their numbers.
// It takes as many as are needed to tell the rows apart.
func (t timeSearch) unnamedParts() []int {
	start := slices.IndexFunc(t.free, func(c int) bool { return t.profile(c).within(1000, 2500) })
	if start < 0 || t.free[start] > 1 {
		return nil
	}
	columns := []int{t.free[start]}
	for _, p := range []part{monthPart, dayPart, hourPart, minutePart} {
		column := columns[len(columns)-1] + 1
		if !t.rowsRepeat(columns) || column >= len(t.names)-1 || !slices.Contains(t.free, column) {
			break
		}
		if !t.holds(column, p) || p == dayPart && t.profile(column).high > 31 {
			break
		}
		columns = append(columns, column)
	}
	if len(columns) < 2 {
		return nil
	}
	return columns
}

// rowsRepeat reports whether two of the first rows agree in all of these columns, which adjoin.
func (s *sheet) rowsRepeat(columns []int) bool {
	seen := map[string]bool{}
	for _, row := range s.head {
		if end := columns[len(columns)-1] + 1; end <= len(row.cells) {
			key := strings.Join(row.cells[columns[0]:end], " ")
			if seen[key] {
				return true
			}
			seen[key] = true
		}
	}
	return false
}

// assignParts says what each of the time's columns holds: by its cells, else by its name, else by its place in the list.
func (s *sheet) assignParts(columns []int, options Options) (at [partCount]int, err error) {
	for p := range at {
		at[p] = -1
	}
	following := map[part]part{0: yearPart, datePart: hourPart, yearPart: monthPart, monthPart: dayPart, dayPart: hourPart, hourPart: minutePart, minutePart: secondPart}
	previous := part(0)
	for _, column := range columns {
		profile, p := s.profile(column), namedPart(s.names[column], at[hourPart] >= 0)
		switch {
		case profile.dated() || profile.numbers > 0 && profile.low > 240000 && s.findPacking(column, options) != nil:
			p = datePart
		case profile.clock():
			p = clockPart
		case p != 0:
		case previous == 0 && profile.low < 1000:
			p = dayPart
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
	case subdivisions > 0 && has(yearPart, datePart) == 0:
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
	}
	if prefix := map[part]string{quarterPart: "Q", monthPart: "M", weekPart: "W"}; cell != "" && !isDigit(cell[0]) {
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
}

func (s *sheet) spreadTimes(columns []int, options Options) (timeStyle, error) {
	at, err := s.assignParts(columns, options)
	if err != nil {
		return timeStyle{}, err
	}
	r := &spreadReader{names: s.names, at: at}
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

func (r *spreadReader) read(row int, cells []string, _ numberStyle) (seconds float64, err error) {
	values := [partCount]float64{quarterPart: 1, monthPart: 1, dayPart: 1}
	for p, column := range r.at {
		if column < 0 {
			continue
		}
		if values[p], err = r.value(part(p), place{row, r.names[column], cells[column]}); err != nil {
			return 0, err
		}
	}
	seconds = values[datePart] + values[clockPart] + 3600*(values[hourPart]-values[zonePart]) + 60*values[minutePart] + values[secondPart]
	if r.at[yearPart] < 0 {
		return seconds + secondsPerDay*(values[dayPart]-1), nil
	}
	year, month, day := int(values[yearPart]), time.Month(values[monthPart]+3*(values[quarterPart]-1)), int(values[dayPart])
	if r.shortYears && year < 100 {
		year = fullYear(year)
	}
	midnight := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	if r.at[weekPart] >= 0 {
		midnight = weekStart(year, int(values[weekPart]))
	} else if midnight.Year() != year || r.at[monthPart] >= 0 && midnight.Month() != month {
		column := r.at[dayPart]
		return 0, place{row, r.names[column], cells[column]}.errorf("", "there is no day %d in that %s; correct it or remove the row",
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
		x, ok = northAmericanZones[at.text]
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
