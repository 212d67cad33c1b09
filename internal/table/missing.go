package table

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/filterscope/filterscope/internal/param"
)

// isBlank reports whether a cell says in so many words that it has no value. No option overrides that.
func isBlank(cell string) bool {
	if cell == "" {
		return true
	}
	if len(cell) > 4 || isDigit(cell[len(cell)-1]) {
		return false
	}
	for _, word := range [...]string{"na", "n/a", "nan", "-nan", "null", "#n/a", "<na>"} {
		if strings.EqualFold(cell, word) {
			return true
		}
	}
	return false
}

// The last line holds the USGS's reasons for a gap in a gauge's record.
var textCodes = wordSet(`mm m nd n.d. n/d n.a. n.a nat none nil missing miss nodata \n #nv k.a.
	ice eqp ssn dis bkw rat mnt`)

// isTextCode reports whether a cell is one of the usual codes for a missing value, such as ., *** or MM.
func isTextCode(cell string) bool {
	if cell == "" || len(cell) > 12 || isDigit(cell[len(cell)-1]) {
		return false
	}
	return strings.Trim(cell, ".*-–—−?:/_…") == "" || textCodes[strings.ToLower(cell)]
}

func isMissing(cell string) bool { return isBlank(cell) || isTextCode(cell) }

// withoutFlag drops the mark with which an agency points from a number to a footnote, as in 8.4*.
func withoutFlag(cell string) string {
	if n := len(cell); n > 1 && strings.IndexByte("*#$", cell[n-1]) >= 0 && isDigit(cell[n-2]) {
		return cell[:n-1]
	}
	return cell
}

// tally counts the cells of one kind, and keeps the first.
type tally struct {
	count int
	first place
}

func (t *tally) add(at place) {
	if t.count++; t.count == 1 {
		t.first = at
	}
}

// valueReader reads the cells of columns of values.
type valueReader struct {
	numbers        numberStyle
	texts          map[string]bool // the codes that the options list; nil for the usual ones
	fills          []float64
	coded, flagged tally
}

func newValueReader(numbers numberStyle, missing []string) *valueReader {
	v := &valueReader{numbers: numbers}
	if missing != nil {
		v.texts = map[string]bool{}
	}
	for _, code := range missing {
		code = strings.TrimSpace(code)
		if x, err := strconv.ParseFloat(strings.Replace(code, ",", ".", 1), 64); err == nil && !math.IsInf(x, 0) {
			v.fills = append(v.fills, x)
		} else {
			v.texts[strings.ToLower(code)] = true
		}
	}
	return v
}

// read gives NaN for a missing value.
func (v *valueReader) read(at place) (float64, error) {
	if isBlank(at.text) {
		return math.NaN(), nil
	}
	plain := withoutFlag(at.text)
	x, ok := parseNumber(plain, v.numbers.mark)
	switch {
	case ok && slices.Contains(v.fills, x), !ok && v.texts[strings.ToLower(at.text)]:
		return math.NaN(), nil
	case ok:
		if len(plain) < len(at.text) {
			v.flagged.add(at)
		}
		return x, nil
	case v.texts == nil && isTextCode(at.text):
		v.coded.add(at)
		return math.NaN(), nil
	}
	return 0, v.numbers.refusal(at)
}

func (v *valueReader) report(s *sheet) {
	if v.coded.count > 0 {
		s.notef("Codes such as %s are read as missing values (%s).", v.coded.first, counted(v.coded.count, "cell"))
	}
	if v.flagged.count > 0 {
		s.notef("Marked numbers such as %s are used without their mark (%s).", v.flagged.first, counted(v.flagged.count, "cell"))
	}
}

// otherFills are the fills that are not all nines: those of loggers, of 16 bits, and of NetCDF and GRIB.
var otherFills = []float64{-999.25, -888, -888.8, -8888, -777, -7777, -6999, 7999, -9998, 32767, -32767, -32768, 65535, -2147483647, -2147483648}

// fillDigits counts the digits by which a number resembles a fill value, as -99.99 does by four. It is 0 for any other.
func fillDigits(x float64) int {
	size := math.Abs(x)
	if size >= 1e19 {
		round := math.Pow(10, math.Round(math.Log10(size)))
		for _, fill := range [...]float64{round, 0.9999 * round, 0.999 * round, 9.96921e36, math.MaxFloat32, math.MaxFloat64} {
			if size < 1e100 && math.Abs(size/fill-1) < 1e-5 || size == fill {
				return 9
			}
		}
		return 0
	}
	if size >= 777 && slices.Contains(otherFills, x) {
		return 4
	}
	lead := size
	for lead >= 10 {
		lead /= 10
	}
	if lead < 9.89 && x != -9 && x != -0.99 {
		return 0
	}
	var buffer [32]byte
	digits := 0
	for _, c := range strconv.AppendFloat(buffer[:0], size, 'g', 7, 64) { // single precision turns 99.99 into 99.98999786
		if c == '9' {
			digits++
		} else if c != '.' && (c != '0' || digits > 0) {
			return wholeNines(size)
		}
	}
	return digits
}

