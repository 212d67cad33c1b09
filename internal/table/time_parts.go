package table

import (
	"regexp"
	"slices"
	"strings"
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
		monthPart:   "month mon mo mth mnth mm mn m monat maand mois mes mês mese seas",
		weekPart:    "week wk isoweek epiweek mmwrweek woche semaine",
		dayPart:     "day dy dd da d doy dayofyear dayofmonth yday jday julianday tag dag jour día dia giorno",
		hourPart:    "hour hr hh h hhmm hrmn hhmmss stunde uur heure hora ora",
		minutePart:  "minute min mi",
		secondPart:  "second sec ss",
		zonePart:    "tzcd tz timezone",
	} {
		for word := range wordSet(words) {
			names[word] = p
		}
	}
	return names
}()

// partQualifiers may stand beside a part's name without changing its meaning, as in "month_nu" and "Obs Year".
var partQualifiers = wordSet("nu no nr num number name utc gmt lst local obs observation sample sampling calendar date time")

// partOf returns the part that a name stands for, or 0.
func partOf(name string) part {
	if p := partNames[bareName(name)]; p != 0 {
		return p
	}
	rest := strings.Join(slices.DeleteFunc(nameWords(name), func(word string) bool { return partQualifiers[word] }), "")
	if len(rest) < 2 || rest == "min" {
		return 0
	}
	return partNames[rest]
}

func isPart(name string) bool { return len(name) > 1 && partOf(name) != 0 }

func isYear(name string) bool { return partOf(name) == yearPart }

var periodCode = regexp.MustCompile(`^(M\d\d|Q0?[1-4])$`)

// partIn returns the part that a column holds, by its name or by cells such as M07 and Q3.
func (s *sheet) partIn(column int, afterHour bool) part {
	if code := periodCode.FindString(s.profile(column).first); code != "" && (isTimeName(s.names[column]) || s.unnamed) {
		return map[byte]part{'M': monthPart, 'Q': quarterPart}[code[0]]
	}
	if p := s.profile(column); strings.EqualFold(s.names[column], "date") && (p.within(1, 31) || p.within(1e4, 8e4) && !slices.ContainsFunc(s.names, isYear)) {
		return dayPart // of the month, or as a spreadsheet counts them
	}
	return namedPart(s.names[column], afterHour)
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
	return partOf(name)
}

// next finds a free column that is named as the given part and holds one. A short name must follow the part before.
func (t timeSearch) next(p part, columns []int) (int, bool) {
	for _, column := range t.free {
		name := t.names[column]
		follows := len(columns) > 0 && (column == columns[len(columns)-1]+1 || column == columns[len(columns)-1]-1)
		short := len(bareName(name)) < 3 || bareName(name) == "min"
		if !slices.Contains(columns, column) && t.partIn(column, p == minutePart) == p && (follows || !short || len(columns) == 0) && t.holds(column, p) {
			return column, true
		}
	}
	return 0, false
}

func (t timeSearch) holds(column int, p part) bool {
	profile := t.profile(column)
	switch {
	case p == zonePart:
		_, known := zoneHours[profile.first]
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
	month := take(monthPart)
	switch {
	case take(dayPart):
		columns = t.withTimeOfDay(columns)
	case year:
		_ = month || take(quarterPart) || take(weekPart)
	case !month && take(hourPart) && take(minutePart):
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
	return column != day && clockWords[bareName(name)] && partOf(name) == 0 && p.within(0, 240000) && p.high > 24 && !p.counts &&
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
