package equations

import (
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

// Names are what a formula may mention, besides t, pi and e.
type Names struct {
	// Layout names the rows of a state. An estimated parameter among them hides its entry in Params.
	Layout models.Layout
	// Neighbours puts x, x[-1], x[1] and so on in place of the layout's variables. Scope.Offsets gives their rows.
	Neighbours bool
	Params     map[string]float64
	Let        map[string]string // named formulas, which may use each other
	Inputs     []string          // in the order in which their values are passed
}

// Scope holds what each name in a formula stands for. It serves one goroutine.
type Scope struct {
	*graph
	names    Names
	terms    map[string]term   // by nameKey
	declared map[string]string // nameKey to the user's spelling
	lets     map[string]string // nameKey to the formula, which joins terms at its first use
	entered  map[string]bool   // the named formulas whose parsing has begun
	used     map[string]bool   // by nameKey
	offsets  []int
}

// emptyScope knows only the time and the mathematical constants.
func emptyScope() *Scope {
	s := &Scope{graph: newGraph(), declared: map[string]string{}, lets: map[string]string{}, entered: map[string]bool{}, used: map[string]bool{}}
	s.terms = map[string]term{
		"t":  {node: s.intern(node{op: opTime, timed: true})},
		"pi": {node: s.constant(math.Pi)},
		"e":  {node: s.constant(math.E)},
	}
	return s
}

// NewScope declares the names. Its errors have paths such as "params.a".
func NewScope(names Names) (*Scope, error) {
	switch {
	case len(names.Params) > MaxParams:
		return nil, param.Errorf("params", "there are more parameters than the limit of %d", MaxParams)
	case len(names.Let) > MaxParams:
		return nil, param.Errorf("let", "there are more named formulas than the limit of %d", MaxParams)
	case len(names.Inputs) > MaxParams:
		return nil, param.Errorf("inputs", "there are more inputs than the limit of %d", MaxParams)
	}
	s := emptyScope()
	s.names = names
	if err := s.declareState(); err != nil {
		return nil, err
	}
	if err := s.declareParams(); err != nil {
		return nil, param.Under("params", err)
	}
	for i, name := range names.Inputs {
		if err := s.declare(name, term{node: s.intern(node{op: opInput, index: i, driven: true})}); err != nil {
			return nil, param.Under("inputs", err)
		}
	}
	for _, name := range sortedKeys(names.Let) {
		if err := s.declare(name, term{}); err != nil {
			return nil, param.Under("let", param.Under(name, err))
		}
		s.lets[nameKey(name)] = names.Let[name]
	}
	return s, nil
}

func sortedKeys[V any](group map[string]V) []string { return slices.Sorted(maps.Keys(group)) }

func (s *Scope) stateTerm(row int) term {
	return term{node: s.intern(node{op: opState, index: row, varying: true}), degree: 1}
}

func (s *Scope) declareState() error {
	if s.names.Neighbours {
		s.offsets = []int{0}
		return s.declare("x", s.stateTerm(0))
	}
	layout := s.names.Layout
	for i, name := range layout.Names {
		err := s.declare(name, s.stateTerm(i))
		if err != nil && i >= layout.Size-layout.Estimated {
			return param.Under("unknown", param.Under(name, err))
		} else if err != nil {
			return param.Under("variables", err)
		}
	}
	return nil
}

func (s *Scope) declareParams() error {
	state := s.names.Layout.Names
	estimated := state[len(state)-s.names.Layout.Estimated:]
	for _, name := range sortedKeys(s.names.Params) {
		if slices.Contains(estimated, name) {
			continue // the value is the truth's, which the filters must not see
		}
		value, err := param.Number(s.names.Params[name])
		if err == nil {
			err = s.declare(name, term{node: s.constant(value), adjustable: true})
		}
		if err != nil {
			return param.Under(name, err)
		}
	}
	return nil
}

func (s *Scope) declare(name string, meaning term) error {
	if err := checkName(name); err != nil {
		return err
	}
	key := nameKey(name)
	switch {
	case s.declared[key] == name:
		return param.Errorf("", "the name %q is used twice", name)
	case s.declared[key] != "":
		return param.Errorf("", "%q and %q are spellings of the same name; rename one", s.declared[key], name)
	}
	s.declared[key], s.terms[key] = name, meaning
	return nil
}

// lookup returns the zero term for a name that stands for nothing.
func (s *Scope) lookup(name string) (term, error) {
	if base, offset, indexed := splitIndex(name); indexed && base == "x" && s.names.Neighbours {
		if !slices.Contains(s.offsets, offset) {
			s.offsets = append(s.offsets, offset)
		}
		return s.stateTerm(slices.Index(s.offsets, offset)), nil
	}
	key := nameKey(withoutIndex(name))
	s.used[key] = true
	if meaning := s.terms[key]; meaning.node != nil {
		return meaning, nil
	}
	if _, named := s.lets[key]; named {
		return s.parseLet(key)
	}
	if row, ok := s.names.Layout.Index(key); ok && !s.names.Neighbours {
		return s.stateTerm(row), nil
	}
	return term{}, nil
}

// knows reports whether a name stands for anything.
func (s *Scope) knows(name string) bool {
	meaning, err := s.lookup(name)
	return err != nil || meaning.node != nil
}

// changes reports whether a name stands for something that changes with time.
func (s *Scope) changes(name string) bool {
	meaning, err := s.lookup(name)
	return err != nil || meaning.node != nil && meaning.op != opConstant && meaning.op != opTime
}

var errCircular = errors.New("a named formula uses itself")

// letError is a fault in a named formula, found when another formula used it.
type letError struct {
	name  string
	cause error
}

func (e *letError) Error() string { return "in the formula of " + e.name + ", " + e.cause.Error() }

func (s *Scope) parseLet(key string) (term, error) {
	if s.entered[key] {
		return term{}, errCircular
	}
	s.entered[key] = true
	defer delete(s.entered, key)
	meaning, err := s.parse(s.lets[key])
	if err == nil && meaning.node == nil {
		err = errBlank
	}
	if inner := new(letError); err != nil && !errors.As(err, &inner) {
		err = &letError{s.declared[key], err}
	}
	s.terms[key] = meaning
	return meaning, err
}

// CheckLets finds a fault in the named formulas, used or not. Its errors have paths such as "let.a".
func (s *Scope) CheckLets() error {
	for _, name := range sortedKeys(s.names.Let) {
		_, err := s.parseLet(nameKey(name))
		if inner, ok := errors.AsType[*letError](err); ok {
			return param.Under("let", param.Under(inner.name, inner.cause))
		}
	}
	return nil
}

// unknownName explains a name that was never declared.
func (s *Scope) unknownName(name string) string {
	letters := []rune(name)
	for cut := 1; cut < min(len(letters), MaxNameLength); cut++ {
		left, right := string(letters[:cut]), string(letters[cut:])
		if s.terms[nameKey(left)].node != nil && s.terms[nameKey(right)].node != nil {
			return "unknown name " + param.Describe(name) + "; for a product write " + left + "*" + right
		}
	}
	allowed := append(slices.Sorted(maps.Values(s.declared)), "t")
	if layout := s.names.Layout; layout.Names == nil && layout.Size > 0 && !s.names.Neighbours {
		allowed = append(allowed, layout.Name(0)+" to "+layout.Name(layout.Size-1))
	}
	return param.Unknown("name", name, allowed).Error()
}

// Offsets says, under Names.Neighbours, how many sites from the sensor each row of
// a state lies. The first is 0, and the list grows as formulas are parsed.
func (s *Scope) Offsets() []int { return s.offsets }

// Row finds a variable of the state by any spelling of its name.
func (s *Scope) Row(name string) (int, bool) {
	if meaning := s.terms[nameKey(name)]; meaning.node != nil {
		_, named := s.lets[nameKey(name)]
		return meaning.index, meaning.op == opState && !named
	}
	return s.names.Layout.Index(nameKey(name))
}
