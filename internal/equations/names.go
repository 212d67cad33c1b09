package equations

import (
	"maps"
	"math"
	"slices"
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

// scope holds what each name in a formula stands for.
type scope struct {
	*graph
	terms    map[string]term   // by nameKey
	declared map[string]string // nameKey to the user's spelling
	state    []string          // the variables, then the unknown parameters
}

// emptyScope knows only the time and the mathematical constants.
func emptyScope() *scope {
	s := &scope{graph: newGraph(), declared: map[string]string{}}
	s.terms = map[string]term{
		"t":  {node: s.intern(node{op: opTime, timed: true})},
		"pi": {node: s.constant(math.Pi)},
		"e":  {node: s.constant(math.E)},
	}
	return s
}

func newScope(definition Definition) (*scope, error) {
	switch {
	case len(definition.Variables) == 0:
		return nil, param.Errorf("variables", "name at least one variable")
	case len(definition.Variables) > MaxVariables:
		return nil, param.Errorf("variables", "%d variables are more than the limit of %d", len(definition.Variables), MaxVariables)
	case max(len(definition.Params), len(definition.Unknown)) > MaxParams:
		return nil, param.Errorf("params", "there are more parameters than the limit of %d", MaxParams)
	}
	s := emptyScope()
	for _, name := range definition.Variables {
		if err := s.declareState(name); err != nil {
			return nil, param.Under("variables", err)
		}
	}
	for _, unknown := range definition.Unknown {
		if err := s.declareState(unknown.Name); err != nil {
			return nil, param.Under("unknown", param.Under(unknown.Name, err))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(definition.Params)) {
		if slices.Contains(s.state[len(definition.Variables):], name) {
			continue // the value is the truth's, which the filters must not see
		}
		value, err := param.Number(definition.Params[name])
		if err == nil {
			err = s.declare(name, term{node: s.constant(value), adjustable: true})
		}
		if err != nil {
			return nil, param.Under("params", param.Under(name, err))
		}
	}
	return s, nil
}

func (s *scope) declareState(name string) error {
	s.state = append(s.state, name)
	return s.declare(name, term{node: s.intern(node{op: opState, index: len(s.state) - 1, varying: true}), degree: 1})
}

func (s *scope) declare(name string, meaning term) error {
	if utf8.RuneCountInString(name) > MaxNameLength {
		return param.Errorf("", "the name %s is longer than the limit of %d characters", param.Describe(name), MaxNameLength)
	}
	first, _ := utf8.DecodeRuneInString(name)
	key := nameKey(name)
	switch {
	case !unicode.IsLetter(first) || strings.ContainsFunc(name, func(c rune) bool { return !continuesName(c) }):
		return param.Errorf("", "%s cannot be a name; start with a letter, and go on with letters, digits or _", param.Describe(name))
	case key == "t":
		return param.Errorf("", "%q is the time; choose another name", name)
	case functions[key] != nil:
		return param.Errorf("", "%q is a function; choose another name", name)
	case s.declared[key] == name:
		return param.Errorf("", "the name %q is used twice", name)
	case s.declared[key] != "":
		return param.Errorf("", "%q and %q are spellings of the same name; rename one", s.declared[key], name)
	}
	s.declared[key], s.terms[key] = name, meaning
	return nil
}

// unknownName explains a name that was never declared.
func (s *scope) unknownName(name string) string {
	letters := []rune(name)
	for cut := 1; cut < min(len(letters), MaxNameLength); cut++ {
		left, right := string(letters[:cut]), string(letters[cut:])
		if s.terms[nameKey(left)].node != nil && s.terms[nameKey(right)].node != nil {
			return "unknown name " + param.Describe(name) + "; for a product write " + left + "*" + right
		}
	}
	return param.Unknown("name", name, append(slices.Sorted(maps.Values(s.declared)), "t")).Error()
}
