package table

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// packing is a way to write a date, such as YYYYMMDD, that one cell cannot show and only a whole column can.
type packing struct {
	pattern     string
	first, last int          // the years in which such a cell is taken for a date
	firstDay    time.Weekday // of a week
}

const (
	weekPattern        = "YYYYWW"
	dottedPattern      = "YYYY.MM"
	namedMonthsPattern = "Mmm-YY"
)

var packings = []packing{
	{pattern: "YYYYMMDD", first: 1500, last: 2500},
	{pattern: "YYYYMM", first: 1600, last: 2300},
	{pattern: "YYYYMMDDhh", first: 1800, last: 2200},
	{pattern: "YYYYMMDDhhmm", first: 1800, last: 2200},
	{pattern: "YYYYMMDDhhmmss", first: 1800, last: 2200},
	{pattern: "YYYYDDD", first: 1800, last: 2200},
	{pattern: "YYYYQ", first: 1800, last: 2200},
	{pattern: weekPattern, first: 1800, last: 2200, firstDay: time.Monday},
	{pattern: weekPattern, first: 1800, last: 2200, firstDay: time.Sunday},
	{pattern: dottedPattern, first: 1600, last: 2300},
	{pattern: "YYMMDD", last: 99},
	{pattern: namedMonthsPattern, last: 99},
}

// digits returns a cell and the pattern with nothing but their digits.
func (p *packing) digits(cell string) (digits, pattern string) {
	switch p.pattern {
	case dottedPattern:
		year, month, _ := strings.Cut(cell, ".")
		if month == "1" { // a spreadsheet drops October's zero
			month = "10"
		}
		if len(year) != 4 {
			return "", p.pattern
		}
		return year + month, "YYYYMM"
	case namedMonthsPattern:
		name, year, _ := strings.Cut(cell, "-")
		return fmt.Sprintf("%s%02d", year, abbreviates(name, monthNames)), "YYMM"
	}
	return strings.TrimSuffix(cell, ".0"), p.pattern // pandas writes a column with gaps as floats
}

// parse reads a date that exists.
func (p *packing) parse(cell string) (date, bool) {
	cell, pattern := p.digits(cell)
	if len(cell) != len(pattern) || digitRun(cell) != len(cell) {
		return date{}, false
	}
	field := func(letter byte, otherwise int) int {
		start := strings.IndexByte(pattern, letter)
		if start < 0 {
			return otherwise
		}
		n, _ := strconv.Atoi(cell[start : strings.LastIndexByte(pattern, letter)+1])
		return n
	}
	year := field('Y', 0)
	d, ok := fixedDate(year, field('M', 3*field('Q', 1)-2), field('D', 1)), true
	switch pattern {
	case "YYYYDDD":
		d, ok = dayOfYear(year, field('D', 1))
	case weekPattern:
		d, ok = weekStart(year, field('W', 1), p.firstDay)
	}
	hour, minute, second := field('h', 0), field('m', 0), field('s', 0)
	d.shortYear, d.seconds = p.last < 100, float64(3600*hour+60*minute+second)
	_, exists := d.day(yearFirst)
	return d, ok && exists && p.first <= year && year <= p.last && minute < 60 && second < 60 && d.seconds <= secondsPerDay
}

// suits reports whether a column's name allows the pattern. Short numbers pass for dates by chance, so there the name must agree.
func (p *packing) suits(name string, options Options) bool {
	weekly := strings.Contains(name, "week") || strings.Contains(name, "wk") || strings.Contains(name, "ww")
	switch p.pattern {
	case "YYMMDD":
		return name == "yymmdd" || name == "date" && options.hasUnit()
	case "YYYYQ":
		return strings.Contains(name, "q")
	case weekPattern:
		return weekly
	case "YYYYMM":
		return !weekly && name != "yymmdd"
	}
	return true
}

// findPacking returns the way in which every cell of a column is a date, or nil.
func (s *sheet) findPacking(column int, options Options) *packing {
	if options.TimeUnit == None {
		return nil
	}
	name := s.names[column]
	for _, p := range packings {
		if !p.suits(bareName(name), options) {
			continue
		}
		fit := s.fitPacking(column, &p)
		switch {
		case fit.dates == 0:
		case p.pattern == namedMonthsPattern: // Nov-19 may also be a day
			if fit.months > 1 && !fit.sharedMonth && fit.rises != fit.falls {
				return &p
			}
		case p.pattern == dottedPattern && !fit.newYear: // years with decimals
		case len(p.pattern) < 8 && p.last > 99 && !fit.spansYears && !options.hasUnit() && !(options.asking && isTimeName(name)):
			return nil // within one year, months or days are evenly spaced as they stand
		default:
			return &p
		}
	}
	return nil
}

// packingFit is what a column's dates look like under one packing.
type packingFit struct {
	dates, months       int // months counts the runs of one month
	spansYears, newYear bool
	sharedMonth         bool // one month follows itself in another year
	rises, falls        bool
}

// fitPacking gives no dates if some number is none.
func (s *sheet) fitPacking(column int, p *packing) (fit packingFit) {
	var last date
	for at := range s.cells(column) {
		d, packed := p.parse(at.text)
		if !packed && (fit.dates == 0 || isNumber(at.text)) {
			return packingFit{}
		}
		if !packed {
			continue
		}
		if d.shortYear {
			d.fields[0] = fullYear(d.fields[0])
		}
		if fit.dates == 0 {
			last, fit.months = d, 1
		}
		years, months := d.fields[0]-last.fields[0], d.fields[1]-last.fields[1]
		if months != 0 {
			fit.months++
		}
		fit.spansYears = fit.spansYears || years != 0
		fit.newYear = fit.newYear || years*months <= -9
		fit.sharedMonth = fit.sharedMonth || years != 0 && months == 0
		fit.rises, fit.falls = fit.rises || 12*years+months > 0, fit.falls || 12*years+months < 0
		last = d
		fit.dates++
	}
	return fit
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
