package equations

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/filterscope/filterscope/internal/param"
)

type tokenKind int

const (
	operatorToken tokenKind = iota
	numberToken
	nameToken
	openToken
	closeToken
	commaToken
)

// token is a piece of a formula, with signs in their ASCII spelling.
type token struct {
	kind   tokenKind
	text   string
	value  float64 // of a number
	offset int     // in characters
}

func (t token) endsOperand() bool {
	return t.kind == numberToken || t.kind == nameToken || t.kind == closeToken
}

// formula is the text of one drift or noise amplitude. Its scanner
// admits the signs of printed mathematics and shuts out all but arithmetic.
type formula struct {
	text   []rune
	tokens []token
	open   []int // the offsets of brackets not yet closed
	// setName, if there is one, typesets the names.
	setName func(string) Math
}

// Fault is an error at a place in a text. Lines and columns count from 1, in characters.
type Fault struct {
	Line    int    `json:"line"`
	Column  int    `json:"column"`
	Message string `json:"message"`
	// Undeclared is the name at fault, if declaring it would mend the fault.
	Undeclared string `json:"undeclared,omitempty"`
}

func (f *Fault) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", f.Line, f.Column, f.Message)
}

func (f *formula) errorAt(offset int, format string, args ...any) *Fault {
	before := string(f.text[:offset])
	column := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
	return &Fault{Line: 1 + strings.Count(before, "\n"), Column: 1 + column, Message: fmt.Sprintf(format, args...)}
}

var operators = map[rune]string{
	'+': "+", '-': "-", '−': "-", '–': "-", '*': "*", '·': "*", '⋅': "*", '∙': "*", '×': "*", '∗': "*",
	'/': "/", '÷': "/", '∕': "/", '^': "^",
}

var adviceOnSigns = map[rune]string{
	'=':  "write only the right-hand side of the equation",
	'|':  "write abs(x) for an absolute value",
	'\\': "write names without a backslash, and a/b for a fraction",
	'<':  adviceOnConditions, '>': adviceOnConditions, '≤': adviceOnConditions, '≥': adviceOnConditions, '?': adviceOnConditions,
	'\'': adviceOnPrimes, '′': adviceOnPrimes, '’': adviceOnPrimes,
}

const (
	adviceOnConditions = "write a condition with step, which is 1 from 0 up and 0 below: a*step(x) + b*(1 - step(x)) is a if x ≥ 0, and otherwise b"
	adviceOnPrimes     = "give the derivative a variable of its own, as in dx/dt = v"
)

func scan(text string) (*formula, error) {
	if utf8.RuneCountInString(text) > MaxLength {
		return nil, param.Errorf("", "the formula is longer than the limit of %d characters", MaxLength)
	}
	f := &formula{text: []rune(text)}
	for offset := 0; offset < len(f.text); {
		end, err := f.scanAt(offset)
		if err != nil {
			return nil, err
		}
		offset = end
	}
	if len(f.open) > 0 {
		return nil, f.errorAt(f.open[len(f.open)-1], "this bracket is never closed")
	}
	return f, f.checkProducts()
}

// scanAt adds the tokens that start at the offset, and returns the offset after them.
func (f *formula) scanAt(start int) (end int, err error) {
	add := func(kind tokenKind, text string) {
		f.tokens = append(f.tokens, token{kind: kind, text: text, offset: start})
	}
	switch c := f.text[start]; {
	case unicode.IsSpace(c):
	case isDigit(c) || c == '.' && isDigit(f.at(start+1)):
		return f.scanNumber(start)
	case isSuperscript(c):
		return f.scanSuperscript(start)
	case unicode.IsLetter(c):
		return f.scanName(start), nil
	case c == '√':
		add(nameToken, "sqrt")
	case c == '*' && f.at(start+1) == '*':
		add(operatorToken, "^")
		return start + 2, nil
	case operators[c] != "":
		add(operatorToken, operators[c])
	case c == ',':
		add(commaToken, ",")
	case c == '(' || c == '[':
		f.open = append(f.open, start)
		if len(f.open) > MaxNesting {
			return 0, f.errorAt(start, "brackets are nested deeper than the limit of %d", MaxNesting)
		}
		add(openToken, "(")
	case c == ')' || c == ']':
		if len(f.open) == 0 || (f.text[f.open[len(f.open)-1]] == '(') != (c == ')') {
			return 0, f.errorAt(start, "this bracket has no opening one to match")
		}
		f.open = f.open[:len(f.open)-1]
		add(closeToken, ")")
	case adviceOnSigns[c] != "":
		return 0, f.errorAt(start, "%q is not allowed; %s", c, adviceOnSigns[c])
	default:
		return 0, f.errorAt(start, "%q is not allowed; use numbers, names, + - * / ^, brackets and functions", c)
	}
	return start + 1, nil
}

