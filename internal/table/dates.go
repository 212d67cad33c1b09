package table

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// Calendar ties model time to dates.
type Calendar struct {
	Origin      float64 `json:"origin"` // Unix seconds at t = 0
	UnitSeconds float64 `json:"unit_seconds"`
}

const (
	secondsPerDay  = 86400
	secondsPerYear = 365.2425 * secondsPerDay // the Gregorian mean
)

var unitSeconds = map[string]float64{
	"second": 1, "minute": 60, "hour": 3600, "day": secondsPerDay, "week": 7 * secondsPerDay,
	"month": secondsPerYear / 12, "year": secondsPerYear,
}

// Format writes model time t as an ISO 8601 date in UTC, to the millisecond.
// It leaves out the time of day at midnight.
func (c *Calendar) Format(t float64) string {
	moment := time.UnixMilli(int64(math.Round(1000 * (c.Origin + t*c.UnitSeconds)))).UTC()
	if moment.UnixMilli()%(1000*secondsPerDay) == 0 {
		return moment.Format(time.DateOnly)
	}
	return moment.Format("2006-01-02T15:04:05.999")
}

// order is a way to read three numbers as a date: an index into DateOrders.
type order int

const (
	dayFirst order = iota
	monthFirst
	yearFirst
)

// date is a date as written, before the order of its fields is settled.
// time.Parse needs the layout beforehand, and is too slow to try dozens on each row.
type date struct {
	fields    [3]int
	orders    [3]bool // those that its spelling allows
	shortYear bool
	seconds   float64 // since midnight UTC; may fall outside the day
	zoned     bool
}

// day returns the date's Unix day when read in the given order, if there is such a day.
// A date whose spelling fixes the order ignores the argument.
func (d date) day(o order) (int64, bool) {
	if !d.open() {
		for o = dayFirst; !d.orders[o]; o++ {
		}
	}
	positions := [...][3]int{dayFirst: {2, 1, 0}, monthFirst: {2, 0, 1}, yearFirst: {0, 1, 2}}[o]
	year, month, day := d.fields[positions[0]], d.fields[positions[1]], d.fields[positions[2]]
	if d.shortYear {
		year = fullYear(year)
	}
	midnight := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return midnight.Unix() / secondsPerDay, d.orders[o] && 1 <= month && month <= 12 && midnight.Day() == day && day <= 31
}

// fullYear puts a year of two digits in 1969 to 2068, as POSIX does.
func fullYear(year int) int { return 1969 + (year+31)%100 }

// open reports whether the spelling leaves the order open.
func (d date) open() bool { return d.orders[dayFirst] && d.orders[monthFirst] }

// dateField is a number, or a month's name.
type dateField struct {
	value, digits int // digits is 0 for a name
}

var (
	monthNames   = strings.Fields("january february march april may june july august september october november december")
	weekdayNames = strings.Fields("monday tuesday wednesday thursday friday saturday sunday")
)

// abbreviates returns the position, from 1, of the name that starts with word, or 0.
func abbreviates(word string, names []string) int {
	for i, name := range names {
		if 3 <= len(word) && len(word) <= len(name) && strings.EqualFold(word, name[:len(word)]) {
			return i + 1
		}
	}
	return 0
}

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

// parseDate recognises a date, with or without a time of day. It does not check that the day exists.
func parseDate(cell string) (date, bool) {
	if len(cell) < 6 || len(cell) > 80 {
		return date{}, false
	}
	day, clock := splitClock(plainCharacters(cell))
	var buffer [3]dateField
	d, ok := arrange(dateFields(buffer[:0], day))
	if ok && clock != "" {
		d.seconds, d.zoned, ok = parseClock(clock)
	}
	if !ok && clock == "" {
		return parsePeriod(cell)
	}
	return d, ok
}

// splitClock cuts a cell before its time of day.
func splitClock(cell string) (day, clock string) {
	start := strings.IndexByte(cell, ':')
	if start < 0 {
		if digitRun(cell) == 8 && len(cell) >= 15 && cell[8] == 'T' { // 20200131T123000
			return cell[:8], cell[9:11] + ":" + cell[11:13] + ":" + cell[13:]
		}
		if len(cell) == 13 && cell[4] == '-' && (cell[10] == 'T' || cell[10] == ' ') { // 2020-01-31T12
			return cell[:10], cell[11:] + ":00"
		}
		return cell, ""
	}
	if start == 10 && digitRun(cell) == 10 { // 2020013112:30
		return cell[:8], cell[8:]
	}
	for start > 0 && isDigit(cell[start-1]) {
		start--
	}
	return strings.TrimRight(cell[:start], "T_ "), cell[start:]
}

