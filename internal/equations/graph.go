package equations

import "math"

type operation int

const (
	opConstant operation = iota
	opTime
	opInput
	opState
	opAdd
	opMultiply
	opCall
)

// node is a value in a graph. A node that is not varying is the same for every
// member: a scalar. If one operand of a sum or a product is a scalar, it is a.
type node struct {
	op      operation
	a, b    *node // a unary call has its argument in both
	fn      *function
	value   float64 // of a constant
	index   int     // of a state variable or an input
	depth   int     // of the longest chain of operations below
	varying bool    // it depends on the state
	timed   bool    // it depends on t
	driven  bool    // it depends on an input
}

func (n *node) is(value float64) bool { return n.op == opConstant && n.value == value }

// evaluate applies a sum, a product or a call to its operands' values.
func (n *node) evaluate(a, b float64) float64 {
	switch n.op {
	case opAdd:
		return a + b
	case opMultiply:
		return a * b
	}
	return n.fn.at(a, b)
}

// graph builds nodes. It folds constants and builds equal nodes once, so a
// subexpression shared by several formulas is computed once.
type graph struct {
	nodes map[node]*node
}

func newGraph() *graph { return &graph{map[node]*node{}} }

func (g *graph) intern(n node) *node {
	known := g.nodes[n]
	if known == nil {
		known = &n
		g.nodes[n] = known
	}
	return known
}

func (g *graph) constant(value float64) *node {
	if value == 0 {
		value = 0 // −0 would share 0's entry, whichever came first
	}
	return g.intern(node{op: opConstant, value: value})
}

func (g *graph) combine(op operation, fn *function, a, b *node) *node {
	n := node{op: op, fn: fn, a: a, b: b, depth: 1 + max(a.depth, b.depth)}
	n.varying, n.timed, n.driven = a.varying || b.varying, a.timed || b.timed, a.driven || b.driven
	if a.op == opConstant && b.op == opConstant {
		return g.constant(n.evaluate(a.value, b.value))
	}
	return g.intern(n)
}

func (g *graph) call(fn *function, a, b *node) *node { return g.combine(opCall, fn, a, b) }

func (g *graph) add(a, b *node) *node {
	if a.varying && !b.varying {
		a, b = b, a
	}
	if a.is(0) {
		return b
	}
	return g.combine(opAdd, nil, a, b)
}

// factor splits a varying node into a scalar and the rest.
func (g *graph) factor(n *node) (scalar, rest *node) {
	if n.op == opMultiply && !n.a.varying {
		return n.a, n.b
	}
	return g.constant(1), n
}

// multiply gathers the scalar factors of a product at its front, where they cost nothing.
func (g *graph) multiply(a, b *node) *node {
	if a.varying && !b.varying {
		a, b = b, a
	}
	switch {
	case a.is(1):
		return b
	case b.is(1):
		return a
	case !b.varying:
		return g.combine(opMultiply, nil, a, b)
	}
	scalar, rest := g.factor(b)
	if a.varying {
		other, first := g.factor(a)
		return g.multiply(g.multiply(other, scalar), g.combine(opMultiply, nil, first, rest))
	}
	scalar = g.multiply(a, scalar)
	if scalar.is(1) {
		return rest
	}
	return g.combine(opMultiply, nil, scalar, rest)
}

func (g *graph) negate(n *node) *node { return g.multiply(g.constant(-1), n) }

func (g *graph) divide(a, b *node) *node {
	if a.varying && !b.varying {
		return g.multiply(g.divide(g.constant(1), b), a)
	}
	return g.call(quotient, a, b)
}

// power turns small whole exponents into products, which are far cheaper than math.Pow.
func (g *graph) power(base, exponent *node) *node {
	const largest = 16
	switch n := exponent.value; {
	case !base.varying || exponent.op != opConstant || n != math.Trunc(n) && n != 0.5 || math.Abs(n) > largest:
		return g.call(functions["pow"], base, exponent)
	case n == 0.5:
		return g.call(functions["sqrt"], base, base)
	case n < 0:
		return g.divide(g.constant(1), g.power(base, g.constant(-n)))
	case n == 0:
		// Still varying in form, so that an exponent's slider cannot make noise additive.
		return g.call(functions["pow"], base, exponent)
	case n == 1:
		return base
	default:
		half := math.Floor(n / 2)
		return g.multiply(g.power(base, g.constant(half)), g.power(base, g.constant(n-half)))
	}
}
