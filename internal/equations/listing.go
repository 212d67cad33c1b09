package equations

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

// MaxListingBytes bounds the text that ReadListing takes.
const MaxListingBytes = 1 << 20

// Listing is a whole system typed as one text, a statement to a line:
//
//	dx/dt = -rate*x + u         (or x' = …, or dx = … dt + … dW, or x[n+1] = … in a map)
//	noise x = sigma             (or noise x from wind = …, which others may share)
//	rate = 1/2
//	sigma = rate/10
//	input u
//	x >= 0
//	x(0) = 1 ± 0.5
type Listing struct {
	Variables   []string                     `json:"variables"`
	Params      map[string]float64           `json:"params"`
	Drift       map[string]string            `json:"drift"`
	Next        map[string]string            `json:"next,omitempty"`
	Noise       map[string]string            `json:"noise"`
	SharedNoise map[string]map[string]string `json:"shared_noise,omitempty"`
	Let         map[string]string            `json:"let,omitempty"`
	Inputs      []string                     `json:"inputs,omitempty"`
	// Bounds holds a lowest and a highest value: a number, a formula of the parameters, or nil.
	Bounds map[string][2]any `json:"bounds,omitempty"`
	Start  map[string]Start  `json:"start"`
	// ChosenSD suggests a standard deviation for each variable whose start states none.
	ChosenSD map[string]float64 `json:"chosen_sd,omitempty"`
	// StartOnly lists the parameters that nothing but a start uses. A start keeps their value, and does not follow them.
	StartOnly []string  `json:"start_only,omitempty"`
	Warnings  []Warning `json:"warnings,omitempty"`
	// Linear reports an affine drift and additive noise.
	Linear bool `json:"linear"`
	// Math has one typeset equation for each variable, and Definitions the named formulas, inputs and bounds.
	Math        []Math `json:"math"`
	Definitions []Math `json:"definitions,omitempty"`
}

// lister fills a Listing from statements.
type lister struct {
	*Listing
	*reader
	scope *Scope
	given map[[3]string]int // the line that gave a kind of statement, of a variable and a process
}

// ReadListing reads and checks a listing.
func ReadListing(text string) (*Listing, *Fault) {
	top := piece{line: 1, column: 1}
	if len(text) > MaxListingBytes {
		return nil, top.faultf("the equations are longer than the limit of %d MB", MaxListingBytes>>20)
	}
	r, fault := readStatements(text)
	if fault != nil {
		return nil, fault
	}
	l := &lister{reader: r, given: map[[3]string]int{}, Listing: &Listing{
		Params: map[string]float64{}, Drift: map[string]string{}, Noise: map[string]string{}, Start: map[string]Start{},
	}}
	keepOwnNoise(r.statements)
	for _, step := range []func() *Fault{l.declare, l.nameValues, l.defineFormulas, l.defineStarts} {
		if fault := step(); fault != nil {
			return nil, l.withAdvice(fault)
		}
	}
	system, err := Compile(l.definition())
	if err != nil {
		return nil, top.locate(err)
	}
	l.Linear = system.shape.Degree == models.Affine && system.shape.Additive
	l.Warnings = slices.Concat(l.warnings, l.unusedNames(), l.unnumberedProcess())
	slices.SortStableFunc(l.Warnings, func(a, b Warning) int { return a.Line - b.Line })
	l.typeset()
	return l.Listing, nil
}

func (l *lister) each(kinds ...statementKind) []statement {
	return slices.DeleteFunc(slices.Clone(l.statements), func(s statement) bool { return !slices.Contains(kinds, s.kind) })
}

func (l *Listing) definition() Definition {
	d := Definition{Variables: l.Variables, Params: l.Params, Next: l.Next, Noise: l.Noise, SharedNoise: l.SharedNoise, Let: l.Let}
	if l.Next == nil {
		d.Drift = l.Drift
	}
	for _, input := range l.Inputs {
		name, _ := SplitInput(input)
		d.Inputs = append(d.Inputs, name)
	}
	return d
}

// declare checks the names that the statements bring in, and lists the variables and the inputs.
func (l *lister) declare() *Fault {
	l.scope = emptyScope()
	equations := l.each(givesDrift, givesNext)
	if len(equations) == 0 {
		return piece{line: 1, column: 1}.faultf("write at least one equation, such as dx/dt = -x, or x[n+1] = x/2 for a map")
	}
	for _, s := range slices.Concat(equations, l.each(givesName, givesInput)) {
		var err error
		switch name := s.name.text; {
		case s.kind == givesName && slices.Contains(l.Variables, name):
			err = fmt.Errorf("%s is a variable; write %[1]s(0) = … for where it starts", name)
		case s.kind == givesName:
		case s.kind == givesInput && name == s.formula.text:
			l.Inputs = append(l.Inputs, name)
		case s.kind == givesInput:
			l.Inputs = append(l.Inputs, name+" = "+s.formula.text)
		case s.kind != equations[0].kind:
			err = fmt.Errorf("line %d gives a %s, and this one a %s; a model is either a map or differential equations", equations[0].name.line, equations[0].kind, s.kind)
		case len(l.Variables) == MaxVariables:
			err = fmt.Errorf("there are more variables than the limit of %d", MaxVariables)
		default:
			l.Variables = append(l.Variables, name)
		}
		err = cmp.Or(err, l.scope.declare(s.name.text, term{}))
		if err != nil {
			return s.name.locate(err)
		}
	}
	return nil
}

