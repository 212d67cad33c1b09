package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// shape is what the rows of data have in common.
type shape struct {
	width, rows int
	valued      []bool // the columns that hold numbers or times
}

// findShape describes the rows of the width that holds the most values.
func findShape(head []headRow) shape {
	values, body := map[int]int{}, shape{}
	for _, row := range head {
		width := len(row.cells)
		values[width] += row.values
		if row.values > 0 && values[width] >= values[body.width] {
			body.width = width
		}
	}
	alike := slices.DeleteFunc(slices.Clone(head), func(h headRow) bool { return len(h.cells) != body.width || h.values == 0 })
	body.rows, body.valued = len(alike), make([]bool, body.width)
	for column := range body.valued {
		balance := 0
		for _, row := range alike[len(alike)/3:] { // titles may have the same width
			if cell := row.cells[column]; isValue(cell) {
				balance++
			} else if !isMissing(cell) {
				balance--
			}
		}
		body.valued[column] = balance > 0
	}
	return body
}

// fits reports whether a row has values where the data have them, and no words there.
func (b shape) fits(row headRow) bool {
	if len(row.cells) != b.width {
		return false
	}
	found := false
	for column, cell := range row.cells {
		if b.valued[column] && isWord(cell) {
			return false
		}
		found = found || b.valued[column] && isValue(cell)
	}
	return found
}

// firstData returns the index of the first row of data.
func firstData(head []headRow, body shape) int {
	fitting := slices.IndexFunc(head, body.fits)
	first := slices.IndexFunc(head, headRow.isData)
	switch {
	case first < 0 && fitting < 0:
		return slices.IndexFunc(head, func(h headRow) bool { return len(h.cells) == body.width && h.values > 0 })
	case fitting < 0:
		return first
	case first < 0 || fitting < first && !body.valued[0]:
		return fitting
	}
	if isYearSpan(head[first], head[fitting]) {
		return fitting
	}
	// Numbers of another width above a row of names describe the data, as a station's position does.
	for i := first; i < fitting; i++ {
		if len(head[i].cells) == body.width {
			if head[i].values > 0 {
				break
			}
			return i + firstData(head[i:], body)
		}
	}
	return first
}

// isYearSpan recognises the first and last year above rows of a year and twelve months, as in NOAA's climate indices.
func isYearSpan(row, data headRow) bool {
	return len(row.cells) == 2 && len(data.cells) == 13 && row.cells[0] == data.cells[0] && len(row.cells[0]) == 4 && len(row.cells[1]) == 4
}

// findHeader picks the row of names, and places the body. Below the names only
// rows without any number are passed over, so that no data can be lost.
func (s *sheet) findHeader(head []headRow, options Options) []string {
	body := findShape(head)
	first := firstData(head, body)
	if first > 0 && hasRowNames(head[first-1], head[first:]) {
		s.body = head[first-1].after
		s.notef("The header is one name short, so the first column is taken to hold the rows' names, as R writes them.")
		return append([]string{""}, head[first-1].cells...)
	}
	header := likeliestHeader(head[:first], min(body.width, filledWidth(head[first].cells)), options)
	if header < 0 {
		return s.withoutHeader(head, first, body, options)
	}
	names := slices.Clone(head[header].cells)
	s.headings = [][]string{head[header].cells}
	if len(names) == body.width+1 && slices.Contains([]string{"%", "//", "!"}, names[0]) {
		names = names[1:]
	}
	if header > 0 {
		s.notef("The header is in row %d; the text above it was skipped.", head[header].after.row)
	}
	last := header
	for last+1 < first && isUnderHeading(head[last+1]) {
		last++
		s.headings = append(s.headings, head[last].cells)
	}
	if last == header+1 {
		s.notef("Row %d, below the header, holds no numbers and was skipped.", head[last].after.row)
	} else if last > header {
		s.notef("Rows %d to %d, below the header, hold no numbers and were skipped.", head[header+1].after.row, head[last].after.row)
	}
	s.body = head[last].after
	others := slices.Clone(s.headings[1:])
	if header > 0 && head[header-1].after.read+1 == head[header].after.row {
		others = append(others, head[header-1].cells)
	}
	s.tellApart(names, others)
	width := filledWidth(names)
	for _, row := range head[first:] { // a last column may have data and an empty name
		if len(row.cells) == len(names) && row.after.separator != ',' {
			width = max(width, filledWidth(row.cells))
		}
	}
	return names[:width]
}

