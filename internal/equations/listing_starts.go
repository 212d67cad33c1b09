package equations

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/filterscope/filterscope/internal/param"
)

// Start is a variable's first guess, with its standard deviation if one was given.
type Start struct {
	Mean float64  `json:"mean"`
	SD   *float64 `json:"sd,omitempty"`
}

var otherStart = regexp.MustCompile("(" + namePattern + `)(?:\(0\)|\[0\])`)

// defineStarts works the starts out. One may use parameters, and the starts that others have been given.
func (l *lister) defineStarts() *Fault {
	unused := slices.DeleteFunc(sortedKeys(l.scope.declared), func(key string) bool { return l.scope.used[key] })
	starts := l.each(givesStart, givesSD)
	dependents := slices.DeleteFunc(slices.Clone(starts), func(s statement) bool { return !otherStart.MatchString(s.formula.text) })
	independents := slices.DeleteFunc(starts, func(s statement) bool { return otherStart.MatchString(s.formula.text) })
	for _, s := range slices.Concat(independents, dependents) {
		if fault := l.defineStart(s); fault != nil {
			return fault
		}
	}
	for _, key := range unused {
		_, isParam := l.Params[l.scope.declared[key]]
		_, bounded := l.Bounds[l.scope.declared[key]]
		if isParam && !bounded && l.scope.used[key] {
			l.StartOnly = append(l.StartOnly, l.scope.declared[key])
		}
	}
	l.chooseSpreads()
	return nil
}

func (l *lister) defineStart(s statement) *Fault {
	variable, fault := l.claim(s)
	if fault != nil {
		return fault
	}
	text := otherStart.ReplaceAllStringFunc(s.formula.text, func(mention string) string {
		other := l.scope.declared[nameKey(mention[:len(mention)-len("(0)")])]
		if other == variable && s.kind == givesStart || l.given[[3]string{string(givesStart), other}] == 0 {
			return mention
		}
		return "(" + strconv.FormatFloat(l.Start[other].Mean, 'g', -1, 64) + ")"
	})
	value, err := l.scope.Value(text)
	start := l.Start[variable]
	switch {
	case err != nil && text != s.formula.text:
		fault = s.formula.locate(err)
		fault.Column = s.formula.column // the numbers have moved the rest
		return fault
	case err != nil:
		return s.formula.locate(err)
	case s.kind == givesStart:
		start.Mean = value
	case value < 0:
		return s.formula.faultf("a standard deviation cannot be negative")
	default:
		start.SD = &value
	}
	l.Start[variable] = start
	return nil
}

// chooseSpreads gives a start a tenth of its size. A start at 0 has none, and
// takes the least of the others' so as not to swamp them; if all are 0, they get 1.
func (l *lister) chooseSpreads() {
	tenth := func(x float64) float64 {
		short, _ := strconv.ParseFloat(strconv.FormatFloat(math.Abs(x)/10, 'g', 2, 64), 64)
		return short
	}
	var sizes []float64
	for _, start := range l.Start {
		if start.Mean != 0 {
			sizes = append(sizes, tenth(start.Mean))
		}
	}
	for _, name := range l.Variables {
		switch start := l.Start[name]; {
		case start.SD != nil:
		case start.Mean != 0:
			put(&l.ChosenSD, name, tenth(start.Mean))
		case sizes != nil:
			put(&l.ChosenSD, name, slices.Min(sizes))
		default:
			put(&l.ChosenSD, name, 1)
		}
	}
}

// defineBound reads lower ≤ higher. What it bounds is the side that lists variables or, failing that, parameters.
func (l *lister) defineBound(lower, higher piece) *Fault {
	isVariable := func(p piece) bool {
		return slices.Contains(l.Variables, l.scope.declared[nameKey(withoutIndex(p.text))])
	}
	isParam := func(p piece) bool {
		_, found := l.Params[l.scope.declared[nameKey(p.text)]]
		return found
	}
	for _, isBounded := range []func(piece) bool{isVariable, isParam} {
		if names := higher.split(comma); all(names, isBounded) {
			return l.bound(names, 0, lower)
		}
		if names := lower.split(comma); all(names, isBounded) {
			return l.bound(names, 1, higher)
		}
	}
	for _, side := range slices.Concat(lower.split(comma), higher.split(comma)) {
		if checkSpelling(side.text) == nil && !l.scope.knows(side.text) {
			return side.locate(param.Unknown("variable", side.text, l.Variables))
		}
	}
	return lower.faultf("a bound needs a variable alone on one side, as in x >= 0")
}

// bound sets the lowest (end 0) or the highest (end 1) value of some names.
func (l *lister) bound(names []piece, end int, limit piece) *Fault {
	if slices.Contains([]string{"inf", "∞"}, strings.TrimLeft(limit.text, "+-−")) && !l.scope.knows("inf") {
		return nil
	}
	value, err := l.scope.Value(limit.text)
	if err != nil {
		return limit.locate(err)
	}
	var written any = tidy(limit.text)
	if _, err := strconv.ParseFloat(limit.text, 64); err == nil {
		written = value
	}
	for _, name := range names {
		bounded := l.scope.declared[nameKey(withoutIndex(name.text))]
		limits := l.Bounds[bounded]
		if limits[end] != nil {
			return name.faultf("%s has a bound on this side already", bounded)
		}
		limits[end] = written
		put(&l.Bounds, bounded, limits)
	}
	return nil
}