// at returns the character at the offset, or 0 past the end.
func (f *formula) at(offset int) rune {
	if offset >= len(f.text) {
		return 0
	}
	return f.text[offset]
}

func (f *formula) skip(offset int, within func(rune) bool) int {
	for within(f.at(offset)) {
		offset++
	}
	return offset
}

var indexPattern = regexp.MustCompile(`^\[ *([-−+]?) *(\d{1,9}) *\]`)

// scanName takes a whole number in square brackets for part of the name, as in x[-1].
func (f *formula) scanName(start int) (end int) {
	end = f.skip(start, continuesName)
	name := string(f.text[start:end])
	if f.at(end) == '[' && functions[name] == nil {
		if match := indexPattern.FindStringSubmatch(string(f.text[end:])); match != nil {
			name += "[" + plainMinus.Replace(match[1]) + match[2] + "]"
			end += utf8.RuneCountInString(match[0])
		}
	}
	f.tokens = append(f.tokens, token{kind: nameToken, text: name, offset: start})
	return end
}

func (f *formula) scanNumber(start int) (int, error) {
	end := f.skip(start, func(c rune) bool { return isDigit(c) || c == '.' })
	if c := f.at(end); c == 'e' || c == 'E' {
		digits := end + 1
		if sign := operators[f.at(digits)]; sign == "+" || sign == "-" {
			digits++
		}
		if isDigit(f.at(digits)) {
			end = f.skip(digits, isDigit)
		}
	}
	return end, f.addNumber(string(f.text[start:end]), start)
}

var plainMinus = strings.NewReplacer("−", "-", "–", "-")

func (f *formula) addNumber(text string, offset int) error {
	value, err := strconv.ParseFloat(plainMinus.Replace(text), 64)
	if err != nil {
		return f.errorAt(offset, "%s is not a finite number", param.Describe(text))
	}
	f.tokens = append(f.tokens, token{numberToken, text, value, offset})
	return nil
}

func isSuperscript(c rune) bool { return strings.ContainsRune("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", c) }

// scanSuperscript reads x² as x^2.
func (f *formula) scanSuperscript(start int) (int, error) {
	end := f.skip(start, isSuperscript)
	next := f.skip(end, unicode.IsSpace)
	if f.at(next) == '^' || f.at(next) == '*' && f.at(next+1) == '*' || isSuperscript(f.at(next)) {
		return 0, f.errorAt(next, "a power of a power can be read in two ways; add brackets, as in (x²)^3")
	}
	f.tokens = append(f.tokens, token{kind: operatorToken, text: "^", offset: start})
	return end, f.addNumber(norm.NFKC.String(string(f.text[start:end])), start)
}

// checkProducts refuses operands that stand side by side. Reading them as a
// product would mean guessing at 1/2x and at xy.
func (f *formula) checkProducts() error {
	for i := 1; i < len(f.tokens); i++ {
		left, right := f.tokens[i-1], f.tokens[i]
		switch {
		case left.text == "if" && (right.kind == nameToken || right.kind == numberToken), right.text == "if" && left.endsOperand():
			return f.errorAt(left.offset, "there is no if; %s", adviceOnConditions)
		case left.kind == nameToken && right.kind == openToken: // a call, checked with the names
		case left.kind == nameToken && functions[left.text] != nil:
			return f.errorAt(left.offset, "%s needs its argument in brackets, as in %[1]s(x)", left.text)
		case left.endsOperand() && (right.kind == numberToken || right.kind == nameToken || right.kind == openToken):
			return f.errorAt(right.offset, "an operator is missing; for a product write %s*%s", left.text, right.text)
		}
	}
	return nil
}