var (
	columnFormat = regexp.MustCompile(`^\d*[sdnSDN]$`) // as in the USGS's rdb files
	unitPattern  = regexp.MustCompile(`^[(\[].*[)\]]$|^(1|10\^?-?\d+|0[.,]0*1) ?[/\pL°%]|[/°%]|^(deg\w*|[mck]?m|s|sec|h|hr|yr|K|h?Pa|kg|ppm|ppb|UTC)$`)
)

// isUnderHeading reports whether a row below the names holds units, formats or more of the names.
func isUnderHeading(row headRow) bool {
	if !slices.ContainsFunc(row.cells, func(cell string) bool { return !columnFormat.MatchString(cell) }) {
		return true
	}
	return row.values == 0 && !slices.ContainsFunc(row.cells, func(cell string) bool {
		return cell != "" && isDigit(cell[0]) && !unitPattern.MatchString(cell)
	})
}

// tellApart completes repeated names from the other rows of the header.
func (s *sheet) tellApart(names []string, others [][]string) {
	original := slices.Clone(names)
	for _, row := range others {
		if len(row) != len(names) && (s.body.separator == ' ' || len(row) < 2) {
			continue // its cells cannot be matched to columns
		}
		cell := func(column int) string {
			if column < len(row) {
				return row[column]
			}
			return ""
		}
		for name, columns := range newDirectory(names).exact {
			if name != "" && slices.ContainsFunc(columns, func(column int) bool { return cell(column) != cell(columns[0]) }) {
				for _, column := range columns {
					names[column] = strings.TrimSpace(name + " " + cell(column))
				}
			}
		}
	}
	var completed []string
	for column, name := range names {
		if name != original[column] {
			completed = append(completed, name)
		}
	}
	if completed != nil {
		s.notef("Repeated names were completed from the header's other rows: %s.", quotedList(completed))
	}
}

// hasRowNames reports whether every row starts with a name of its own, for which the header has no cell.
func hasRowNames(header headRow, data []headRow) bool {
	if header.values > 0 || filledWidth(header.cells) != len(header.cells) {
		return false
	}
	seen := map[string]bool{}
	quoted, counting := isQuoted(header), header.after.separator == ' ' || header.after.separator == '\t'
	for i, row := range data {
		if len(row.cells) != len(header.cells)+1 || seen[row.cells[0]] {
			return false
		}
		seen[row.cells[0]] = true
		quoted = quoted && isQuoted(row) && !strings.HasSuffix(strings.TrimSpace(row.after.line), string(row.after.separator))
		counting = counting && (row.cells[0] == strconv.Itoa(i+1) || row.cells[0] == strconv.Itoa(i))
	}
	filled := slices.ContainsFunc(data, func(row headRow) bool { return row.cells[len(row.cells)-1] != "" })
	// Without quotes, a title above a count is as likely, unless the names are several.
	return filled && (quoted || counting && len(header.cells) > 1 && !isPlainTitle(header, data))
}

// isPlainTitle reports whether a line of words names no time that the rows below it bear out.
func isPlainTitle(header headRow, data []headRow) bool {
	column := slices.IndexFunc(header.cells, isTimeName)
	if column < 0 {
		return header.after.separator == ' '
	}
	p := newProfile(data, column+1)
	return p.dates == 0 && !p.rising
}

