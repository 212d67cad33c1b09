package table

import (
	"slices"
	"strings"
	"unicode"
)

// rows splits text into cells without copying it. Unlike encoding/csv it takes
// spaces around quotes, columns aligned with spaces, and stray quotes in a title.
// A copy reads on independently, once it has cells of its own.
type rows struct {
	rest      string
	separator byte   // a space stands for any run of spaces and tabs, and a line end for a single column
	marker    string // starts a comment, as # does
	read      int    // lines consumed

	row   int    // the line on which the current row starts
	line  string // the current row as written
	cells []string

	blanks       int // rows without any text
	comments     int
	firstComment int       // its line
	lastComments [4]string // those with text, the latest first and without their marks
}

// fork returns an independent reader at the same position.
func (r rows) fork() *rows {
	r.cells = nil
	return &r
}

// next moves to the next row that is neither blank nor a comment.
func (r *rows) next() bool {
	for r.rest != "" {
		r.row = r.read + 1
		if start := strings.TrimLeft(r.rest, " "); isComment(start) || r.marker != "" && strings.HasPrefix(start, r.marker) {
			r.skipComment(start)
			continue
		}
		start := r.rest
		r.split()
		if filledWidth(r.cells) > 0 {
			r.line = start[:len(start)-len(r.rest)]
			return true
		}
		r.blanks++
	}
	return false
}

var spreadsheetErrors = []string{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"}

func isSpreadsheetError(text string) bool {
	return slices.ContainsFunc(spreadsheetErrors, func(code string) bool { return strings.HasPrefix(text, code) })
}

func isComment(text string) bool {
	return strings.HasPrefix(text, "#") && !isSpreadsheetError(text) || strings.HasPrefix(text, "```")
}

func (r *rows) skipComment(text string) {
	line, rest, _ := strings.Cut(text, "\n")
	r.comments++
	if r.comments == 1 {
		r.firstComment = r.row
	}
	line = strings.TrimLeft(line, "#"+r.marker)
	if strings.ContainsFunc(line, unicode.IsLetter) {
		copy(r.lastComments[1:], r.lastComments[:])
		r.lastComments[0] = line
	}
	r.rest = rest
	r.read++
}

// split consumes one row. It keeps at most one cell more than MaxColumns.
func (r *rows) split() {
	r.cells = r.cells[:0]
	for {
		r.rest = r.skipBlanks(r.rest)
		cell, ok := r.quotedCell()
		if !ok {
			cell = r.plainCell()
		}
		if len(r.cells) <= MaxColumns {
			r.cells = append(r.cells, strings.TrimFunc(cell, isPadding))
		}
		r.rest = r.skipBlanks(r.rest)
		if r.rest == "" || r.rest[0] == '\n' {
			r.rest = strings.TrimPrefix(r.rest, "\n")
			r.read++
			return
		}
		if r.separator != ' ' {
			r.rest = r.rest[1:]
		}
	}
}

func isPadding(c rune) bool { return unicode.IsSpace(c) || c == '\uFEFF' || c == '\u200B' }

func (r *rows) skipBlanks(text string) string {
	for text != "" && (text[0] == ' ' || text[0] == '\t' && r.separator != '\t') {
		text = text[1:]
	}
	return text
}

func (r *rows) endsCell(c byte) bool {
	return c == r.separator || c == '\n' || c == '\t' && r.separator == ' '
}

func (r *rows) plainCell() string {
	end := 0
	for end < len(r.rest) && !r.endsCell(r.rest[end]) {
		end++
	}
	cell := r.rest[:end]
	r.rest = r.rest[end:]
	return cell
}

// quotedCell consumes a cell if it is properly enclosed in quotes.
func (r *rows) quotedCell() (string, bool) {
	if !strings.HasPrefix(r.rest, `"`) {
		return "", false
	}
	end := 1
	for {
		next := strings.IndexByte(r.rest[end:], '"')
		if next < 0 {
			return "", false
		}
		end += next + 1
		if !strings.HasPrefix(r.rest[end:], `"`) {
			break
		}
		end++
	}
	after := r.rest[end:]
	if r.separator != ' ' {
		after = r.skipBlanks(after)
	}
	if after != "" && !r.endsCell(after[0]) {
		return "", false
	}
	cell := r.rest[1 : end-1]
	r.rest = after
	r.read += strings.Count(cell, "\n")
	return strings.ReplaceAll(cell, `""`, `"`), true
}

// filledWidth counts cells up to the last that is not empty.
func filledWidth(cells []string) int {
	n := len(cells)
	for n > 0 && cells[n-1] == "" {
		n--
	}
	return n
}
