package equations

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/filterscope/filterscope/internal/param"
)

// statementKind is what a statement gives. Its text is how a message names that.
type statementKind string

const (
	givesDrift statementKind = "drift"
	addsDrift  statementKind = "further drift" // a second term in dt
	givesNext  statementKind = "next value"
	givesNoise statementKind = "noise"
	givesStart statementKind = "start"
	givesSD    statementKind = "sd"
	givesName  statementKind = "value" // of a parameter or a named formula
	givesInput statementKind = "column"
	givesBound statementKind = "bound" // name ≤ formula, either way round
)

// statement is a line, or the part of one, that gives something a formula.
type statement struct {
	kind          statementKind
	name, formula piece
	// process is the Wiener process of a noise, if it has a name. One that was only read off a
	// differential is the variable's own, unless another variable has it too.
	process      string
	differential bool
}

// piece is some text of a listing, and where it starts.
type piece struct {
	text         string
	line, column int
}

// cut gives the text between two byte offsets, without the space around it.
func (p piece) cut(from, to int) piece {
	from = to - len(strings.TrimLeftFunc(p.text[from:to], unicode.IsSpace))
	return piece{strings.TrimSpace(p.text[from:to]), p.line, p.column + utf8.RuneCountInString(p.text[:from])}
}

// match gives a pattern's groups, or nil. A group that took no part is the zero piece.
func (p piece) match(pattern *regexp.Regexp) []piece {
	offsets := pattern.FindStringSubmatchIndex(p.text)
	var groups []piece
	for i := 2; i < len(offsets); i += 2 {
		var group piece
		if offsets[i] >= 0 {
			group = p.cut(offsets[i], offsets[i+1])
		}
		groups = append(groups, group)
	}
	return groups
}

// outside lists the byte offsets of a pattern's matches that end outside all brackets.
func (p piece) outside(pattern *regexp.Regexp) (matches [][]int) {
	depth, counted := 0, 0
	for _, match := range pattern.FindAllStringSubmatchIndex(p.text, -1) {
		passed := p.text[counted:match[1]]
		depth += strings.Count(passed, "(") + strings.Count(passed, "[") - strings.Count(passed, ")") - strings.Count(passed, "]")
		counted = match[1]
		if depth <= 0 {
			matches = append(matches, match)
		}
	}
	return matches
}

// split cuts the text at each match of a pattern outside brackets.
func (p piece) split(pattern *regexp.Regexp) (parts []piece) {
	rest, passed := p, 0
	for _, match := range p.outside(pattern) {
		parts = append(parts, rest.cut(0, match[0]-passed))
		rest = piece{p.text[match[1]:], p.line, rest.column + utf8.RuneCountInString(p.text[passed:match[1]])}
		passed = match[1]
	}
	return append(parts, rest.cut(0, len(rest.text)))
}

func (p piece) faultf(format string, args ...any) *Fault {
	return &Fault{Line: p.line, Column: p.column, Message: fmt.Sprintf(format, args...)}
}

// locate turns an error about the piece's formula into a fault of the listing.
func (p piece) locate(err error) *Fault {
	var inner *Fault
	if errors.As(err, &inner) {
		return &Fault{p.line, p.column + inner.Column - 1, inner.Message, inner.Undeclared}
	}
	var refusal *param.Error
	if errors.As(err, &refusal) {
		return p.faultf("%s", refusal.Message)
	}
	return p.faultf("%v", err)
}

const namePattern = `[\pL\pM\pN_]+`

// spaced compiles a pattern of a whole text. Each space stands for any amount of it or none, and ␣ for
// some. VARIABLE is a name that may have a number in square brackets, and OFT an optional (t).
func spaced(pattern string) *regexp.Regexp {
	pattern = strings.ReplaceAll(pattern, "OFT", `(?: \( t \))?`)
	return regexp.MustCompile(strings.NewReplacer(
		"NAME", "("+namePattern+")", "VARIABLE", "("+namePattern+`(?:\[\d{1,9}\])?)`, " ", `[\s\pZ]*`, "␣", `[\s\pZ]+`,
	).Replace("^ " + pattern + " $"))
}

