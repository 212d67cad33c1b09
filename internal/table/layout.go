package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/param"
)

// The header is sought in this much of the start of a file.
const (
	headRows  = 500
	headBytes = 1 << 20
)

// separators are in order of preference.
const separators = "\t;,| "

// sheet is a table whose separator and header are known.
type sheet struct {
	text  string
	names []string
	body  rows // stands before the first row of data
	notes []string
}

func (s *sheet) notef(format string, args ...any) {
	s.notes = append(s.notes, fmt.Sprintf(format, args...))
}

// headRow is one of a file's first rows.
type headRow struct {
	before, after rows
	cells         []string
	values        int // how many cells are numbers or dates
}

// isData reports whether the row is too much like data to pass over as a title.
func (h headRow) isData() bool {
	return h.values > 0 && len(h.cells) > 1 && isValue(h.cells[0]) && (h.values > 1 || !slices.ContainsFunc(h.cells, isWord))
}

func isValue(cell string) bool {
	if isNumber(cell) {
		return true
	}
	_, ok := parseDate(cell)
	return ok
}

func isWord(cell string) bool { return !isMissing(cell) && !isValue(cell) }

// open decodes a file and finds its separator and header.
func open(data []byte, options Options) (*sheet, error) {
	text, legacy, err := decode(data)
	if err != nil {
		return nil, err
	}
	if strings.TrimSpace(text) == "" {
		return nil, param.Errorf("", "the file is empty")
	}
	s := &sheet{text: text}
	if legacy {
		s.notef("The file is not UTF-8 and was read as Windows-1252.")
	}
	head := likeliestHead(text)
	if head == nil {
		return nil, param.Errorf("", "the file has no rows of data: each needs a time and a value, separated by commas, semicolons, tabs or spaces")
	}
	s.findHeader(head, options)
	if len(s.names) > MaxColumns {
		return nil, param.Errorf("", "the table has more than the limit of %d columns", MaxColumns)
	}
	for i, name := range s.names {
		if s.names[i] = strings.Clone(plainText(name)); name == "" {
			s.names[i] = fmt.Sprintf("column %d", i+1)
		}
	}
	return s, nil
}

// likeliestHead splits the first rows at the separator that yields the most values.
func likeliestHead(text string) []headRow {
	var best []headRow
	most := 0
	for _, separator := range []byte(separators) {
		head, values := readHead(rows{rest: text, separator: separator}), 0
		for _, row := range head {
			if len(row.cells) > 1 {
				values += row.values
			}
		}
		// Spaces also split dates and titles, so they must win clearly.
		if values > most && (separator != ' ' || values > 2*most && slices.ContainsFunc(head, headRow.isData)) {
			best, most = head, values
		}
	}
	return best
}

func readHead(r rows) []headRow {
	var head []headRow
	size := len(r.rest)
	for len(head) < headRows && (size-len(r.rest) < headBytes || len(head) < 5) {
		before := *r.fork()
		if !r.next() {
			break
		}
		row := headRow{before: before, after: *r.fork(), cells: slices.Clone(r.cells)}
		for _, cell := range row.cells {
			if isValue(cell) {
				row.values++
			}
		}
		head = append(head, row)
	}
	return head
}

// findHeader picks the row of names. Below it, only rows without any number
// are passed over, so that no data can be lost.
func (s *sheet) findHeader(head []headRow, options Options) {
	first := slices.IndexFunc(head, headRow.isData)
	if first < 0 { // the first column holds text
		first = slices.IndexFunc(head[1:], func(h headRow) bool { return h.values > 1 }) + 1
	}
	if first == 0 && !head[0].isData() {
		first = len(head) - 1
	}
	header := likeliestHeader(head[:first], filledWidth(head[first].cells), options)
	if header < 0 {
		s.withoutHeader(head)
		return
	}
	s.names = head[header].cells[:filledWidth(head[header].cells)]
	if header > 0 {
		s.notef("The header is in row %d; the text above it was skipped.", head[header].after.row)
	}
	for header++; header < first && head[header].values == 0 && !slices.ContainsFunc(head[header].cells, startsWithDigit); header++ {
		s.notef("Row %d, below the header, holds no numbers and was skipped.", head[header].after.row)
	}
	s.body = head[header].before
}

func startsWithDigit(cell string) bool {
	return cell != "" && isDigit(cell[0]) && !strings.HasPrefix(cell, "1/")
}

// likeliestHeader returns the index of the row that most resembles the names of
// a table of the given width, or -1.
func likeliestHeader(above []headRow, width int, options Options) int {
	wanted := map[string]bool{foldName(options.Time): true}
	for _, name := range options.Columns {
		wanted[foldName(name)] = true
	}
	best, bestScore := -1, []int(nil)
	for i, row := range above {
		distinct := map[string]bool{}
		var named, timed, fits int
		for _, cell := range row.cells {
			if name := foldName(plainText(cell)); name != "" && !distinct[name] {
				distinct[name] = true
				if wanted[name] {
					named++
				}
				if isTimeName(cell) {
					timed = 1
				}
			}
		}
		if filledWidth(row.cells) < 2 || row.values > 0 && named+timed == 0 {
			continue
		}
		if filledWidth(row.cells) >= width {
			fits = 1
		}
		score := []int{named, fits, timed, len(distinct) - row.values}
		// Of two like rows that touch, the second holds units; otherwise the first is a title.
		if order := slices.Compare(score, bestScore); order > 0 || order == 0 && row.after.row > above[best].after.read+1 {
			best, bestScore = i, score
		}
	}
	return best
}

// withoutHeader takes the names from a comment, as NumPy writes them, or else numbers the columns.
func (s *sheet) withoutHeader(head []headRow) {
	start := head[slices.IndexFunc(head, func(h headRow) bool { return len(h.cells) > 1 && h.values > 0 })]
	s.body = start.before
	if start.after.row > head[0].after.row {
		s.notef("The data starts in row %d; the text above it was skipped.", start.after.row)
	}
	comment := rows{rest: start.after.lastComment, separator: start.after.separator}
	if comment.next() && len(comment.cells) == len(start.cells) && !slices.ContainsFunc(comment.cells, isValue) {
		s.names = comment.cells
		s.notef("The columns take their names from the comment above row %d.", start.after.row)
		return
	}
	width := 2
	for _, row := range head {
		width = max(width, filledWidth(row.cells))
	}
	s.names = make([]string, width)
	s.notef("There is no header, so the columns are called \"column 1\", \"column 2\" and so on.")
}
