package workbook

import (
	"bytes"
	"regexp"

	"github.com/xuri/excelize/v2"
)

// survey is what a glance at the XML shows. Cells are streamed, but merged cells and
// formulas need a whole sheet in memory, so the survey says whether that is needed and safe.
type survey struct {
	merged bool
	// Programs other than spreadsheets save formulas without a result, or with 0 and a request to calculate.
	unsaved, zeros, recalculate bool
	formulas                    int
	costly                      bool // some formula is more than arithmetic and sums over short ranges
	area                        int  // of the largest sheet's rectangle of cells
}

var (
	sheetStart   = regexp.MustCompile(`<(\w+:)?worksheet[\s>]`)
	sheetEnd     = regexp.MustCompile(`</(\w+:)?worksheet>\s*$`)
	unsaved      = regexp.MustCompile(`</f>\s*(</c>|<v\s*/>|<v></v>)`)
	formula      = regexp.MustCompile(`(?s)<(?:\w+:)?f(?:\s[^>]*[^/>])?\s*>(.*?)</`)
	cheapFormula = regexp.MustCompile(`^(?:[-+*/^(),=%. \d]|&[lg]t;|\$?[A-Z]\$?\d{1,4}:\$?[A-Z]\$?\d{1,4}\b|\$?[A-Z]{1,2}\$?\d{1,6}\b|` +
		`(?:SUM|AVERAGE|MIN|MAX|ABS|ROUND|SQRT|EXP|LN|LOG10|SIN|COS|PI|POWER|IF|DATE|TIME)\()*$`)
	reference = regexp.MustCompile(`\sr\s*=\s*["']([^"']*)`)
)

// add looks at one part of the workbook. It reports false for a sheet that breaks off.
func (s *survey) add(part []byte) bool {
	if !sheetStart.Match(part[:min(len(part), 4096)]) {
		s.recalculate = s.recalculate || bytes.Contains(part, []byte(`fullCalcOnLoad="1"`)) || bytes.Contains(part, []byte(`fullCalcOnLoad="true"`))
		return true
	}
	merged := bytes.Contains(part, []byte("mergeCell "))
	s.merged = s.merged || merged
	s.unsaved = s.unsaved || unsaved.Match(part)
	s.zeros = s.zeros || bytes.Contains(part, []byte("</f><v>0</v>"))
	if bytes.Contains(part, []byte("f>")) {
		for _, match := range formula.FindAllSubmatch(part, mostFormulas+1) {
			s.formulas++
			s.costly = s.costly || len(match[1]) > 200 || !cheapFormula.Match(match[1])
		}
	}
	s.area = max(s.area, area(part))
	return sheetEnd.Match(part[max(0, len(part)-256):])
}

// area multiplies a sheet's last column by its number of rows.
func area(sheet []byte) int {
	columns, rows := 1, 1
	for tag := range bytes.SplitSeq(sheet, []byte("<")) {
		name, _, _ := bytes.Cut(tag, []byte(" "))
		name = name[bytes.IndexByte(name, ':')+1:]
		switch {
		case bytes.Equal(name, []byte("row")):
			rows++
		case len(name) == 0 || name[0] != 'c' || len(name) > 1 && name[1] > ' ':
		case len(tag) > 6 && bytes.HasPrefix(tag, []byte(`c r="`)) && tag[6] <= '9':
			columns = max(columns, int(tag[5]&31)) // the usual case, without the cost of a search
		default:
			if match := reference.FindSubmatch(tag); match != nil {
				column, _, _ := excelize.CellNameToCoordinates(string(match[1])) // 0 for a faulty name, which reading refuses
				columns = max(columns, column)
			}
		}
	}
	return min(columns*rows, mostLoadedCells+1)
}
