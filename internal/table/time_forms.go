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
		return weekStart(y, n, time.Monday)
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

// weekStart is the first day of a week, if the year has that week. Week 1 is the one with 4 January.
// Weeks start on Monday in ISO 8601, and on Sunday in the CDC's count.
func weekStart(year, week int, first time.Weekday) (date, bool) {
	fourth := time.Date(year, 1, 4, 0, 0, 0, 0, time.UTC)
	start := fourth.AddDate(0, 0, 7*(week-1)-int(fourth.Weekday()-first+7)%7)
	return dateOf(start), start.AddDate(0, 0, 3).Year() == year
}

const sundayNote = "Weeks are taken to start on Sunday, as the CDC counts them, since a week 53 fits only that count."

// zoneHours are the offsets from UTC of zones that are written by name. Where a name has several meanings, it has the North American one.
var zoneHours = map[string]float64{
	"UTC": 0, "GMT": 0, "AST": -4, "ADT": -3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6,
	"PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10,
	"WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3,
	"JST": 9, "KST": 9, "AWST": 8, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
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