const startsAt = ` = (.*?)(?: (?:±|\+/?-) (.*))?`

// A form's first group is a name, and each later one the formula of one kind of statement.
var forms = []struct {
	pattern *regexp.Regexp
	kinds   []statementKind
}{
	{spaced(`d VARIABLEOFT / dt = (.*)`), []statementKind{givesDrift}},
	{spaced(`d / dt VARIABLEOFT = (.*)`), []statementKind{givesDrift}},
	{spaced(`VARIABLE ['′’]OFT = (.*)`), []statementKind{givesDrift}},
	{spaced(`next␣VARIABLE = (.*)`), []statementKind{givesNext}},
	{spaced(`VARIABLE ← (.*)`), []statementKind{givesNext}},
	{spaced(`noise␣VARIABLE = (.*)`), []statementKind{givesNoise}},
	{spaced(`VARIABLE \( 0 \)` + startsAt), []statementKind{givesStart, givesSD}},
	{spaced(`NAME (?:\[ 0 \]|_\{ 0 \})` + startsAt), []statementKind{givesStart, givesSD}},
	{spaced(`(?:let␣)?NAMEOFT = (.*)`), []statementKind{givesName}},
}

var (
	sharedNoiseForm = spaced(`noise␣VARIABLE␣from␣NAME = (.*)`)
	inputForm       = spaced(`inputs?␣([^\s\pZ=][^=]*?)(?: = (.*))?`)
	intervalForm    = spaced(`(.*?)(?:␣in|∈) \[(.*)\]`)
	dottedLetter    = regexp.MustCompile(`^(\pL)\x{307}$`) // Newton's ẋ
	comma           = regexp.MustCompile(`,`)
	semicolon       = regexp.MustCompile(`;`)
	comparison      = regexp.MustCompile(`[<>]=?|[≤≥]`)
)

// hints are for lines of no known form, by what their author is likely to mean.
var hints = []struct {
	pattern *regexp.Regexp
	message string // $1 is the pattern's group
}{
	{spaced(`(?:if|else|elif|elseif|when|otherwise)\b.*`), "there is no if; " + adviceOnConditions},
	{spaced(`(?:[^=]*?[^\pL\pM\pN_=])?NAME (?:['′’]{2}|["″”]).*`), adviceOnSecondOrder},
	{spaced(`[^=]*?d (?:²|\^?2) NAME OFT / dt.*`), adviceOnSecondOrder},
	{spaced(`NAME ['′’] \( 0 \).*`), "give the derivative a variable of its own, as in d$1/dt = v, and then write v(0) = …"},
	{spaced(`NAME (?:\( 0 \))? [~∼].*`), "write a start as $1(0) = mean ± standard deviation, and noise as noise $1 = …"},
	{spaced(`NAME <-␣.*`), "write $1 = … for a parameter, or $1[n+1] = … for a map"},
	{spaced(`NAME \([\pL\s,]+\) =.*`), "a named formula takes no arguments; write $1 = … in terms of the variables, and then use $1 alone"},
	{spaced(`[^=]*?d NAME / dt[^=]*=.*`), "solve for the derivative, so that d$1/dt stands alone on the left"},
}

const adviceOnSecondOrder = "write a second derivative as two equations: d$1/dt = v, and dv/dt = …"

// These lie beyond any model within the limits, and keep a vast text from costing seconds.
const (
	longestLine    = 32 * MaxLength // bytes
	mostStatements = (MaxVariables + 20) * MaxVariables
)

var errTooMany = fmt.Errorf("there are more statements than the limit of %d", mostStatements)

// reader turns the lines of a listing into statements.
type reader struct {
	recurrence *recurrence // nil unless a map is written with indices
	statements []statement
	warnings   []Warning
}

