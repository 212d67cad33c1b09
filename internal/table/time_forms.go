package table

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	yearAndPeriod = regexp.MustCompile(`(?i)^(\d{4})[-/ _:.]?([QMW])(\d\d?)$`)
	quarterFirst  = regexp.MustCompile(`(?i)^Q([1-4])[-/ _]?(\d{4})$`)
	yearAndDay    = regexp.MustCompile(`^(\d{4})-(\d{3})$`)
)

// parsePeriod reads 2019M12, 2019-q3, Q3 2019, 2020-W05 and 2020-123 as their first day.
func parsePeriod(cell string) (date, bool) {
	if len(cell) > 9 {
		return date{}, false
	}
	var year, kind, number string
	if m := yearAndPeriod.FindStringSubmatch(cell); m != nil {
		year, kind, number = m[1], strings.ToUpper(m[2]), m[3]
	} else if m := quarterFirst.FindStringSubmatch(cell); m != nil {
		year, kind, number = m[2], "Q", m[1]
	} else if m := yearAndDay.FindStringSubmatch(cell); m != nil {
		year, kind, number = m[1], "D", m[2]
	}
	y, _ := strconv.Atoi(year)
	n, _ := strconv.Atoi(number)
	switch kind {
	case "Q":
		return fixedDate(y, 3*n-2, 1), 1 <= n && n <= 4
	case "M":
		return fixedDate(y, n, 1), 1 <= n && n <= 12
	case "W":
		return dateOf(weekStart(y, n)), 1 <= n && n <= 53
	case "D":
		return dayOfYear(y, n)
	}
	return date{}, false
}

func fixedDate(year, month, day int) date {
	return date{fields: [3]int{year, month, day}, orders: [3]bool{yearFirst: true}}
}

func dateOf(t time.Time) date { return fixedDate(t.Year(), int(t.Month()), t.Day()) }

func dayOfYear(year, day int) (date, bool) {
	t := time.Date(year, 1, day, 0, 0, 0, 0, time.UTC)
	return dateOf(t), t.Year() == year
}

// weekStart is the Monday of an ISO 8601 week. Week 1 is the one with 4 January.
func weekStart(year, week int) time.Time {
	fourth := time.Date(year, 1, 4, 0, 0, 0, 0, time.UTC)
	return fourth.AddDate(0, 0, 7*(week-1)-(int(fourth.Weekday())+6)%7)
}

var stopwatch = regexp.MustCompile(`^(?:(\d{1,6}) days?,? )?(?:(\d{1,6}):)?(\d\d?):(\d\d(?:[.,]\d+)?)$`)

// parseTimeOfDay reads a clock, or a stopwatch's 25:10:00, 12:30.5 or "2 days 01:00:00", as seconds.
func parseTimeOfDay(cell string) (float64, bool) {
	if len(cell) > 40 || !strings.Contains(cell, ":") {
		return 0, false
	}
	if seconds, _, ok := parseClock(cell); ok {
		return seconds, true
	}
	m := stopwatch.FindStringSubmatch(cell)
	if m == nil {
		return 0, false
	}
	var parts [4]float64
	for i := range parts {
		parts[i], _ = strconv.ParseFloat(strings.Replace(m[i+1], ",", ".", 1), 64)
	}
	// 25:10 may be hours or minutes, and the rows before it were read as hours.
	settled := m[2] != "" || len(m[4]) > 2 && m[1] == ""
	return secondsPerDay*parts[0] + 3600*parts[1] + 60*parts[2] + parts[3], settled && parts[2] < 60 && parts[3] < 60
}

// packing is a way to write a date as one number, such as YYYYMMDD.
type packing struct {
	pattern     string
	first, last int // the years in which such a number is taken for a date
}

var packings = []packing{
	{"YYYYMMDD", 1500, 2500}, {"YYYYMM", 1600, 2300}, {"YYYYMMDDhh", 1800, 2200}, {"YYYYMMDDhhmm", 1800, 2200},
	{"YYYYMMDDhhmmss", 1800, 2200}, {"YYYYDDD", 1800, 2200}, {"YYYYQ", 1800, 2200}, {"YYMMDD", 0, 99},
}

// parse reads a date that exists.
func (p *packing) parse(cell string) (date, bool) {
	cell = strings.TrimSuffix(cell, ".0") // pandas writes a column with gaps as floats
	if len(cell) != len(p.pattern) || digitRun(cell) != len(cell) {
		return date{}, false
	}
	field := func(letter byte, otherwise int) int {
		start := strings.IndexByte(p.pattern, letter)
		if start < 0 {
			return otherwise
		}
		n, _ := strconv.Atoi(cell[start : strings.LastIndexByte(p.pattern, letter)+1])
		return n
	}
	year := field('Y', 0)
	d, ok := fixedDate(year, field('M', 3*field('Q', 1)-2), field('D', 1)), true
	if p.pattern == "YYYYDDD" {
		d, ok = dayOfYear(year, field('D', 1))
	}
	hour, minute, second := field('h', 0), field('m', 0), field('s', 0)
	d.shortYear, d.seconds = p.last < 100, float64(3600*hour+60*minute+second)
	_, exists := d.day(yearFirst)
	return d, ok && exists && p.first <= year && year <= p.last && minute < 60 && second < 60 && d.seconds <= secondsPerDay
}

// findPacking returns the way in which every number in a column is a date, or nil.
func (s *sheet) findPacking(column int, options Options) *packing {
	if options.TimeUnit == None {
		return nil
	}
	name := bareName(s.names[column])
	for _, p := range packings {
		// Shorter numbers pass for dates by chance, so the name must agree.
		switch {
		case name == "yymmdd" && p.pattern != "YYMMDD":
			continue
		case p.pattern == "YYMMDD" && name != "yymmdd" && (name != "date" || !options.hasUnit()):
			continue
		case p.pattern == "YYYYQ" && !strings.Contains(name, "q"):
			continue
		}
		if spansYears, ok := s.isPacked(column, &p); ok {
			// Within one year, months or days are evenly spaced as they stand.
			if len(p.pattern) < 8 && p.last > 99 && !spansYears && !options.hasUnit() && !(options.asking && isTimeName(s.names[column])) {
				return nil
			}
			return &p
		}
	}
	return nil
}

func (s *sheet) isPacked(column int, p *packing) (spansYears, ok bool) {
	year := 0
	for at := range s.cells(column) {
		d, packed := p.parse(at.text)
		if !packed && (!ok || isNumber(at.text)) {
			return false, false
		}
		if packed {
			spansYears = spansYears || ok && d.fields[0] != year
			year, ok = d.fields[0], true
		}
	}
	return spansYears, ok
}

var unixUnits = map[float64]string{1: "seconds", 1e3: "milliseconds", 1e6: "microseconds", 1e9: "nanoseconds"}

// unixScale returns how many of these numbers make a second, if they are Unix times from 1973 to 2100, or else 0.
func unixScale(low, high float64) float64 {
	for scale := range unixUnits {
		if 1e8*scale <= low && high <= 4.1e9*scale {
			return scale
		}
	}
	return 0
}