// wanted holds the folded names that the options ask for.
func (o Options) wanted() map[string]bool {
	wanted := map[string]bool{}
	for _, name := range slices.Concat(o.Time, o.Columns, o.Extra, o.NamesFrom) {
		wanted[foldName(name)] = true
	}
	return wanted
}

// nameScore counts a row's distinct names, those that are wanted, and whether one is that of a time.
func nameScore(cells []string, wanted map[string]bool) (distinct, named, timed int) {
	seen := map[string]bool{}
	for _, cell := range cells {
		name := foldName(plainText(cell))
		if name == "" || seen[name] {
			continue
		}
		seen[name] = true
		if wanted[name] {
			named++
		}
		if isPlainTimeName(cell) {
			timed = 2
		} else if isTimeName(cell) {
			timed = max(timed, 1)
		}
	}
	return len(seen), named, timed
}

// likeliestHeader returns the index of the row that most resembles the names of
// a table of the given width, or -1.
func likeliestHeader(above []headRow, width int, options Options) int {
	wanted := options.wanted()
	best, bestScore := -1, []int(nil)
	for i, row := range above {
		distinct, named, timed := nameScore(row.cells, wanted)
		filled := filledWidth(row.cells)
		if filled < min(2, len(row.cells), width) || len(row.cells) < min(2, width) || filled < 2 && row.after.separator != '\n' && named+timed == 0 ||
			row.values > 0 && named+timed == 0 && !hasNumberedNames(row, width) {
			continue
		}
		fits := 0
		switch spaced := row.after.separator == ' '; {
		case spaced && filled > width+1: // a sentence
			named, timed, distinct = 0, 0, 0
		case filled >= width:
			fits = 1
		}
		if width == 1 { // the line just above
			distinct, timed = i, 0
		}
		score := []int{named, fits, timed, distinct - row.values}
		// Of two like rows that touch, the second holds units; otherwise the first is a title.
		touches := best == i-1 && best >= 0 && row.after.row == above[best].after.read+1
		if touches && bestScore[1] == 1 && named <= bestScore[0] && width > 1 && looksLikeUnits(row.cells) && !looksLikeUnits(above[best].cells) && bestScore[2] > 0 {
			continue
		}
		if order := slices.Compare(score, bestScore); order > 0 || order == 0 && row.after.row > above[best].after.read+1 {
			best, bestScore = i, score
		}
	}
	if best >= 0 && above[best].after.separator == ' ' && bestScore[0]+bestScore[1] == 0 && (bestScore[2] == 0 || bestScore[3] < 2) {
		return -1 // words of a title
	}
	return best
}

// hasNumberedNames reports whether a row is names, though some are numbers, such as depths.
func hasNumberedNames(row headRow, width int) bool {
	return filledWidth(row.cells) == width && width > 2 && row.cells[0] == ""
}

func looksLikeUnits(cells []string) bool {
	return slices.ContainsFunc(cells, func(cell string) bool { return len(cell) < 12 && unitPattern.MatchString(cell) && !isPart(cell) })
}

// withoutHeader takes the names from a comment, as NumPy writes them, or else numbers the columns.
func (s *sheet) withoutHeader(head []headRow, first int, body shape, options Options) []string {
	// A row that only half fits is still data, and must be refused rather than skipped.
	for first > 0 && len(head[first-1].cells) == body.width && head[first-1].values > 0 && head[first-1].after.separator != ' ' {
		first--
	}
	start := head[first]
	s.body = start.before
	if first > 0 {
		s.notef("The data starts in row %d; the text above it was skipped.", start.after.row)
	}
	if names := commentNames(start, options); names != nil {
		s.notef("The columns take their names from the comment above row %d.", start.after.row)
		return names
	}
	width := min(2, body.width)
	for _, row := range head[first:] {
		if row.values > 0 && (row.after.separator != ' ' || len(row.cells) == body.width) {
			width = max(width, filledWidth(row.cells))
		}
	}
	s.unnamed = true
	s.notef("There is no header, so the columns are called \"column 1\", \"column 2\" and so on.")
	return make([]string, width)
}
