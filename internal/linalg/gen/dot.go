package main

import (
	"slices"

	"github.com/filterscope/filterscope/internal/linalg/simd/emit"
)

// dotCols is the width of a tile of dot products: four lanes of results.
const dotCols = 4

// dotStrip takes the dot products of a few rows of a with all the rows of b.
func dotStrip(s emit.Set) {
	s.Function("dotStrip", "dst, a, b *float64, rows, cols, depth, dstStride, aStride, bStride int, alpha, beta float64, ahead *uintptr", "")
	dst, b, cols := emit.Argument("dst"), emit.Argument("b"), emit.Argument("cols")
	narrow := s // for the results
	if s == emit.AVX512 {
		narrow = emit.AVX2
	}
	cases(emit.Argument("rows"), pathOf(s).StripRows(), func(height int) {
		t := dotTile{Set: s, height: height}
		next, partial := emit.Here("cols"), emit.NewLabel("partial")
		t.accumulate(b, cols)
		var outputs []output
		rows := newRowSet(dst, emit.Stride("dstStride"), height)
		for row := range height {
			outputs = append(outputs, output{sum: t.fold(row), at: rows.at(row)})
		}
		emit.Compare(cols, emit.Int(dotCols))
		emit.Less.Jump(partial)
		finish(narrow, outputs)
		emit.Increase(emit.Int(dotCols*emit.FloatBytes), dst)
		emit.Increase(emit.Multiple(dotCols, emit.Stride("bStride")), b)
		emit.Decrease(emit.Int(dotCols), cols)
		emit.Unequal.Jump(next)
		emit.Return()

		emit.Place(partial)
		narrow.SetMask(cols)
		for i := range outputs {
			outputs[i].masked = true
		}
		finish(narrow, outputs)
		emit.Return()
	})
}

type dotTile struct {
	emit.Set
	height int
}

func (t dotTile) index(row, col int) int         { return firstSum(t.Set) + row*dotCols + col }
func (t dotTile) sum(row, col int) emit.Register { return t.V(t.index(row, col)) }

// accumulate leaves a vector of partial sums for each product. A tile that sticks
// out repeats the first row of b.
func (t dotTile) accumulate(first, cols emit.Register) {
	for i := range t.height * dotCols {
		emit.Zero(t.sum(0, i))
	}
	b, bStride := []emit.Register{first}, emit.Stride("bStride")
	for col := 1; col < dotCols; col++ {
		b = append(b, emit.Address(emit.Indexed(b[col-1], bStride, 1)))
		emit.Compare(cols, emit.Int(col))
		emit.AtMost.Move(first, b[col])
	}
	left, operands := emit.Argument("depth"), t.operands(b)

	tail, done := emit.NewLabel("tail"), emit.NewLabel("done")
	emit.Decrease(emit.Int(t.Lanes), left)
	emit.Less.Jump(tail)
	loopWriter(t.Set, t.height == pathOf(t.Set).StripRows())(func(extra func()) {
		loop := emit.Here("depth")
		extra()
		t.step(operands.load, false)
		operands.advance()
		emit.Decrease(emit.Int(t.Lanes), left)
		emit.AtLeast.Jump(loop)
	})
	emit.Place(tail)
	emit.Increase(emit.Int(t.Lanes), left)
	emit.Compare(left, emit.Int(0))
	emit.Equal.Jump(done)
	t.SetMask(left)
	t.step(operands.load, true)
	emit.Place(done)
}

// dotOperands reads along a tile's rows of a, and then its rows of b, numbered in that order.
type dotOperands struct {
	load    func(operand int, v emit.Register, masked bool)
	advance func()
}

