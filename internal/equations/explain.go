package equations

import (
	"fmt"
	"math"
	"strings"

	"github.com/filterscope/filterscope/internal/equations/ast"
)

// Undefined says where a formula stops being a finite number.
type Undefined struct {
	// Message is as "sqrt(gamma*I) takes the root of a negative number, -0.3, where I = -0.66".
	Message string
	// Variable names a variable that the part at fault reads, a negative one if it can. It may be empty.
	Variable string
	// Least is a lowest value of Variable that is likely to mend the fault, as YAML. It may be empty.
	Least string
	// Overflow is set if the numbers only grew too large.
	Overflow bool
}

// Explain finds the innermost part of the formula that is not finite at one state.
// It returns nil if there is none. It is slow, and safe for concurrent use.
func (f *Formula) Explain(state []float64, t float64, inputs []float64) *Undefined {
	return f.ExplainNear(nil, state, t, inputs)
}

// ExplainNear is Explain under Names.Neighbours, where the rows of the state are the scope's Offsets.
func (f *Formula) ExplainNear(offsets []int, state []float64, t float64, inputs []float64) *Undefined {
	scope, err := NewScope(f.names)
	if err != nil {
		return nil
	}
	if offsets != nil {
		scope.offsets = offsets
	}
	at := evaluation{scope, state, inputs, t, map[*node]float64{}}
	return at.explain(f.Text)
}

// evaluation works out nodes at one state.
type evaluation struct {
	scope         *Scope
	state, inputs []float64
	t             float64
	known         map[*node]float64
}

func (e evaluation) value(n *node) float64 {
	switch n.op {
	case opConstant:
		return n.value
	case opTime:
		return e.t
	case opInput:
		return e.inputs[n.index]
	case opState:
		return e.state[n.index]
	}
	if _, ok := e.known[n]; !ok {
		e.known[n] = n.evaluate(e.value(n.a), e.value(n.b))
	}
	return e.known[n]
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func (e evaluation) explain(text string) *Undefined {
	f, tree, _ := parseTree(text)
	if tree == nil {
		return nil
	}
	return e.explainPart(translator{e.scope, f}, tree)
}

func (e evaluation) explainPart(t translator, tree ast.Node) *Undefined {
	part, err := t.term(tree)
	if err != nil || finite(e.value(part.node)) {
		return nil
	}
	name, operands := t.tokenOf(tree).text, t.operands(tree)
	if text, named := e.scope.lets[nameKey(name)]; named {
		return e.explain(text)
	}
	if len(operands) == 0 {
		return &Undefined{Message: name + " has no finite value", Overflow: part.op == opState}
	}
	var values []float64
	for _, operand := range operands {
		if inner := e.explainPart(t, operand); inner != nil {
			return inner
		}
		argument, _ := t.term(operand) // the whole has parsed
		values = append(values, e.value(argument.node))
	}
	cause := domainFault(name, values[0], values[len(values)-1])
	undefined := &Undefined{Overflow: cause == ""}
	if undefined.Overflow {
		cause = "is too large to hold"
	}
	undefined.Message = t.source(tree) + " " + cause
	e.addValues(undefined, part.node)
	if row, found := e.scope.Row(undefined.Variable); found && e.state[row] <= 0 {
		undefined.Least = leastFor(name, values[0])
	}
	return undefined
}

// domainFault says why an operation has no value, or nothing if it only overflowed.
func domainFault(name string, a, b float64) string {
	power := name == "^" || name == "pow"
	switch {
	case name == "sqrt":
		return fmt.Sprintf("takes the root of a negative number, %.4g", a)
	case name == "ln" || strings.HasPrefix(name, "log"):
		return fmt.Sprintf("takes the logarithm of %.4g, which is not positive", a)
	case name == "asin" || name == "acos":
		return fmt.Sprintf("needs a number from -1 to 1, and has %.4g", a)
	case (name == "/" || name == "mod") && b == 0, power && a == 0:
		return "divides by zero"
	case power && a < 0 && b != math.Trunc(b):
		return fmt.Sprintf("takes a fractional power of a negative number, %.4g", a)
	}
	return ""
}

// leastFor gives a bound for a variable that has reached 0 or passed it. Only roots have a value at 0 itself.
func leastFor(name string, a float64) string {
	switch {
	case name == "asin" || name == "acos":
		return ""
	case name == "sqrt" || (name == "^" || name == "pow") && a < 0:
		return "0"
	}
	return "1.0e-9"
}

// addValues says what the first few variables and inputs below a node were.
func (e evaluation) addValues(undefined *Undefined, n *node) {
	const most = 4
	var values []string
	negative := false
	for _, row := range leaves(opState, n) {
		name := e.scope.rowName(row)
		if undefined.Variable == "" || !negative && e.state[row] < 0 {
			undefined.Variable, negative = name, e.state[row] < 0
		}
		values = append(values, fmt.Sprintf("%s = %.4g", name, e.state[row]))
	}
	for _, i := range leaves(opInput, n) {
		values = append(values, fmt.Sprintf("%s = %.4g", e.scope.names.Inputs[i], e.inputs[i]))
	}
	if n.timed {
		values = append(values, fmt.Sprintf("t = %.6g", e.t))
	}
	if len(values) > 0 {
		undefined.Message += ", where " + strings.Join(values[:min(len(values), most)], ", ")
	}
}

func (s *Scope) rowName(row int) string {
	switch {
	case !s.names.Neighbours:
		return s.names.Layout.Name(row)
	case row == 0:
		return "x"
	}
	return fmt.Sprintf("x[%d]", s.offsets[row])
}

// operands lists what an operator or a function is applied to.
func (f *formula) operands(tree ast.Node) []ast.Node {
	switch tree := tree.(type) {
	case *ast.UnaryNode:
		return []ast.Node{tree.Node}
	case *ast.BinaryNode:
		return []ast.Node{tree.Left, tree.Right}
	case *ast.CallNode:
		if !f.isAtPresent(tree) {
			return tree.Arguments
		}
	}
	return nil
}

// source writes a part of the formula out again, shortened if it is long.
func (f *formula) source(tree ast.Node) string {
	const longest = 60
	name := f.tokenOf(tree).text
	_, isCall := tree.(*ast.CallNode)
	var parts []string
	for _, operand := range f.operands(tree) {
		text := f.source(operand)
		if _, binary := operand.(*ast.BinaryNode); binary && !isCall && f.bracketed(operand, tree) {
			text = "(" + text + ")"
		}
		if len(text) > longest {
			text = "…"
		}
		parts = append(parts, text)
	}
	switch {
	case len(parts) == 0:
		return name
	case isCall:
		return name + "(" + strings.Join(parts, ", ") + ")"
	case len(parts) == 1:
		return name + parts[0]
	case name == "+" || name == "-":
		return parts[0] + " " + name + " " + parts[1]
	}
	return parts[0] + name + parts[1]
}

// bracketed reports whether an operation stands in brackets that its parent's operator is outside.
func (f *formula) bracketed(operation, parent ast.Node) bool {
	depth := func(tree ast.Node) (open int) {
		for _, token := range f.tokens[:tree.Token()] {
			switch token.kind {
			case openToken:
				open++
			case closeToken:
				open--
			}
		}
		return open
	}
	return depth(operation) > depth(parent)
}
