package equations

import (
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/equations/ast"
	"github.com/filterscope/filterscope/internal/param"
)

// general stands for any degree above two, and for what is no polynomial.
const general = 3

// term is a parsed formula or a part of one.
type term struct {
	*node
	// degree is in the state. It follows from the formula's form alone, so that
	// moving a parameter's slider cannot change which filters apply.
	degree     int
	adjustable bool // it depends on a parameter
}

// parse returns the zero term for a blank text.
func (s *Scope) parse(text string) (term, error) {
	f, tree, err := parseTree(text)
	if tree == nil {
		return term{}, err
	}
	return translator{s, f}.term(tree)
}

// parseTree returns no tree for a blank text.
func parseTree(text string) (*formula, ast.Node, error) {
	f, err := scan(text)
	if err != nil || len(f.tokens) == 0 {
		return nil, nil, err
	}
	tree, err := ast.Parse(f.skeleton())
	if index, ok := errors.AsType[ast.Unexpected](err); ok {
		return nil, nil, f.syntaxError(int(index))
	}
	return f, tree, err
}

// skeleton has one byte for each token.
func (f *formula) skeleton() []byte {
	bytes := make([]byte, len(f.tokens))
	for i, token := range f.tokens {
		bytes[i] = token.text[0]
		if token.kind == nameToken || token.kind == numberToken {
			bytes[i] = ast.Operand
		}
	}
	return bytes
}

func (f *formula) syntaxError(index int) error {
	last := f.tokens[len(f.tokens)-1]
	if index >= len(f.tokens)-1 && last.kind == operatorToken {
		return f.errorAt(last.offset, "a number or a name must follow %q", last.text)
	}
	at := f.tokens[min(index, len(f.tokens)-1)]
	if at.kind == commaToken {
		return f.errorAt(at.offset, "a comma belongs between a function's arguments; write decimals with a point")
	}
	return f.errorAt(at.offset, "a number or a name is missing before %q", at.text)
}

// translator turns the tree into the graph.
type translator struct {
	*Scope
	*formula
}

func (f *formula) tokenOf(tree ast.Node) token { return f.tokens[tree.Token()] }

func (t translator) term(tree ast.Node) (term, error) {
	at := t.tokenOf(tree)
	var operands []ast.Node
	switch tree := tree.(type) {
	case *ast.IdentifierNode:
		return t.leaf(at)
	case *ast.UnaryNode:
		operands = []ast.Node{tree.Node}
	case *ast.BinaryNode:
		operands = []ast.Node{tree.Left, tree.Right}
	case *ast.CallNode:
		operands = tree.Arguments
		if t.isAtPresent(tree) && t.changes(at.text) {
			return t.leaf(at)
		}
		if err := t.checkCall(at, operands); err != nil {
			return term{}, err
		}
	default:
		return term{}, t.errorAt(at.offset, "only arithmetic is allowed")
	}
	args := make([]term, len(operands))
	for i, operand := range operands {
		arg, err := t.term(operand)
		if err != nil {
			return term{}, err
		}
		args[i] = arg
	}
	result := t.apply(at.text, args)
	result.adjustable = slices.ContainsFunc(args, func(arg term) bool { return arg.adjustable })
	if result.undefined() {
		if result.adjustable {
			return term{}, t.errorAt(at.offset, "%q has no finite result with these values of the parameters", at.text)
		}
		return term{}, t.errorAt(at.offset, "%q has no finite result here", at.text)
	}
	return result, nil
}

// undefined reports whether the node is a constant that is not finite, or a multiple of one.
func (n *node) undefined() bool {
	if n.op == opMultiply {
		n = n.a
	}
	return n.op == opConstant && (math.IsNaN(n.value) || math.IsInf(n.value, 0))
}

