package equations

// expansion writes affine nodes as a constant term and slopes, all of them scalars.
type expansion struct {
	*graph
	origins map[*node]*node
	slopes  map[slopeKey]*node
}

type slopeKey struct {
	of    *node
	along int
}

func newExpansion(g *graph) *expansion {
	return &expansion{g, map[*node]*node{}, map[slopeKey]*node{}}
}

// atOrigin is the node with every state variable at 0.
func (e *expansion) atOrigin(n *node) *node {
	switch {
	case !n.varying:
		return n
	case n.op == opState:
		return e.constant(0)
	case e.origins[n] == nil:
		e.origins[n] = e.combine(n.op, n.fn, e.atOrigin(n.a), e.atOrigin(n.b))
	}
	return e.origins[n]
}

// slope is the derivative of an affine node along one state variable.
func (e *expansion) slope(n *node, along int) *node {
	if !n.varying {
		return e.constant(0)
	}
	key := slopeKey{n, along}
	if known := e.slopes[key]; known != nil {
		return known
	}
	slope := e.constant(0) // of any other call, such as x^0
	switch {
	case n.op == opState && n.index == along:
		slope = e.constant(1)
	case n.op == opAdd:
		slope = e.add(e.slope(n.a, along), e.slope(n.b, along))
	case n.op == opMultiply:
		slope = e.add(e.scaled(e.slope(n.a, along), n.b), e.scaled(e.slope(n.b, along), n.a))
	case n.fn == quotient:
		slope = e.scaled(e.slope(n.a, along), e.divide(e.constant(1), n.b))
	}
	e.slopes[key] = slope
	return slope
}

// scaled keeps a slope of 0 constant, whatever the factor depends on.
func (e *expansion) scaled(slope, factor *node) *node {
	if slope.is(0) {
		return slope
	}
	return e.multiply(slope, e.atOrigin(factor))
}
