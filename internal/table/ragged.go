package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/filterscope/filterscope/internal/param"
)

// tidier brings the rows of a body to the header's width, and knows those that hold no data.
type tidier struct {
	*sheet
	fullLine string // the latest row with a cell in every column
	cells    []string

	remarks, placed, repeated tally
}

// fit returns a row's cells, one for each column.
func (t *tidier) fit(r *rows) ([]string, error) {
	width, spaced := len(t.names), r.separator == ' '
	switch {
	case len(r.cells) >= width && filledWidth(r.cells) <= width:
		t.fullLine = r.line
		return r.cells, nil
	case len(r.cells) > width && spaced && !slices.ContainsFunc(r.cells[width:], isValue) && (isValue(withoutFlag(r.cells[width-1])) || isMissing(r.cells[width-1])):
		t.remarks.add(place{row: r.row, text: r.cells[width]})
		return r.cells, nil
	case len(r.cells) > width:
		return nil, param.Errorf("", "row %d has %d cells but the header names %d columns; name every column, and put quotes around a cell that holds the separator",
			r.row, filledWidth(r.cells), width)
	case spaced && t.place(r):
		t.placed.add(place{row: r.row})
		return t.cells, nil
	}
	return nil, param.Errorf("", "row %d (%s) has %s but the table has %d columns; write NA for a missing value, or start the row with # if it is a comment",
		r.row, param.Describe(r.cells[0]), counted(len(r.cells), "cell"), width)
}

// place puts the cells of a short row in the columns that they stand under, if the columns are padded to line up.
func (t *tidier) place(r *rows) bool {
	if t.fullLine == "" {
		if at := slices.IndexFunc(t.head, func(h headRow) bool { return len(h.cells) == len(t.names) }); at >= 0 {
			t.fullLine = t.head[at].after.line
		}
	}
	columns, cells := wordSpans(t.fullLine), wordSpans(r.line)
	if len(columns) != len(t.names) || len(cells) != len(r.cells) || !strings.Contains(t.fullLine, "  ") || strings.Contains(t.fullLine+r.line, "\t") {
		return false
	}
	t.cells = append(t.cells[:0], make([]string, len(columns))...)
	column := 0
	for i, cell := range cells {
		for column < len(columns) && columns[column][1] <= cell[0] {
			column++
		}
		if column == len(columns) || cell[0] != columns[column][0] && cell[1] != columns[column][1] || column+1 < len(columns) && cell[1] > columns[column+1][0] {
			return false
		}
		t.cells[column] = r.cells[i]
		column++
	}
	return true
}

// wordSpans gives the start and end of each run of characters between spaces.
func wordSpans(line string) (spans [][2]int) {
	at := 0
	for word := range strings.FieldsSeq(line) {
		at += strings.Index(line[at:], word)
		spans = append(spans, [2]int{at, at + len(word)})
		at += len(word)
	}
	return spans
}

// isHeading reports whether a row repeats one of the header's, as where pages or files were joined.
func (t *tidier) isHeading(r *rows) bool {
	found := slices.ContainsFunc(t.headings, func(heading []string) bool { return slices.Equal(heading, r.cells) })
	if found {
		t.repeated.add(place{row: r.row})
	}
	return found
}

var summaryWords = wordSet("total totals sum mean average avg summe gesamt mittel")

// mayBeFootnote reports whether a row that could not be read may be text below the table, rather than faulty data.
func (t *tidier) mayBeFootnote(cells []string, times []int) bool {
	if len(cells) != len(t.names) && !isValue(cells[0]) && !t.profile(0).text() {
		return true
	}
	if x, err := strconv.ParseFloat(cells[0], 64); err == nil && len(cells) == 1 && len(t.names) > 2 && x < 0 && fillDigits(x) > 1 {
		return true // the code for a missing value, stated below the data
	}
	if len(times) > 0 && times[0] < len(cells) && strings.ContainsAny(cells[times[0]], "0123456789") && len(cells[times[0]]) < 20 {
		return false
	}
	if len(t.names) == 1 {
		return strings.Contains(cells[0], " ") && !isDigit(cells[0][0])
	}
	return summaryWords[bareName(cells[0])] || !slices.ContainsFunc(cells, isValue)
}

func (t *tidier) report() {
	if t.remarks.count > 0 {
		t.notef("Remarks after the last column, such as %s, were skipped.", t.remarks.first)
	}
	if t.placed.count > 0 {
		t.notef("Blanks in the aligned columns are read as missing values (%s, from row %d).", counted(t.placed.count, "row"), t.placed.first.row)
	}
	if t.repeated.count > 0 {
		t.notef("The header comes again in row %d, and was skipped wherever it does.", t.repeated.first.row)
	}
}
