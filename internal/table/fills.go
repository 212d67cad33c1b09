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
	if n < 2 {
		return low, high
	}
	slices.Sort(sorted)
	far := 8.0 // times the range of the others
	if n >= 30 {
		far = 2.5
	}
	for outside := 1; n > 3 && outside <= max(1, n/5); outside++ {
		top, bottom := n-1-outside, outside
		if spread := sorted[top] - sorted[n/50]; spread > 0 && sorted[top+1]-sorted[top] > far*spread {
			high = sorted[top]
		}
		if spread := sorted[n-1-n/50] - sorted[bottom]; spread > 0 && sorted[bottom]-sorted[bottom-1] > far*spread {
			low = sorted[bottom]
		}
	}
	// A code of the file's own may be in any share of the rows.
	lowest := slices.IndexFunc(sorted, func(x float64) bool { return x > sorted[0] })
	if lowest < 0 {
		return low, high
	}
	if mayBeCode(sorted[0], lowest, sorted[lowest:], far) {
		low = max(low, sorted[lowest])
	}
	rest, _ := slices.BinarySearch(sorted, sorted[n-1])
	if mayBeCode(sorted[n-1], n-rest, sorted[:rest], far) {
		high = min(high, sorted[rest-1])
	}
	return low, high
}

// mayBeCode judges a value that occurs count times beyond the sorted others. It may be a fill too near them to drop,
// a repeated value far from them, or the −1 among counts and amounts.
func mayBeCode(x float64, count int, others []float64, far float64) bool {
	if fillDigits(x) > 2 && (x < 0 || x > 9000) {
		return true
	}
	low, high := others[0], others[len(others)-1]
	if count < 2 || len(others) < 3 || low == high {
		return false
	}
	return max(low-x, x-high) > far*(high-low) || x < 0 && x == math.Trunc(x) && low >= 0 && high >= -50*x
}

// screen turns fill values into missing ones, unless the options list the codes, and warns of other wild values.
func (r *reading) screen(names []string) {
	if r.options.Missing == nil {
		r.dropFills(names)
	}
	const mostNotes = 5
	var others []string
	noted := 0
	for i, values := range r.series.Values {
		wild := r.wildValues(values)
		switch {
		case wild.count == 0:
		case noted == mostNotes:
			others = append(others, names[i])
		default:
			more := ""
			if wild.count > 1 {
				more = fmt.Sprintf(", like %s,", counted(wild.count-1, "other"))
			}
			r.notef("In column %s, %s in row %d%s stands out from the other values, and is used as it stands. If it marks a gap, list it under missing.",
				param.Describe(names[i]), wild.first.text, wild.first.row, more)
			noted++
		}
	}
	if others != nil {
		r.notef("Values also stand out in %s.", quotedList(others))
	}
}

func (r *reading) wildValues(values []float64) (wild tally) {
	low, high := wildBounds(values)
	for row, x := range values {
		if x < low || x > high {
			wild.add(place{row: int(r.series.Rows[row]), text: fmt.Sprint(x)})
		}
	}
	return wild
}

func (r *reading) dropFills(names []string) {
	var dropped tally
	columnsOf := map[float64][]string{}
	for i, values := range r.series.Values {
		fills := findFills(values)
		if len(fills) == 0 {
			continue
		}
		for code := range fills {
			columnsOf[code] = append(columnsOf[code], names[i])
		}
		for row, x := range values {
			if fills[x] > 0 {
				values[row] = math.NaN()
				dropped.add(place{row: int(r.series.Rows[row])})
			}
		}
	}
	var found []string
	for _, code := range slices.Sorted(maps.Keys(columnsOf)) {
		found = append(found, fmt.Sprintf("%v in %s", code, quotedList(columnsOf[code])))
	}
	if found != nil {
		r.notef("Fill values far from the rest are read as missing (%s, as in row %d): %s. To choose the codes yourself, set missing.",
			counted(dropped.count, "cell"), dropped.first.row, strings.Join(found, "; "))
	}
}
