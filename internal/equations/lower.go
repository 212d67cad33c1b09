package equations

import "slices"

// lowering turns a graph into a program.
type lowering struct {
	*graph
	program
	rowOf  map[*node]row
	slotOf map[*node]int
}

// lower compiles a program that stores outputs[i] in row i of its result.
func lower(g *graph, outputs []*node) *program {
	l := lowering{graph: g, rowOf: map[*node]row{}, slotOf: map[*node]int{}}
	for i, output := range outputs {
		l.emit(output, row{resultRows, i})
	}
	l.shareScratch()
	compiled := l.program
	return &compiled
}

// slot returns the place of a scalar in the program's table.
func (l *lowering) slot(n *node) int {
	slot, ok := l.slotOf[n]
	if ok {
		return slot
	}
	step := scalarStep{node: n}
	if n.a != nil {
		step.a, step.b = l.slot(n.a), l.slot(n.b)
	}
	step.dst = len(l.scalars)
	l.slotOf[n] = step.dst
	l.scalars = append(l.scalars, n.value)
	if n.timed || n.driven {
		l.timeSteps = append(l.timeSteps, step)
	}
	return step.dst
}

// row returns the row that holds a node, computing it first if need be.
func (l *lowering) row(n *node) row {
	if n.op == opState {
		return row{stateRows, n.index}
	}
	if _, ok := l.rowOf[n]; !ok {
		l.scratch++
		l.emit(n, row{scratchRows, l.scratch - 1})
	}
	return l.rowOf[n]
}

func (l *lowering) emit(n *node, dst row) {
	step, operands := l.match(n)
	// Computing the deepest operand first keeps the fewest rows waiting.
	deepestFirst := slices.Clone(operands)
	slices.SortStableFunc(deepestFirst, func(a, b *node) int { return b.depth - a.depth })
	for _, operand := range deepestFirst {
		l.row(operand)
	}
	for i, operand := range operands {
		*step.operands()[i] = l.row(operand)
	}
	step.dst = dst
	l.steps = append(l.steps, step)
	l.rowOf[n] = dst
}

// match picks the form that covers the most of a node, and gives the nodes for its rows a, b and c.
func (l *lowering) match(n *node) (rowStep, []*node) {
	if !n.varying {
		return rowStep{form: fillForm, gamma: l.slot(n)}, nil
	}
	if _, known := l.rowOf[n]; known || n.op == opState {
		return rowStep{form: lineForm, alpha: l.slot(l.constant(1)), gamma: l.slot(l.constant(0))}, []*node{n}
	}
	if n.op == opCall {
		return rowStep{form: callForm, fn: n.fn}, []*node{n.a, n.b}
	}
	if l.isProduct(n) {
		return l.product(n)
	}
	scalar, rest := l.factor(n)
	if rest.op != opAdd || !rest.a.varying {
		slope, base, offset := l.line(n)
		return rowStep{form: lineForm, alpha: l.slot(slope), gamma: l.slot(offset)}, []*node{base}
	}
	first, second := rest.a, rest.b
	if l.isProduct(second) {
		first, second = second, first
	}
	beta, second := l.factor(second)
	if scalar.is(1) && l.isProduct(first) {
		step, operands := l.product(first)
		step.form, step.beta = productSumForm, l.slot(beta)
		return step, append(operands, second)
	}
	alpha, first := l.factor(first)
	return rowStep{form: sumForm, alpha: l.slot(alpha), beta: l.slot(beta), gamma: l.slot(scalar)}, []*node{first, second}
}

// line writes a varying node as slope·base + offset.
func (l *lowering) line(n *node) (slope, base, offset *node) {
	offset = l.constant(0)
	if n.op == opAdd && !n.a.varying {
		offset, n = n.a, n.b
	}
	slope, base = l.factor(n)
	return slope, base, offset
}

// isProduct reports whether a varying node is a multiple of a product of two varying ones.
func (l *lowering) isProduct(n *node) bool {
	_, rest := l.factor(n)
	return rest.op == opMultiply
}

func (l *lowering) product(n *node) (rowStep, []*node) {
	slope, rest := l.factor(n)
	a, b, offset := rest.a, rest.b, l.constant(0)
	// Multiplying a scalar into a bracket would change how its terms cancel.
	if slope.is(1) {
		if a.op == opAdd && !a.a.varying {
			a, b = b, a
		}
		slope, b, offset = l.line(b)
	}
	return rowStep{form: productForm, alpha: l.slot(slope), gamma: l.slot(offset)}, []*node{a, b}
}

// shareScratch renumbers the scratch rows so that one is used again after its
// last reading, which keeps a block's working set in the cache.
func (p *program) shareScratch() {
	lastRead := make([]int, p.scratch)
	for i := range p.steps {
		for _, operand := range p.steps[i].operands() {
			if operand.set == scratchRows {
				lastRead[operand.index] = i
			}
		}
	}
	renumbered := make([]int, p.scratch)
	var free []int
	p.scratch = 0
	for i := range p.steps {
		step := &p.steps[i]
		if step.dst.set == scratchRows {
			if len(free) == 0 {
				free = append(free, p.scratch)
				p.scratch++
			}
			renumbered[step.dst.index], free = free[len(free)-1], free[:len(free)-1]
			step.dst.index = renumbered[step.dst.index]
		}
		for _, operand := range step.operands() {
			if operand.set != scratchRows {
				continue
			}
			if lastRead[operand.index] == i {
				lastRead[operand.index] = -1 // x·x frees its row once
				free = append(free, renumbered[operand.index])
			}
			operand.index = renumbered[operand.index]
		}
	}
}
