package equations

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/filterscope/filterscope/internal/param"
)

// greek lists each letter and then its name.
var greek = strings.Fields(`
	α alpha β beta γ gamma δ delta ε epsilon ζ zeta η eta θ theta ι iota κ kappa λ lambda μ mu ν nu ξ xi
	π pi ρ rho σ sigma τ tau υ upsilon φ phi χ chi ψ psi ω omega
	Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega`)

var spellGreek = strings.NewReplacer(greek...)

// nameKey is the same for all spellings of a name: σ and sigma, or x₁, x_1 and x1.
func nameKey(name string) string {
	return strings.ReplaceAll(spellGreek.Replace(norm.NFKC.String(name)), "_", "")
}

func continuesName(c rune) bool {
	return unicode.IsLetter(c) || unicode.IsMark(c) || isDigit(c) || c == '_' || '₀' <= c && c <= '₉'
}

func isDigit(c rune) bool { return '0' <= c && c <= '9' }

// checkName refuses what cannot be declared.
func checkName(name string) error {
	switch key := nameKey(name); {
	case key == "t":
		return param.Errorf("", "%q is the time; choose another name", name)
	case functions[key] != nil:
		return param.Errorf("", "%q is a function; choose another name", name)
	}
	return checkSpelling(name)
}

func checkSpelling(name string) error {
	first, _ := utf8.DecodeRuneInString(name)
	switch {
	case utf8.RuneCountInString(name) > MaxNameLength:
		return param.Errorf("", "the name %s is longer than the limit of %d characters", param.Describe(name), MaxNameLength)
	case !unicode.IsLetter(first) || strings.ContainsFunc(name, func(c rune) bool { return !continuesName(c) }):
		return param.Errorf("", "%s cannot be a name; start with a letter, and go on with letters, digits or _", param.Describe(name))
	}
	return nil
}

// splitIndex takes a name such as x[-1] apart.
func splitIndex(name string) (base string, index int, indexed bool) {
	base, rest, indexed := strings.Cut(name, "[")
	index, _ = strconv.Atoi(strings.TrimSuffix(rest, "]"))
	return base, index, indexed
}

// withoutIndex spells x[1] as x1.
func withoutIndex(name string) string {
	base, index, indexed := splitIndex(name)
	if !indexed || index < 0 {
		return name
	}
	return base + strconv.Itoa(index)
}

// Mentions reports whether a text has a name in it, in any spelling.
func Mentions(text, name string) bool {
	words := strings.FieldsFunc(text, func(c rune) bool { return !continuesName(c) })
	return slices.ContainsFunc(words, func(word string) bool { return nameKey(word) == nameKey(name) })
}

// SplitInput reads an input that is given as "name" or as "name = column".
func SplitInput(input string) (name, column string) {
	name, column, renamed := strings.Cut(input, "=")
	if !renamed {
		column = name
	}
	return strings.TrimSpace(name), strings.TrimSpace(column)
}
