package equations

import (
	"errors"
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
)

// Formula is one checked formula. What it says of itself holds for every value of the parameters.
type Formula struct {
	Text   string
	Reads  []int // the rows of the state that it depends on, ascending
	Inputs []int // likewise, of Names.Inputs
	Timed  bool  // it depends on t
	Affine bool  // in the state; so is a formula that does not read it

	term  term
	names Names
}

var errBlank = errors.New("a formula or a number is missing here")

// Parse checks a formula. A fault within it is a *Fault.
func (s *Scope) Parse(text string) (*Formula, error) {
	parsed, err := s.parse(text)
	if err != nil {
		return nil, err
	}
	if parsed.node == nil {
		return nil, errBlank
	}
	return s.formula(text, parsed), nil
}

func (s *Scope) formula(text string, parsed term) *Formula {
	return &Formula{
		Text: text, Reads: leaves(opState, parsed.node), Inputs: leaves(opInput, parsed.node),
		Timed: parsed.timed, Affine: parsed.degree <= 1, term: parsed, names: s.names,
	}
}

func (s *Scope) constantFormula(value float64) *Formula {
	return s.formula("", term{node: s.constant(value)})
}

// Constant gives the value of a formula that depends on parameters at most.
func (f *Formula) Constant() (value float64, ok bool) { return f.term.value, f.term.op == opConstant }

// Variable gives the row of the state, if the formula is that variable and no more.
func (f *Formula) Variable() (row int, ok bool) { return f.term.index, f.term.op == opState }

// Typeset sets a formula that parses.
func Typeset(text string) Math { return typeset(text).Math }

// Program is a list of compiled formulas. It is safe for concurrent use.
type Program struct{ compiled *program }

// Compile makes one program of formulas from this scope, which computes what they share once.
func (s *Scope) Compile(formulas ...*Formula) Program {
	outputs := make([]*node, len(formulas))
	for i, formula := range formulas {
		outputs[i] = formula.term.node
	}
	return Program{lower(s.graph, outputs)}
}

// Coefficients gives formulas for the constant term of an affine formula, and then
// for its slope along each of Reads. They depend on the time and the inputs at most,
// and have no Text.
func (s *Scope) Coefficients(affine *Formula) []*Formula {
	expansion := newExpansion(s.graph)
	coefficients := []*Formula{s.formula("", term{node: expansion.atOrigin(affine.term.node)})}
	for _, row := range affine.Reads {
		coefficients = append(coefficients, s.formula("", term{node: expansion.slope(affine.term.node, row)}))
	}
	return coefficients
}

// Flops is the rough cost for one state.
func (p Program) Flops() float64 { return p.compiled.flops() }

// Evaluator runs a Program for one goroutine.
type Evaluator struct{ machine *machine }

// Evaluator returns an evaluator with scratch space of its own.
func (p Program) Evaluator() Evaluator { return Evaluator{newMachine(p.compiled)} }

// Evaluate stores formula i at each state of x (d×n) in row i of dst. The two may be
// strided, and do not overlap. If no formula reads the state, x need only have its n
// columns. It allocates nothing.
func (e Evaluator) Evaluate(dst, x linalg.Matrix, t float64, inputs []float64) {
	e.machine.run(&dst, &x, t, inputs)
}

// Number works out a formula of numbers alone, such as 8/3 or 2*pi.
func Number(text string) (float64, error) {
	value, err := emptyScope().Parse(text)
	var fault *Fault
	if errors.As(err, &fault) && fault.Undeclared != "" || err == nil && value.Timed {
		return 0, ErrNotNumber
	}
	if err != nil {
		return 0, err
	}
	return value.term.value, nil
}

// NumberBeside is Number where the user has names of their own, which may hide e or pi.
func NumberBeside(text string, isDeclared func(name string) bool) (float64, error) {
	f, err := scan(text)
	if err != nil {
		return 0, err
	}
	if slices.ContainsFunc(f.tokens, func(t token) bool { return t.kind == nameToken && isDeclared(withoutIndex(t.text)) }) {
		return 0, ErrNotNumber
	}
	return Number(text)
}

// ErrNotNumber is what Number says of a formula that has a name in it.
var ErrNotNumber = errors.New("write a number here, or arithmetic on numbers such as 8/3")

// Value works out a formula of numbers and parameters.
func (s *Scope) Value(text string) (float64, error) {
	formula, err := s.Parse(text)
	if err != nil {
		return 0, err
	}
	value, constant := formula.Constant()
	if !constant {
		return 0, errors.New("write a number here, or a formula of the parameters alone")
	}
	return value, nil
}

// leaves lists the indices of the state variables or inputs below some nodes.
func leaves(op operation, roots ...*node) []int {
	var indices []int
	seen := map[*node]bool{nil: true}
	var visit func(*node)
	visit = func(n *node) {
		if seen[n] {
			return
		}
		seen[n] = true
		if n.op == op {
			indices = append(indices, n.index)
		}
		visit(n.a)
		visit(n.b)
	}
	for _, root := range roots {
		visit(root)
	}
	slices.Sort(indices)
	return indices
}