func (t dotTile) operands(b []emit.Register) dotOperands {
	first, stride := emit.Argument("a"), emit.Stride("aStride")
	if t.Set == emit.NEON { // whose loads move their own pointers
		pointers := slices.Concat(rowPointers(first, stride, t.height), []emit.Register{emit.Copy(b[0])}, b[1:])
		return dotOperands{func(operand int, v emit.Register, masked bool) {
			if masked {
				t.Load(emit.At(pointers[operand], 0), v, true)
			} else {
				emit.LoadAndAdvance(pointers[operand], v)
			}
		}, func() {}}
	}
	a, offset := newRowSet(first, stride, t.height), emit.Copy(emit.Int(0))
	return dotOperands{func(operand int, v emit.Register, masked bool) {
		if operand < t.height {
			t.Load(a.at(operand), v, masked)
		} else {
			t.Load(emit.Indexed(b[operand-t.height], offset, 1), v, masked)
		}
	}, func() {
		a.advance(emit.Int(t.Bytes()))
		emit.Increase(emit.Int(t.Bytes()), offset)
	}}
}

func (t dotTile) step(load func(operand int, v emit.Register, masked bool), masked bool) {
	// With the mask in a register, AVX2 has room for one row of a fewer.
	first := 0
	if masked && t.Set == emit.AVX2 {
		first = 1
	}
	column, held := t.V(first), firstSum(t.Set)-first-1
	for top := 0; top < t.height; top += held {
		end := min(top+held, t.height)
		for row := top; row < end; row++ {
			load(row, t.V(first+1+row-top), masked)
		}
		for col := range dotCols {
			load(t.height+col, column, masked)
			for row := top; row < end; row++ {
				emit.MulAdd(t.V(first+1+row-top), column, t.sum(row, col))
			}
		}
	}
}

// fold adds up the lanes of a row's sums, into a register that AVX2 can name and
// that no later row needs.
func (t dotTile) fold(row int) emit.Register {
	y := emit.AVX2.V
	for pair := range 2 {
		even, odd := t.sum(row, 2*pair), t.sum(row, 2*pair+1)
		emit.EvenLanes(even, odd, t.V(0))
		emit.OddLanes(even, odd, t.V(1+pair))
		emit.Add(t.V(1+pair), t.V(0), t.V(1+pair))
		if t.Set == emit.AVX512 {
			emit.UpperHalf(t.V(1+pair), 4, y(0))
			emit.Add(y(1+pair), y(0), y(1+pair))
		}
	}
	result := y(4 + row)
	emit.AddHalves(y(1), y(2), result)
	return result
}

// transposeStrip transposes four rows of at least four columns, in 4×4 tiles of
// which the last may overlap the one before.
func transposeStrip(s emit.Set) {
	s.Function("transposeStrip", "dst, a *float64, cols, dstStride, aStride int", "")
	dst, a, last := emit.Argument("dst"), emit.Argument("a"), emit.Argument("cols")
	dstStride, aStride, col := emit.Stride("dstStride"), emit.Stride("aStride"), emit.Copy(emit.Int(0))
	emit.Decrease(emit.Int(s.Lanes), last)
	loop := emit.Here("tile")
	emit.Compare(col, last)
	emit.Greater.Move(last, col)
	target := emit.Copy(col)
	emit.MultiplyBy(dstStride, target)
	emit.Increase(dst, target)
	from := newRowSet(emit.Address(emit.Indexed(a, col, emit.FloatBytes)), aStride, s.Lanes)
	to := newRowSet(target, dstStride, s.Lanes)
	for half := range 2 {
		for row := range 2 {
			emit.LoadHalves(from.at(row).Offset(half*s.Bytes()/2), from.at(row+2).Offset(half*s.Bytes()/2), s.V(row))
		}
		emit.EvenLanes(s.V(0), s.V(1), s.V(2))
		emit.OddLanes(s.V(0), s.V(1), s.V(3))
		emit.Store(s.V(2), to.at(2*half))
		emit.Store(s.V(3), to.at(2*half+1))
	}
	emit.Increase(emit.Int(s.Lanes), col)
	emit.Compare(col, emit.Argument("cols"))
	emit.Less.Jump(loop)
	emit.Return()
}
