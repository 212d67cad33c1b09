// Command gen writes the vector kernels of package batch. They follow the portable
// ones, which say what each does.
package main

import "github.com/filterscope/filterscope/internal/linalg/simd/emit"

const cellBytes = 8 * emit.FloatBytes

func main() {
	for _, set := range emit.FourLanes {
		multiply(set)
		subtractOuter(set)
		reflect(set)
		eliminate(set)
		addSolution(set)
	}
	emit.Generate("batch")
}

// cell is a Cell in two registers, which keeps two chains of arithmetic under way.
type cell int

func (c cell) half(h int) emit.Register { return emit.Vector(2*int(c)+h, 4) }

func (c cell) load(from emit.Memory) cell {
	for h := range 2 {
		emit.Load(from.Offset(h*cellBytes/2), c.half(h))
	}
	return c
}

func (c cell) store(to emit.Memory) {
	for h := range 2 {
		emit.Store(c.half(h), to.Offset(h*cellBytes/2))
	}
}

func (c cell) set(operation emit.Operation, x, y cell) cell {
	for h := range 2 {
		operation(x.half(h), y.half(h), c.half(h))
	}
	return c
}

func (c cell) zero() {
	for h := range 2 {
		emit.Zero(c.half(h))
	}
}

func (c cell) broadcast(argument string) {
	for h := range 2 {
		emit.Broadcast(emit.Slot(argument), c.half(h))
	}
}

// index addresses the same element of several arrays of cells.
type index struct{ bytes emit.Register }

func (i index) of(array emit.Register) emit.Memory { return emit.Indexed(array, i.bytes, 1) }

// below runs body for each index under a bound, in order.
func below(bound index, body func(index)) {
	i, test := index{emit.Copy(emit.Int(0))}, emit.NewLabel("test")
	emit.Always.Jump(test)
	loop := emit.Here("loop")
	body(i)
	emit.Increase(emit.Int(cellBytes), i.bytes)
	emit.Place(test)
	emit.Compare(i.bytes, bound.bytes)
	emit.Less.Jump(loop)
}

func length(slice string) index { return index{emit.Multiple(cellBytes, emit.Length(slice))} }

// nextRow moves a pointer into a packed triangle on from row i.
func nextRow(row emit.Register, i index) {
	emit.Increase(i.bytes, row)
	emit.Increase(emit.Int(cellBytes), row)
}

func multiply(s emit.Set) {
	s.Function("multiply", "w, a, v [][8]float64", "")
	w, row, v := emit.Base("w"), emit.Base("a"), emit.Base("v")
	const vi, sum, element, vj, wj cell = 0, 1, 2, 3, 4
	below(length("v"), func(i index) {
		sum.set(emit.Mul, vi.load(i.of(v)), element.load(i.of(row)))
		below(i, func(j index) {
			sum.set(emit.MulAdd, element.load(j.of(row)), vj.load(j.of(v)))
			wj.load(j.of(w)).set(emit.MulAdd, element, vi).store(j.of(w))
		})
		sum.store(i.of(w))
		nextRow(row, i)
	})
	emit.Return()
}

func subtractOuter(s emit.Set) {
	s.Function("subtractOuter", "a, v, w [][8]float64, factor *[8]float64", "")
	row, v, w := emit.Base("a"), emit.Base("v"), emit.Base("w")
	const factor, vi, wi, element, vj, wj cell = 0, 1, 2, 3, 4, 5
	factor.load(emit.At(emit.Argument("factor"), 0))
	below(length("v"), func(i index) {
		vi.set(emit.Mul, vi.load(i.of(v)), factor)
		wi.set(emit.Mul, wi.load(i.of(w)), factor)
		below(index{emit.Address(emit.At(i.bytes, cellBytes))}, func(j index) {
			element.load(j.of(row)).set(emit.MulSub, vi, wj.load(j.of(w))).set(emit.MulSub, wi, vj.load(j.of(v))).store(j.of(row))
		})
		nextRow(row, i)
	})
	emit.Return()
}

func reflect(s emit.Set) {
	s.Function("reflect", "x, v [][8]float64, factor *[8]float64", "")
	x, v, n := emit.Base("x"), emit.Base("v"), length("v")
	const sum, xi, vi, factor cell = 0, 1, 2, 3
	sum.zero()
	below(n, func(i index) { sum.set(emit.MulAdd, xi.load(i.of(x)), vi.load(i.of(v))) })
	sum.set(emit.Mul, sum, factor.load(emit.At(emit.Argument("factor"), 0)))
	below(n, func(i index) { xi.load(i.of(x)).set(emit.MulSub, sum, vi.load(i.of(v))).store(i.of(x)) })
	emit.Return()
}

func eliminate(s emit.Set) {
	s.Function("eliminate", "reciprocals, diagonal, beside [][8]float64, shift float64", "")
	reciprocals, diagonal, beside := emit.Base("reciprocals"), emit.Base("diagonal"), emit.Base("beside")
	const shift, one, reciprocal, pivot, square cell = 0, 1, 2, 3, 4
	shift.broadcast("shift")
	reciprocal.zero()
	for h := range 2 {
		emit.Constant(1, one.half(h))
	}
	below(length("diagonal"), func(i index) {
		square.set(emit.Mul, square.load(i.of(beside)), square)
		pivot.set(emit.Add, pivot.load(i.of(diagonal)), shift).set(emit.MulSub, square, reciprocal)
		reciprocal.set(emit.Div, one, pivot).store(i.of(reciprocals))
	})
	emit.Return()
}

func addSolution(s emit.Set) {
	s.Function("addSolution", "sum, x, reciprocals, beside, work [][8]float64, weight float64", "")
	sum, x, reciprocals, beside, work := emit.Base("sum"), emit.Base("x"), emit.Base("reciprocals"), emit.Base("beside"), emit.Base("work")
	const weight, carried, element, coupling, reciprocal, total cell = 0, 1, 2, 3, 4, 5
	weight.broadcast("weight")
	carried.zero()
	i := length("x")
	below(i, func(j index) {
		element.load(j.of(x)).set(emit.MulSub, coupling.load(j.of(beside)), carried).store(j.of(work))
		carried.set(emit.Mul, element, reciprocal.load(j.of(reciprocals)))
	})
	coupling.zero()
	emit.Repeat(emit.Length("x"), func() {
		emit.Increase(emit.Int(-cellBytes), i.bytes)
		element.load(i.of(work)).set(emit.MulSub, coupling, carried)
		carried.set(emit.Mul, element, reciprocal.load(i.of(reciprocals)))
		total.load(i.of(sum)).set(emit.MulAdd, weight, carried).store(i.of(sum))
		coupling.load(i.of(beside))
	})
	emit.Return()
}