// dateFields appends the numbers and the month's name in text. It gives nil for anything but a date's parts.
func dateFields(fields []dateField, text string) []dateField {
	if text == "" || text[0] == '-' {
		return nil
	}
	for text != "" {
		n := digitRun(text)
		switch {
		case n > 8 || n > 0 && len(fields) == 3:
			return nil
		case n > 0:
			value, _ := strconv.Atoi(text[:n])
			fields = append(fields, dateField{value, n})
		case isLetter(text[0]):
			for n < len(text) && isLetter(text[n]) {
				n++
			}
			word := text[:n]
			ordinal := len(fields) > 0 && (word == "st" || word == "nd" || word == "rd" || word == "th")
			if month := abbreviates(word, monthNames); month > 0 && len(fields) < 3 {
				fields = append(fields, dateField{month, 0})
			} else if word == "Q" && len(fields) == 1 && len(text) == 2 && '1' <= text[1] && text[1] <= '4' {
				return append(fields, dateField{3*int(text[1]-'1') + 1, 0})
			} else if !ordinal && abbreviates(word, weekdayNames) == 0 {
				return nil
			}
		case strings.IndexByte("-/., ", text[0]) >= 0:
			n = 1
		default:
			return nil
		}
		text = text[n:]
	}
	return fields
}

// arrange works out from the fields' lengths which may be the year, the month and the day.
func arrange(fields []dateField) (date, bool) {
	// Y is a full year, n a small number, M a month's name and C a compact date.
	var buffer [3]byte
	shape := buffer[:0]
	var d date
	for i, field := range fields {
		shape = append(shape, "Mnn?Y???C"[field.digits])
		d.fields[i] = field.value
	}
	switch first := d.fields[0]; string(shape) {
	case "C":
		d.fields = [3]int{first / 10000, first / 100 % 100, first % 100}
		d.orders[yearFirst] = true
	case "Ynn", "YMn":
		d.orders[yearFirst] = true
	case "Yn", "YM":
		d.fields[2], d.orders[yearFirst] = 1, true
	case "nY", "MY":
		d.fields, d.orders[yearFirst] = [3]int{d.fields[1], first, 1}, true
	case "nMY", "nMn":
		d.orders[dayFirst] = true
	case "MnY", "Mnn":
		d.orders[monthFirst] = true
	case "nnY":
		d.orders = [3]bool{true, true, false}
	case "nnn":
		d.orders = [3]bool{true, true, fields[0].digits == 2}
	default:
		return d, false
	}
	d.shortYear = len(shape) == 3 && shape[0] != 'Y' && shape[2] != 'Y'
	return d, true
}

// parseClock reads h:mm[:ss[.fff]] [AM|PM] [zone] as seconds since midnight UTC.
func parseClock(text string) (seconds float64, zoned, ok bool) {
	var parts [3]int
	count := 0
	for ; count < 3 && (count == 0 || strings.HasPrefix(text, ":")); count++ {
		text = text[min(count, 1):]
		n := digitRun(text)
		if n != 2 && (n != 1 || count > 0) {
			return 0, false, false
		}
		parts[count], _ = strconv.Atoi(text[:n])
		text = text[n:]
	}
	if count == 3 && text != "" && (text[0] == '.' || text[0] == ',') {
		n := digitRun(text[1:])
		seconds, _ = strconv.ParseFloat("0."+text[1:1+n], 64)
		text = text[1+n:]
	}
	hour := parts[0]
	text = strings.ToUpper(strings.TrimSpace(text))
	if strings.HasPrefix(text, "AM") || strings.HasPrefix(text, "PM") {
		if hour > 12 {
			return 0, false, false
		}
		hour %= 12
		if text[0] == 'P' {
			hour += 12
		}
		text = strings.TrimSpace(text[2:])
	}
	seconds += float64(3600*hour + 60*parts[1] + parts[2])
	offset, ok := parseZone(text)
	return seconds - offset, text != "", ok && count > 1 && parts[1] < 60 && parts[2] <= 60 && seconds <= secondsPerDay
}

// parseZone reads an offset from UTC in seconds.
func parseZone(text string) (offset float64, ok bool) {
	if hours, named := zoneHours[text]; named {
		return 3600 * hours, true
	}
	text = strings.Trim(strings.TrimPrefix(strings.TrimSuffix(strings.TrimPrefix(text, "UTC"), "UTC"), "GMT"), " ")
	if text == "" || text == "Z" {
		return 0, true
	}
	digits := strings.Replace(text[1:], ":", "", 1)
	n, _ := strconv.Atoi(digits)
	if len(digits) <= 2 {
		n *= 100
	}
	offset = float64(n/100*3600 + n%100*60)
	if text[0] == '-' {
		offset = -offset
	}
	return offset, (text[0] == '+' || text[0] == '-') && digits != "" && digitRun(digits) == len(digits) && n <= 1400 && n%100 < 60
}
