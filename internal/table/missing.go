package table

import (
	"math"
	"slices"
	"strconv"
	"strings"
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
	t.count++
	if t.count == 1 {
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
