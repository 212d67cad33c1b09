package equations

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

// MaxListingBytes bounds the text that ReadListing takes.
const MaxListingBytes = 1 << 20

// Listing is a whole system typed as one text, a statement to a line:
//
//	dx/dt = -theta*x            (or x' = …, or dx = … dt + … dW)
//	noise x = sigma
//	theta = 1/2
//	x(0) = 1 ± 0.5
type Listing struct {
	Variables []string           `json:"variables"`
	Params    map[string]float64 `json:"params"`
	Drift     map[string]string  `json:"drift"`
	Noise     map[string]string  `json:"noise"`
	Start     map[string]Start   `json:"start"`
	// Linear reports an affine drift and additive noise.
	Linear bool `json:"linear"`
	// Math has one typeset equation for each variable.
	Math []Math `json:"math"`
}

// Start is a variable's first guess, with its standard deviation if one was given.
type Start struct {
	Mean float64  `json:"mean"`
	SD   *float64 `json:"sd,omitempty"`
}

// statement is a line, or the part of one, that gives something a formula.
type statement struct {
	kind          string // drift, noise, params, start or sd
	name, formula piece
}

// piece is some text of a listing, and where it starts.
type piece struct {
	text         string
	line, column int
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

// A form's first group is a name, and each later one the formula of one kind of statement.
var forms = []struct {
	pattern *regexp.Regexp
	kinds   []string
}{
	{spaced(`d NAME / dt = (.*)`), []string{"drift"}},
	{spaced(`NAME ['′’] = (.*)`), []string{"drift"}},
	{spaced(`d NAME = (.*?) [*·]? \bdt(?: \+ (.*?) [*·]? \bdW[\pL\pN_]*)?`), []string{"drift", "noise"}},
	{spaced(`noise\b NAME = (.*)`), []string{"noise"}},
	{spaced(`NAME \( 0 \) = (.*?)(?: (?:±|\+/?-) (.*))?`), []string{"start", "sd"}},
	{spaced(`NAME = (.*)`), []string{"params"}},
}

// spaced compiles a pattern in which each space stands for any amount of it, or none.
func spaced(pattern string) *regexp.Regexp {
	return regexp.MustCompile(strings.NewReplacer("NAME", `([\pL\pM\pN_]+)`, " ", `[\s\pZ]*`).Replace("^ " + pattern + " $"))
}

// ReadListing reads and checks a listing.
func ReadListing(text string) (*Listing, *Fault) {
	top := piece{line: 1, column: 1}
	if len(text) > MaxListingBytes {
		return nil, top.faultf("the equations are longer than the limit of %d MB", MaxListingBytes>>20)
	}
	statements, fault := readStatements(text)
	if fault != nil {
		return nil, fault
	}
	l := &Listing{Params: map[string]float64{}, Drift: map[string]string{}, Noise: map[string]string{}, Start: map[string]Start{}}
	names := emptyScope()
	for _, s := range statements {
		if err := l.declare(s, names); err != nil {
			return nil, s.name.locate(err)
		}
	}
	if len(l.Variables) == 0 {
		return nil, top.faultf("write at least one equation, such as dx/dt = -x")
	}
	if fault := l.define(statements); fault != nil {
		return nil, fault
	}
	system, err := Compile(Definition{Variables: l.Variables, Params: l.Params, Drift: l.Drift, Noise: l.Noise})
	if err != nil {
		return nil, top.locate(err)
	}
	l.Linear = system.shape.Degree == models.Affine && system.shape.Additive
	for _, name := range l.Variables {
		l.Math = append(l.Math, typesetEquation(name, l.Drift[name], l.Noise[name]))
	}
	return l, nil
}

func readStatements(text string) ([]statement, *Fault) {
	var statements []statement
	for i, line := range strings.Split(text, "\n") {
		if line, _, _ = strings.Cut(line, "#"); strings.TrimSpace(line) == "" {
			continue
		}
		found := readLine(line, i+1)
		if found == nil {
			return nil, piece{line: i + 1, column: 1}.faultf("write each line as dx/dt = …, noise x = …, x(0) = … or a = 1, with one name on the left")
		}
		for _, s := range found {
			if strings.TrimSpace(s.formula.text) == "" {
				return nil, s.formula.faultf("a formula or a number is missing here")
			}
		}
		statements = append(statements, found...)
	}
	return statements, nil
}

func readLine(line string, number int) []statement {
	for _, candidate := range forms {
		bounds := candidate.pattern.FindStringSubmatchIndex(line)
		if bounds == nil {
			continue
		}
		group := func(i int) piece {
			return piece{strings.TrimSpace(line[bounds[2*i]:bounds[2*i+1]]), number, 1 + utf8.RuneCountInString(line[:bounds[2*i]])}
		}
		var found []statement
		for i, kind := range candidate.kinds {
			if bounds[2*(i+2)] >= 0 {
				found = append(found, statement{kind, group(1), group(i + 2)})
			}
		}
		return found
	}
	return nil
}

// declare adds the variable or the parameter that a statement brings in, if any.
func (l *Listing) declare(s statement, names *Scope) error {
	switch name := s.name.text; {
	case s.kind == "drift" && len(l.Variables) == MaxVariables:
		return fmt.Errorf("there are more variables than the limit of %d", MaxVariables)
	case s.kind == "params" && len(l.Params) == MaxParams:
		return fmt.Errorf("there are more parameters than the limit of %d", MaxParams)
	case s.kind == "drift":
		l.Variables = append(l.Variables, name)
	case s.kind == "params" && slices.Contains(l.Variables, name):
		return fmt.Errorf("%s is a variable; write %[1]s(0) = … for where it starts", name)
	case s.kind == "params":
		l.Params[name] = 0
	default:
		return nil
	}
	return names.declare(s.name.text, term{})
}

// define fills in the numbers and then the formulas, whose faults may depend on the numbers.
func (l *Listing) define(statements []statement) *Fault {
	for _, s := range statements {
		if s.kind == "params" {
			var err error
			if l.Params[s.name.text], err = Number(s.formula.text); err != nil {
				return s.formula.locate(err)
			}
		}
	}
	scope, err := Definition{Variables: l.Variables, Params: l.Params}.scope()
	if err != nil {
		return statements[0].name.locate(err)
	}
	seen := map[[2]string]int{}
	for _, s := range statements {
		if s.kind == "params" {
			continue
		}
		variable := scope.declared[nameKey(s.name.text)]
		if !slices.Contains(l.Variables, variable) {
			return s.name.locate(param.Unknown("variable", s.name.text, l.Variables))
		}
		key := [2]string{s.kind, variable}
		if line := seen[key]; line > 0 {
			return s.name.faultf("line %d gives the %s of %s already", line, s.kind, variable)
		}
		seen[key] = s.name.line
		if err := l.assign(s.kind, variable, s.formula.text, scope); err != nil {
			return s.formula.locate(err)
		}
	}
	return nil
}

func (l *Listing) assign(kind, variable, formula string, scope *Scope) error {
	if formulas := map[string]map[string]string{"drift": l.Drift, "noise": l.Noise}[kind]; formulas != nil {
		formulas[variable] = formula
		_, err := scope.parse(formula)
		return err
	}
	value, err := Number(formula)
	if kind == "start" {
		l.Start[variable] = Start{Mean: value}
		return err
	}
	if value < 0 {
		return errors.New("a standard deviation cannot be negative")
	}
	l.Start[variable] = Start{l.Start[variable].Mean, &value}
	return err
}