func (t translator) leaf(at token) (term, error) {
	if at.kind == numberToken {
		return term{node: t.constant(at.value)}, nil
	}
	meaning, err := t.lookup(at.text)
	switch base, _, indexed := splitIndex(at.text); {
	case errors.Is(err, errCircular):
		return term{}, t.errorAt(at.offset, "%s is defined in terms of itself", at.text)
	case err != nil || meaning.node != nil:
		return meaning, err
	case functions[at.text] != nil:
		return term{}, t.errorAt(at.offset, "%s needs its argument in brackets, as in %[1]s(x)", at.text)
	case indexed:
		return term{}, t.errorAt(at.offset, "there is no %s; each variable has a name of its own, such as %s1 and %[2]s2, and a formula sees only their present values", at.text, base)
	}
	fault := t.errorAt(at.offset, "%s", t.unknownName(at.text))
	fault.Undeclared = at.text
	return term{}, fault
}

// isAtPresent reports whether a call has the form x(t), where x is no function.
func (f *formula) isAtPresent(call *ast.CallNode) bool {
	if functions[f.tokenOf(call).text] != nil || len(call.Arguments) != 1 {
		return false
	}
	_, plain := call.Arguments[0].(*ast.IdentifierNode)
	return plain && f.tokenOf(call.Arguments[0]).text == "t"
}

func (t translator) checkCall(at token, arguments []ast.Node) error {
	fn := functions[at.text]
	switch {
	case fn == nil && at.text == "if":
		return t.errorAt(at.offset, "there is no if; %s", adviceOnConditions)
	case fn == nil && t.knows(at.text):
		return t.errorAt(at.offset, "%s", t.adviceOnCall(at.text, arguments))
	case fn == nil && at.text == "N" && len(arguments) == 2:
		return t.errorAt(at.offset, "a formula draws no random numbers; give the standard deviation as the variable's noise")
	case fn == nil:
		return t.errorAt(at.offset, "%v", param.Unknown("function", at.text, slices.Sorted(maps.Keys(functions))))
	case fn.binary == nil && len(arguments) != 1:
		return t.errorAt(at.offset, "%s takes one argument, not %d", at.text, len(arguments))
	case fn.binary != nil && len(arguments) != 2:
		return t.errorAt(at.offset, "%s takes two arguments, not %d", at.text, len(arguments))
	}
	return nil
}

// adviceOnCall suggests a product only where the brackets cannot be meant as a time or an index.
func (t translator) adviceOnCall(name string, arguments []ast.Node) string {
	if len(arguments) != 1 {
		return name + " is not a function; write the name alone"
	}
	argument, err := t.term(arguments[0])
	_, named := t.lets[nameKey(name)]
	switch {
	case err == nil && argument.varying && named:
		return name + " is a named formula, which takes no argument; write the name alone"
	case err == nil && argument.varying:
		return name + " is not a function; for a product write " + name + "*(…)"
	case t.changes(name):
		return "a formula sees only the present value of " + name + "; to keep an earlier one, give it a variable of its own"
	case err == nil && argument.timed:
		return name + " is a constant; to let it change, define it by a formula in t, or as an input"
	}
	return name + " is not a function; for a product write " + name + "*(…)"
}

// apply builds the term for an operator or a function.
func (s *Scope) apply(name string, args []term) term {
	a, b := args[0], args[len(args)-1]
	switch {
	case name == "+" && len(args) == 1:
		return a
	case name == "-" && len(args) == 1:
		return term{node: s.negate(a.node), degree: a.degree}
	case name == "+":
		return term{node: s.add(a.node, b.node), degree: max(a.degree, b.degree)}
	case name == "-":
		return term{node: s.add(a.node, s.negate(b.node)), degree: max(a.degree, b.degree)}
	case name == "*":
		return term{node: s.multiply(a.node, b.node), degree: min(a.degree+b.degree, general)}
	case name == "/":
		return term{node: s.divide(a.node, b.node), degree: min(a.degree+general*b.degree, general)}
	}
	degree := min(general*(a.degree+b.degree), general)
	if name == "^" || name == "pow" {
		if !b.adjustable && (b.is(0) || b.is(1) || b.is(2)) {
			degree = min(a.degree*int(b.value), general)
		}
		return term{node: s.power(a.node, b.node), degree: degree}
	}
	return term{node: s.call(functions[name], a.node, b.node), degree: degree}
}