// nameValues makes a parameter of each name that is given a number, and a named formula of the others.
func (l *lister) nameValues() *Fault {
	for _, s := range l.each(givesName) {
		value, err := NumberBeside(s.formula.text, func(name string) bool { return l.scope.declared[nameKey(name)] != "" })
		switch {
		case errors.Is(err, ErrNotNumber):
			put(&l.Let, s.name.text, tidy(s.formula.text))
		case err != nil:
			return s.formula.locate(err)
		default:
			l.Params[s.name.text] = value
		}
		if max(len(l.Params), len(l.Let)) > MaxParams {
			return s.name.faultf("there are more parameters or named formulas than the limit of %d", MaxParams)
		}
	}
	var err error
	l.scope, err = l.definition().scope()
	if err != nil {
		return l.statements[0].name.locate(err)
	}
	return l.checkNamedFormulas()
}

// checkNamedFormulas parses them as they were typed, so that a fault has its true column.
func (l *lister) checkNamedFormulas() *Fault {
	typed := map[string]piece{}
	for _, s := range l.each(givesName) {
		if l.Let[s.name.text] != "" {
			typed[s.name.text], l.scope.lets[nameKey(s.name.text)] = s.formula, s.formula.text
		}
	}
	for _, name := range sortedKeys(typed) {
		_, err := l.scope.parseLet(nameKey(name))
		if inner, ok := errors.AsType[*letError](err); ok {
			return typed[inner.name].locate(inner.cause)
		}
	}
	return nil
}

// variable gives a variable's name as its equation spells it.
func (l *lister) variable(name piece) (string, *Fault) {
	variable := l.scope.declared[nameKey(name.text)]
	if !slices.Contains(l.Variables, variable) {
		return "", name.locate(param.Unknown("variable", name.text, l.Variables))
	}
	return variable, nil
}

// claim gives the variable of a statement, and refuses a second statement of the same thing.
func (l *lister) claim(s statement) (string, *Fault) {
	variable, fault := l.variable(s.name)
	key := [3]string{string(s.kind), variable, nameKey(s.process)}
	if fault == nil && s.kind != addsDrift && l.given[key] > 0 {
		fault = s.name.faultf("line %d gives the %s of %s already", l.given[key], s.kind, variable)
	}
	l.given[key] = s.name.line
	return variable, fault
}

func (l *lister) defineFormulas() *Fault {
	for _, s := range l.each(givesDrift, addsDrift, givesNext, givesNoise) {
		variable, fault := l.claim(s)
		if fault != nil {
			return fault
		}
		if _, err := l.scope.parse(s.formula.text); err != nil {
			return s.formula.locate(err)
		}
		switch formula := tidy(s.formula.text); {
		case s.kind == givesDrift:
			l.Drift[variable] = formula
		case s.kind == addsDrift && strings.HasPrefix(formula, "-"):
			l.Drift[variable] += " - " + formula[1:]
		case s.kind == addsDrift:
			l.Drift[variable] += " + " + formula
		case s.kind == givesNext:
			put(&l.Next, variable, formula)
		case s.process == "":
			l.Noise[variable] = formula
		default:
			if err := checkSpelling(s.process); err != nil {
				return s.name.locate(err)
			}
			l.share(s.process, variable, formula)
		}
		if len(l.SharedNoise) > MaxVariables {
			return s.name.faultf("there are more processes than the limit of %d", MaxVariables)
		}
	}
	for _, s := range l.each(givesBound) {
		if fault := l.defineBound(s.name, s.formula); fault != nil {
			return fault
		}
	}
	return nil
}

// share keeps a process under the first spelling of its name.
func (l *lister) share(process, variable, amplitude string) {
	for name, amplitudes := range l.SharedNoise {
		if nameKey(name) == nameKey(process) {
			amplitudes[variable] = amplitude
			return
		}
	}
	put(&l.SharedNoise, process, map[string]string{variable: amplitude})
}

// withAdvice rewords a fault that comes of a line's being read in another way than it was meant.
func (l *lister) withAdvice(fault *Fault) *Fault {
	if l.recurrence != nil && fault.Undeclared == l.recurrence.letter {
		return &Fault{Line: fault.Line, Column: fault.Column, Message: "write t, the time that a step leaves, in place of the index " + fault.Undeclared}
	}
	for _, s := range l.each(givesName) {
		meantAsEquation := "d"+fault.Undeclared == s.name.text || anyDifferential.MatchString(s.formula.text) && l.recurrence == nil
		if advice := adviceOnDifferentials(s); advice != "" && meantAsEquation && (s.name.line == fault.Line || len(l.Variables) == 0) {
			return s.name.faultf("%s", advice)
		}
	}
	switch variable := cmp.Or(append(slices.Clone(l.Variables), "x")...); {
	case strings.HasPrefix(fault.Undeclared, "dW"):
		return &Fault{Line: fault.Line, Column: fault.Column, Message: fmt.Sprintf("noise is no part of this formula; give it a line of its own, as in noise %s = 0.5", variable)}
	case slices.Contains(strings.Fields("noise randn w xi eta eps epsilon"), nameKey(fault.Undeclared)):
		fault.Message += fmt.Sprintf(". If it is random, leave it out and write noise %s = 0.5", variable)
	}
	return fault
}

// tidy takes out what was left of the indices, and the space after a leading minus.
func tidy(formula string) string {
	formula = strings.ReplaceAll(formula, filler, "")
	if rest, negative := strings.CutPrefix(formula, "- "); negative {
		return "-" + strings.TrimSpace(rest)
	}
	return formula
}

// put makes the map when it gets its first entry.
func put[V any](entries *map[string]V, key string, value V) {
	if *entries == nil {
		*entries = map[string]V{}
	}
	(*entries)[key] = value
}
