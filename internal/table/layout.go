package table

import (
	"bytes"
	"fmt"
	"math"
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
	text string
	// title is the name of the workbook's sheet that the text was made from, and siblings those of all that hold data.
	title    string
	siblings []string
	directory
	unnamed  bool       // the file has no names for its columns
	headings [][]string // the rows of names and units, which some files repeat further down
	body     rows       // stands before the first row of data
	head     []headRow  // the first rows of data
	profiles []*profile
	notes    []string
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
	_, dated := parseDate(cell)
	_, timed := parseTimeOfDay(cell)
	return dated || timed
}

func isWord(cell string) bool { return !isMissing(cell) && !isValue(cell) }

// open decodes a file and finds its separator and header.
func open(data []byte, options Options) (*sheet, error) {
	s := &sheet{}
	if err := s.load(data, options); err != nil {
		return nil, err
	}
	if strings.TrimSpace(s.text) == "" {
		return nil, param.Errorf("", "the file is empty")
	}
	head := likeliestHead(rows{rest: s.text, marker: commentMarker(s.text)}, options)
	if head == nil {
		return nil, param.Errorf("", "the file has no rows of data: each needs a number, and several are separated by commas, semicolons, tabs or spaces")
	}
	if err := refuseTimesAcross(head); err != nil && len(options.Time) == 0 {
		return nil, err
	}
	names := s.findHeader(head, options)
	if len(names) > MaxColumns {
		return nil, param.Errorf("", "the table has more than the limit of %d columns", MaxColumns)
	}
	for i, name := range names {
		names[i] = strings.Clone(plainText(name))
		if name == "" {
			names[i] = numberedName(i)
		}
	}
	s.directory, s.profiles = newDirectory(names), make([]*profile, len(names))
	s.head = slices.DeleteFunc(readHead(*s.body.fork()), func(h headRow) bool {
		return h.values == 0 || len(h.cells) == 1 && len(names) > 2 || summaryWords[bareName(h.cells[0])]
	})
	return s, nil
}

// refuseTimesAcross refuses a table with a column for each year or date and a label on each row, as the World Bank's have.
func refuseTimesAcross(head []headRow) error {
	const run = 4
	top := slices.IndexFunc(head, func(h headRow) bool { return h.values >= run })
	if top < 0 || top == len(head)-1 || !isWord(head[top].cells[0]) || !isWord(head[top+1].cells[0]) {
		return nil
	}
	holdsTimes := func(row headRow) bool {
		cells := row.cells[:filledWidth(row.cells)]
		var across []headRow
		for _, cell := range cells[max(0, len(cells)-run):] {
			across = append(across, headRow{cells: []string{cell}})
		}
		p := newProfile(across, 0)
		return p.distinct == run && (p.dates == run || p.numbers == run && p.within(1500, 2500) && p.rising && p.even)
	}
	if !holdsTimes(head[top]) || holdsTimes(head[top+1]) {
		return nil
	}
	return param.Errorf("", "the times run along row %d; turn the table so that each time has a row, as a spreadsheet's Transpose does", head[top].after.row)
}

// load sets the text, from a text file or from one sheet of a workbook.
func (s *sheet) load(data []byte, options Options) error {
	if bytes.HasPrefix(data, []byte(zipMagic)) && len(data) <= MaxBytes {
		return s.loadWorkbook(data, options)
	}
	if options.Sheet != "" {
		return param.Errorf("sheet", "only an .xlsx workbook has sheets, and this table is text; remove sheet")
	}
	text, legacy, err := decode(data)
	if legacy {
		s.notef("The file is not UTF-8 and was read as Windows-1252.")
	}
	s.text = strings.TrimSuffix(text, "\x1a") // the end of a file in DOS
	return err
}

// commentMarker returns the mark other than # with which a file's first two lines start, if any.
func commentMarker(text string) string {
	_, second, _ := strings.Cut(text, "\n")
	for _, marker := range []string{"%", "//", "!"} {
		if strings.HasPrefix(text, marker) && strings.HasPrefix(second, marker) {
			return marker
		}
	}
	return ""
}

// likeliestHead splits the first rows at the separator that yields the most values.
func likeliestHead(start rows, options Options) []headRow {
	var best []headRow
	most := 0
	for _, start.separator = range []byte(separators) {
		head, values := readHead(start), 0
		for _, row := range head {
			if len(row.cells) > 1 {
				values += row.values
			}
		}
		// Spaces also split dates and titles, so they must win clearly.
		if values > most && (start.separator != ' ' || values > 2*most && isAligned(head)) {
			best, most = head, values
		}
	}
	start.separator = '\n'
	if whole := readHead(start); isOneColumn(whole, most) || isOneColumnWithCommas(whole, options) {
		return whole
	}
	return best
}

// isAligned reports whether rows that were split at spaces are a table, and not prose.
func isAligned(head []headRow) bool {
	body := findShape(head)
	return slices.ContainsFunc(head, headRow.isData) || body.rows > 1 || len(head) <= 2
}

// isOneColumn reports whether more lines are one number than the best separator yields values.
func isOneColumn(lines []headRow, separated int) bool {
	numbers := 0
	for _, line := range lines {
		if !strings.ContainsAny(line.cells[0], separators) && isNumber(line.cells[0]) || isQuoted(line) && line.values == 1 {
			numbers++
		}
	}
	return numbers > 0 && numbers >= separated
}

func isQuoted(row headRow) bool { return strings.HasPrefix(strings.TrimSpace(row.after.line), `"`) }

// isOneColumnWithCommas tells a name above lines such as 3,1 from a title above two columns of whole numbers.
func isOneColumnWithCommas(lines []headRow, options Options) bool {
	if len(lines) < 2 {
		return false
	}
	rising, last := true, math.Inf(-1)
	for _, line := range lines[1:] {
		x, ok := parseNumber(line.cells[0], ',')
		if !ok && !isMissing(line.cells[0]) || strings.ContainsAny(line.cells[0], " .") {
			return false
		}
		rising, last = rising && math.Trunc(x) > last, math.Trunc(x)
	}
	name := lines[0].cells[0]
	if lines[0].values > 0 {
		return options.Decimal == "comma"
	}
	return !strings.ContainsAny(name, "\t;,|") && slices.ContainsFunc(lines, func(h headRow) bool { return h.values > 0 }) &&
		(options.Decimal == "comma" || !rising || options.wanted()[foldName(name)])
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