// wholeNines counts the digits of a whole number that is all nines, and is 0 for any other.
func wholeNines(size float64) int {
	text := strconv.FormatFloat(size, 'f', -1, 64)
	if strings.Trim(text, "9.") != "" {
		return 0
	}
	return len(text)
}

// findFills returns the usual fill values in a column that lie far outside its other values, with their counts.
func findFills(values []float64) map[float64]int {
	fills, others := map[float64]int{}, 0
	low, high := math.Inf(1), math.Inf(-1)
	for _, x := range values {
		switch {
		case math.IsNaN(x):
		case fillDigits(x) > 0:
			fills[x]++
		default:
			low, high, others = min(low, x), max(high, x), others+1
		}
	}
	// A value that proves real widens the range against which the larger ones are judged.
	for _, x := range slices.SortedFunc(maps.Keys(fills), func(a, b float64) int { return cmp.Or(cmp.Compare(math.Abs(a), math.Abs(b)), cmp.Compare(a, b)) }) {
		if !isFill(x, fills[x], others, low, high) {
			low, high, others = min(low, x), max(high, x), others+fills[x]
			delete(fills, x)
		}
	}
	return fills
}

// isFill judges a code that occurs count times among others that run from low to high.
// The fewer its digits, the likelier it is a real value, and the further out it must lie.
func isFill(code float64, count, others int, low, high float64) bool {
	size, digits := math.Abs(code), fillDigits(code)
	if others == 0 {
		return code < -99 || size >= 99 && count > 2
	}
	gap, spread := max(low-code, code-high), high-low
	switch {
	case gap <= size/2:
		return false
	case code < -99, code == -99 && low >= 0:
		return true
	case size < 99 && digits < 3:
		return count > 1 && others > 2 && gap > 3*spread || count > 2 && others >= 20 && gap > 1.5*spread
	case size < 99:
		return others > 1 && gap > 3*spread && (code < 0 || count > 1)
	case digits > 2 || count > 1 || others >= 20:
		return gap > 1.5*spread
	}
	return others > 1 && gap > 5*spread
}

// wildBounds returns the range outside which a column's few values stand far from all the others.
func wildBounds(values []float64) (low, high float64) {
	sorted := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	low, high = math.Inf(-1), math.Inf(1)
	n := len(sorted)
	if n < 4 {
		return low, high
	}
	slices.Sort(sorted)
	far := 8.0 // times the range of the others
	if n >= 30 {
		far = 2.5
	}
	for outside := 1; outside <= max(1, n/5); outside++ {
		top, bottom := n-1-outside, outside
		if spread := sorted[top] - sorted[n/50]; spread > 0 && sorted[top+1]-sorted[top] > far*spread {
			high = sorted[top]
		}
		if spread := sorted[n-1-n/50] - sorted[bottom]; spread > 0 && sorted[bottom]-sorted[bottom-1] > far*spread {
			low = sorted[bottom]
		}
	}
	return low, high
}

// screen turns fill values into missing ones, unless the options list the codes, and warns of other wild values.
func (r *reading) screen(names []string) {
	const mostNotes = 10
	var fillNotes, wildNotes []string
	for i, values := range r.series.Values {
		name := param.Describe(names[i])
		if r.options.Missing == nil {
			if note := r.dropFills(values); note != "" {
				fillNotes = append(fillNotes, "In column "+name+", "+note)
			}
		}
		low, high := wildBounds(values)
		var wild tally
		for row, x := range values {
			if x < low || x > high {
				wild.add(place{row: int(r.series.Rows[row]), text: fmt.Sprint(x)})
			}
		}
		if wild.count > 0 {
			more := ""
			if wild.count > 1 {
				more = fmt.Sprintf(", like %s,", counted(wild.count-1, "other"))
			}
			wildNotes = append(wildNotes, fmt.Sprintf("In column %s, %s in row %d%s lies far from the other values, and is used as it stands. If it marks a gap, list it under missing.",
				name, wild.first.text, wild.first.row, more))
		}
	}
	for _, notes := range [][]string{fillNotes, wildNotes} {
		r.notes = append(r.notes, notes[:min(len(notes), mostNotes)]...)
		if len(notes) > mostNotes {
			r.notef("The like holds for %s.", counted(len(notes)-mostNotes, "more column"))
		}
	}
}

func (r *reading) dropFills(values []float64) (note string) {
	fills := findFills(values)
	if len(fills) == 0 {
		return ""
	}
	var dropped tally
	for row, x := range values {
		if fills[x] > 0 {
			values[row] = math.NaN()
			dropped.add(place{row: int(r.series.Rows[row])})
		}
	}
	var codes []string
	for _, x := range slices.Sorted(maps.Keys(fills)) {
		codes = append(codes, fmt.Sprint(x))
	}
	return fmt.Sprintf("%s is read as missing (%s, from row %d), as it lies far from the other values. To choose the codes yourself, set missing.",
		strings.Join(codes, " or "), counted(dropped.count, "cell"), dropped.first.row)
}
