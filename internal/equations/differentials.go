package equations

import (
	"regexp"
	"slices"
	"strings"
)

const differentialPattern = `d(t|W[\pL\pN_]*|[BZw](?:_[\pL\pN_]+|\pN*))`

var (
	differentialForm = spaced(`d VARIABLEOFT = (.*)`)
	// termEnd finds a differential that may end a term. Group 1 is the character before it, and group 2 is t or the process.
	termEnd         = regexp.MustCompile(`(^|[^\pL\pM_])` + differentialPattern + `(?:\(t\))?[\s\pZ]*`)
	termStart       = regexp.MustCompile(`^(?:$|[-+−–])`)
	anyDifferential = regexp.MustCompile(`(?:^|[^\pL\pM_])` + differentialPattern + `(?:$|[^\pL\pM\pN_])`)
	// innerSign is a plus or minus between two operands, and not in a number such as 1e-3.
	innerSign = regexp.MustCompile(`(?:[^-+−–*·×/^\s\pZeE][\s\pZ]*|[eE][\s\pZ]+)[-+−–]`)
)

// readDifferentials reads dx = a dt + b dW, with any number of terms in any order.
func (r *reader) readDifferentials(clause piece) bool {
	groups := clause.match(differentialForm)
	if groups == nil {
		return false
	}
	name, terms := groups[0], groups[1]
	name.text = withoutIndex(name.text)
	var drifts, noises []statement
	var warnings []Warning
	read := 0
	for _, end := range terms.outside(termEnd) {
		if !termStart.MatchString(terms.text[end[1]:]) || len(drifts)+len(noises) > MaxVariables+1 {
			continue
		}
		factor, of := coefficient(terms.cut(read, end[3])), terms.text[end[4]:end[5]]
		if factor.outside(innerSign) != nil {
			warnings = append(warnings, factor.warnf("This is read as (%s) d%s. Add the brackets, or give each term its own differential.", factor.text, of))
		}
		switch {
		case of != "t":
			noises = append(noises, statement{givesNoise, name, factor, strings.TrimSuffix(of, "_t"), true})
		case drifts == nil:
			drifts = append(drifts, statement{kind: givesDrift, name: name, formula: factor})
		default:
			drifts = append(drifts, statement{kind: addsDrift, name: name, formula: factor})
		}
		read = end[1]
	}
	if read == 0 || read < len(terms.text) {
		return false
	}
	if drifts == nil {
		drifts = []statement{{kind: givesDrift, name: name, formula: piece{"0", name.line, name.column}}}
	}
	r.statements = append(r.statements, slices.Concat(drifts, noises)...)
	r.warnings = append(r.warnings, warnings...)
	return true
}

// coefficient gives what multiplies a differential, with its minus if it has one.
func coefficient(p piece) piece {
	p = p.cut(len(p.text)-len(strings.TrimPrefix(p.text, "+")), len(p.text))
	p = p.cut(0, len(strings.TrimSuffix(strings.TrimSuffix(p.text, "*"), "·")))
	switch plainMinus.Replace(p.text) {
	case "":
		p.text = "1"
	case "-":
		p.text = "-1"
	}
	return p
}

// keepOwnNoise makes each process that drives a single variable that variable's own noise, once for each variable.
func keepOwnNoise(statements []statement) {
	uses := map[string]int{}
	for _, s := range statements {
		uses[nameKey(s.process)]++
	}
	hasOwn := map[string]bool{}
	for i, s := range statements {
		if s.differential && uses[nameKey(s.process)] == 1 && !hasOwn[s.name.text] {
			statements[i].process, hasOwn[s.name.text] = "", true
		}
	}
}

// adviceOnDifferentials is for a line such as dx = -x, which reads as a named formula but is meant as an equation.
func adviceOnDifferentials(s statement) string {
	variable, found := strings.CutPrefix(s.name.text, "d")
	switch {
	case s.kind != givesName || !found || variable == "":
		return ""
	case anyDifferential.MatchString(s.formula.text):
		return "end each term with its differential, outside any brackets, as in d" + variable + " = a*" + variable + " dt + b dW"
	}
	return "for an equation write d" + variable + "/dt = …"
}
