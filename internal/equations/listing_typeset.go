package equations

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

// Each line's children are its left side, and then the parts between which it may break.
func (l *lister) typeset() {
	for _, name := range l.Variables {
		if l.Next != nil {
			l.Math = append(l.Math, l.typesetStep(name))
		} else {
			l.Math = append(l.Math, l.typesetEquation(name))
		}
	}
	for _, s := range l.each(givesName, givesInput) {
		switch name := typesetName(s.name.text); {
		case s.kind == givesInput:
			l.Definitions = append(l.Definitions, mrow(name, mrow(operator("="), Math{Tag: "mtext", Text: "column “" + s.formula.text + "”"})))
		case l.Let[s.name.text] != "":
			l.Definitions = append(l.Definitions, typesetEqual(name, l.Let[s.name.text], nil))
		}
	}
	for _, name := range slices.Concat(l.Variables, sortedKeys(l.Params)) {
		if limits, bounded := l.Bounds[name]; bounded {
			l.Definitions = append(l.Definitions, typesetBounds(name, limits))
		}
	}
}

// noiseTerm is an amplitude, and the name of what it multiplies.
type noiseTerm struct {
	amplitude, process string
	shared             bool
}

func (l *Listing) noiseTerms(variable string) []noiseTerm {
	terms := []noiseTerm{{l.Noise[variable], variable, false}}
	for _, process := range sortedKeys(l.SharedNoise) {
		terms = append(terms, noiseTerm{l.SharedNoise[process][variable], process, true})
	}
	return slices.DeleteFunc(terms, func(term noiseTerm) bool { return term.amplitude == "" || term.amplitude == "0" })
}

var wienerName = regexp.MustCompile(`^[WBZw](_.+|\pN*)$`)

func (l *Listing) typesetEquation(name string) Math {
	variable, dt := typesetName(name), differential(typesetName("t"))
	change := differential(variable)
	if utf8.RuneCountInString(variable.Text) > 1 {
		change = differential(mrow(thinSpace, variable))
	}
	drift, noises := l.Drift[name], l.noiseTerms(name)
	if len(noises) == 0 {
		return typesetEqual(element("mfrac", change, dt), drift, nil)
	}
	parts := []Math{change}
	if drift != "0" {
		parts = append(parts, typesetTerm(true, drift, nil, dt)...)
	}
	for _, noise := range noises {
		wiener := element("msub", typesetName("W"), typesetName(noise.process))
		if noise.shared && wienerName.MatchString(noise.process) {
			wiener = typesetName(noise.process)
		}
		parts = append(parts, typesetTerm(len(parts) == 1, noise.amplitude, nil, differential(wiener))...)
	}
	return mrow(parts...)
}

// typesetStep sets a map's equation, with ξ for a standard normal draw.
func (l *Listing) typesetStep(name string) Math {
	step := typesetName("n")
	atStep := func(mention string) Math {
		if slices.ContainsFunc(l.Variables, func(variable string) bool { return nameKey(variable) == nameKey(mention) }) {
			return withSubscript(typesetName(mention), step)
		}
		return typesetName(mention)
	}
	next := withSubscript(typesetName(name), mrow(step, operator("+"), typesetNumber("1").Math))
	parts := typesetEqual(next, l.Next[name], atStep).Children
	for _, noise := range l.noiseTerms(name) {
		parts = append(parts, typesetTerm(false, noise.amplitude, atStep, element("msub", typesetName("xi"), typesetName(noise.process)))...)
	}
	return mrow(parts...)
}

func withSubscript(name, index Math) Math {
	if name.Tag == "msub" {
		return element("msub", name.Children[0], mrow(name.Children[1], operator(","), index))
	}
	return element("msub", name, index)
}

func typesetEqual(left Math, text string, setName func(string) Math) Math {
	f, tree, _ := parseTree(text)
	f.setName = setName
	terms := f.typesetSum(tree)
	terms[0] = mrow(operator("="), terms[0])
	return mrow(slices.Insert(terms, 0, left)...)
}

// typesetTerm sets a coefficient and what it multiplies, after = or after its own sign.
func typesetTerm(first bool, text string, setName func(string) Math, of Math) []Math {
	f, tree, _ := parseTree(text)
	sign := []Math{operator("+")}
	if f.tokens[0].text == "-" && f.isSignedProduct(tree) {
		f, tree, _ = parseTree(string(f.text[f.tokens[1].offset:]))
		sign = []Math{operator("−")}
	} else if first {
		sign = nil
	}
	f.setName = setName
	space := thinSpace
	if isWord(f.tokens[len(f.tokens)-1]) {
		space = wordSpace
	}
	parts := [][]Math{{f.typeset(tree).within(asProduct).Math, space, of}}
	switch {
	case strings.TrimSpace(string(f.text)) == "1":
		parts = [][]Math{{of}}
	case f.isSum(tree) && !slices.ContainsFunc(f.tokens, func(t token) bool { return t.text == "/" }):
		// Brackets can span lines only if no fraction needs them to stretch.
		terms := f.typesetSum(tree)
		parts = [][]Math{{mrow(operator("("), terms[0])}}
		for _, term := range terms[1:] {
			parts = append(parts, term.Children)
		}
		parts[len(parts)-1] = append(parts[len(parts)-1], operator(")"), thinSpace, of)
	}
	parts[0] = slices.Concat(sign, parts[0])
	if first {
		parts[0] = []Math{operator("="), mrow(parts[0]...)}
	}
	var rows []Math
	for _, part := range parts {
		rows = append(rows, mrow(part...))
	}
	return rows
}

var wordSpace = Math{Tag: "mtext", Text: "\u2005"}

func typesetBounds(name string, limits [2]any) Math {
	limit := func(end int) Math { return typeset(fmt.Sprint(limits[end])).Math }
	switch {
	case limits[1] == nil:
		return mrow(typesetName(name), mrow(operator("≥"), limit(0)))
	case limits[0] == nil:
		return mrow(typesetName(name), mrow(operator("≤"), limit(1)))
	}
	return mrow(typesetName(name), mrow(operator("∈"), mrow(operator("["), limit(0), operator(","), limit(1), operator("]"))))
}