func readStatements(text string) (*reader, *Fault) {
	var clauses []piece
	for i, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, "#")
		whole := piece{line, i + 1, 1}
		if len(line) > longestLine {
			return nil, whole.faultf("the line is too long; a formula has at most %d characters", MaxLength)
		}
		if strings.TrimSpace(line) != "" {
			clauses = append(clauses, clausesOf(whole)...)
		}
		if len(clauses) > mostStatements {
			return nil, whole.faultf("%v", errTooMany)
		}
	}
	r := &reader{recurrence: findRecurrence(clauses)}
	for _, clause := range clauses {
		first := len(r.statements)
		if fault := r.read(clause); fault != nil {
			return nil, fault
		}
		if len(r.statements) > mostStatements {
			return nil, clause.faultf("%v", errTooMany)
		}
		for _, s := range r.statements[first:] {
			if s.formula.text == "" || s.name.text == "" {
				return nil, s.formula.faultf("%v", errBlank)
			}
		}
	}
	return r, nil
}

// clausesOf splits a line at semicolons, and at commas between equations or between bounds.
func clausesOf(line piece) (clauses []piece) {
	if line.match(inputForm) != nil {
		return []piece{line} // a column's name may hold any sign
	}
	isBound := func(p piece) bool { return comparison.MatchString(p.text) }
	isEquation := func(p piece) bool { return strings.Contains(p.text, "=") && !isBound(p) }
	for _, clause := range line.split(semicolon) {
		parts := clause.split(comma)
		if !all(parts, isEquation) && !all(parts, isBound) {
			parts = []piece{clause}
		}
		if clause.text != "" {
			clauses = append(clauses, parts...)
		}
	}
	return clauses
}

func all[T any](list []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(list, func(item T) bool { return !holds(item) })
}

func (r *reader) add(kind statementKind, name, formula piece) {
	r.statements = append(r.statements, statement{kind: kind, name: name, formula: formula})
}

func (r *reader) read(clause piece) *Fault {
	if groups := clause.match(inputForm); groups != nil {
		r.readInputs(groups[0], groups[1])
		return nil
	}
	steps := false
	if r.recurrence != nil {
		var fault *Fault
		clause, steps, fault = r.dropIndices(clause)
		if fault != nil {
			return fault
		}
	} else if r.readDifferentials(clause) {
		return nil
	}
	if groups := clause.match(sharedNoiseForm); groups != nil {
		r.statements = append(r.statements, statement{kind: givesNoise, name: groups[0], formula: groups[2], process: groups[1].text})
		return nil
	}
	for _, form := range forms {
		groups := clause.match(form.pattern)
		if groups == nil {
			continue
		}
		groups[0].text = withoutIndex(groups[0].text)
		dotted := dottedLetter.FindStringSubmatch(norm.NFD.String(groups[0].text))
		for i, kind := range form.kinds {
			if steps {
				kind = givesNext
			} else if dotted != nil && kind == givesName {
				kind, groups[0].text = givesDrift, dotted[1]
			}
			if groups[i+1].line > 0 {
				r.add(kind, groups[0], groups[i+1])
			}
		}
		return nil
	}
	for _, hint := range hints {
		if hint.pattern.MatchString(clause.text) {
			return clause.faultf("%s", hint.pattern.ReplaceAllString(clause.text, hint.message))
		}
	}
	if r.readBounds(clause) {
		return nil
	}
	return clause.faultf("write each line as dx/dt = …, x[n+1] = …, noise x = …, x(0) = …, x >= 0 or a = 1, with one name on the left")
}

func (r *reader) readInputs(names, column piece) {
	if column.line > 0 {
		r.add(givesInput, names, column)
		return
	}
	for _, name := range names.split(comma) {
		r.add(givesInput, name, name)
	}
}

// readBounds reads x ≥ 0, 0 ≤ x, y ≤ 1 or x in [0, 1] as pairs of a lower and a higher side.
func (r *reader) readBounds(clause piece) bool {
	sides := clause.split(comparison)
	rises, falls := strings.ContainsAny(clause.text, "<≤"), strings.ContainsAny(clause.text, ">≥")
	if groups := clause.match(intervalForm); groups != nil {
		ends := groups[1].split(comma)
		sides, rises = slices.Insert(ends, 1, groups[0]), len(ends) == 2
	}
	if len(sides) < 2 || len(sides) > 3 || rises == falls {
		return false
	}
	if falls {
		slices.Reverse(sides)
	}
	for i := range len(sides) - 1 {
		r.add(givesBound, sides[i], sides[i+1])
	}
	return true
}
