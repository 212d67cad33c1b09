package table

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"
)

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isNumber(cell string) bool {
	if _, ok := parseNumber(cell, '.'); ok {
		return true
	}
	_, ok := parseNumber(cell, ',')
	return ok
}

var typography = strings.NewReplacer("−", "-", "–", "-", "\u00A0", " ", "\u202F", " ", "\u2009", " ", "’", "'")

// plainCharacters replaces typographic signs and spaces and full-width digits by ASCII.
func plainCharacters(cell string) string {
	for i := range len(cell) {
		if cell[i] >= utf8.RuneSelf {
			return width.Fold.String(typography.Replace(cell))
		}
	}
	return cell
}

// otherMark returns the comma for the point, and the point for the comma.
func otherMark(mark byte) byte { return '.' + ',' - mark }

// parseNumber reads a finite decimal number with the given decimal mark. The
// other mark, a space or an apostrophe may separate thousands.
func parseNumber(cell string, mark byte) (float64, bool) {
	cell = plainCharacters(cell)
	var buffer [32]byte
	plain := buffer[:0]
	if cell != "" && (cell[0] == '-' || cell[0] == '+') {
		plain, cell = append(plain, cell[0]), cell[1:]
	}
	lead := digitRun(cell)
	plain = append(plain, cell[:lead]...)
	rest := cell[lead:]
	if 1 <= lead && lead <= 3 && cell[0] != '0' && rest != "" && (rest[0] == otherMark(mark) || rest[0] == ' ' || rest[0] == '\'') {
		for grouping := rest[0]; rest != "" && rest[0] == grouping && digitRun(rest[1:]) == 3; rest = rest[4:] {
			plain = append(plain, rest[1:4]...)
		}
		if rest != "" && rest[0] != mark {
			return 0, false
		}
	}
	for i := range len(rest) {
		switch c := rest[i]; {
		case c == mark:
			plain = append(plain, '.')
		case c == 'e', c == 'E', (c == 'd' || c == 'D') && i > 0 && rest[0] == mark: // Fortran writes 1.5D+03
			plain = append(plain, 'e')
		case isDigit(c), (c == '-' || c == '+') && i > 0 && !isDigit(rest[i-1]):
			plain = append(plain, c)
		default:
			return 0, false
		}
	}
	x, err := strconv.ParseFloat(string(plain), 64)
	return x, err == nil
}

func digitRun(text string) int {
	n := 0
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return n
}

// numberStyle is a table's decimal mark, with the cell that showed it, if one did.
type numberStyle struct {
	mark     byte
	evidence place
}

var markNames = map[byte]string{'.': "point", ',': "comma"}

// findNumberStyle looks in the given columns for a number that can be read in one way only.
func (s *sheet) findNumberStyle(columns []int, decimal string) (numberStyle, error) {
	switch decimal {
	case "point":
		return numberStyle{mark: '.'}, nil
	case "comma":
		return numberStyle{mark: ','}, nil
	}
	if !strings.ContainsAny(s.body.rest, ".,．，") {
		return numberStyle{mark: '.'}, nil
	}
	var doubtful place
	// A column with both 963 and 1.120 may well be separating thousands.
	whole, pointed := make([]bool, len(s.names)), make([]bool, len(s.names))
	mixed := false
	for r := s.body.fork(); r.next(); {
		if len(r.cells) != len(s.names) && s.body.separator == ' ' {
			continue // its cells may stand in other columns, or be a footnote's words
		}
		for _, column := range columns {
			if column >= len(r.cells) {
				continue
			}
			at := place{r.row, s.names[column], r.cells[column]}
			if !strings.ContainsAny(at.text, ".,．，") {
				whole[column] = whole[column] || !isMissing(at.text)
			} else {
				_, point := parseNumber(at.text, '.')
				_, comma := parseNumber(at.text, ',')
				switch {
				case point && !comma:
					return numberStyle{'.', at}, nil
				case comma && !point:
					s.notef("Numbers are read with a decimal comma, as %s shows.", at)
					return numberStyle{',', at}, nil
				case point && (doubtful.row == 0 || hasComma(at.text) && !hasComma(doubtful.text)):
					doubtful = at
				}
				pointed[column] = pointed[column] || point
			}
			mixed = mixed || whole[column] && pointed[column]
		}
	}
	separator := s.body.separator
	if doubtful.row > 0 && (hasComma(doubtful.text) || separator == ';' || separator != ',' && mixed) {
		point, _ := parseNumber(doubtful.text, '.')
		comma, _ := parseNumber(doubtful.text, ',')
		return numberStyle{}, &Question{doubtful.errorf("decimal", "%s is %g with a decimal point and %g with a decimal comma, and no other number tells which; set decimal to point or comma",
			doubtful.quoted(), point, comma), oneOf(Decimals...)}
	}
	if doubtful.row > 0 && separator != ',' {
		s.notef("Numbers such as %s are read with a decimal point.", doubtful)
	}
	return numberStyle{mark: '.'}, nil
}

func hasComma(cell string) bool { return strings.ContainsAny(cell, ",，") }

func (n numberStyle) refusal(at place) error {
	const advice = "write a number, or leave the cell empty or write NA if the value is missing, or list its code under missing"
	plain, _ := strconv.ParseFloat(at.text, 64)
	switch {
	case isNumber(at.text) && n.evidence.row > 0:
		return at.errorf("", "%s does not have a decimal %s as %s does; use one decimal mark throughout", at.quoted(), markNames[n.mark], n.evidence)
	case isNumber(at.text):
		return at.errorf("decimal", "%s is not a number with a decimal %s; set decimal to %s", at.quoted(), markNames[n.mark], markNames[otherMark(n.mark)])
	case isSpreadsheetError(at.text):
		return at.errorf("", "%s is a spreadsheet error; %s", at.quoted(), advice)
	case math.IsInf(plain, 0):
		return at.errorf("", "%s is not finite; %s", at.quoted(), advice)
	}
	return at.errorf("", "%s is not a number; %s", at.quoted(), advice)
}
