package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/filterscope/filterscope/internal/linalg/simd/emit"
)

// dotCols is the width of a tile of dot products: one AVX2 vector of results.
const dotCols = 4

// dotStrip takes the dot products of a few rows of a with all the rows of b.
func dotStrip(s emit.Set) {
	s.Function("dotStrip", "func(dst, a, b *float64, rows, cols, depth, dstStride, aStride, bStride int, alpha, beta float64, ahead *uintptr)")
	dst, b, cols := emit.Argument("dst"), emit.Argument("b"), emit.Argument("cols")
	cases(emit.Argument("rows"), pathOf(s).StripRows(), func(height int) {
		t := dotTile{Set: s, height: height}
		next, partial := emit.Here("cols"), emit.NewLabel("partial")
		t.accumulate(b, cols)
		var outputs []output
		rows := newRowSet(dst, emit.Stride("dstStride"), height)
		for row := range height {
			outputs = append(outputs, output{sum: t.fold(row), at: rows.at(row)})
		}
		build.CMPQ(cols, emit.Int(dotCols))
		build.JLT(partial)
		finish(emit.AVX2, outputs)
		build.ADDQ(emit.Int(dotCols*emit.FloatBytes), dst)
		build.LEAQ(emit.Indexed(b, emit.Stride("bStride"), dotCols), b)
		build.SUBQ(emit.Int(dotCols), cols)
		build.JNZ(next)
		emit.Return()

		emit.Place(partial)
		emit.AVX2.SetMask(cols)
		for i := range outputs {
			outputs[i].masked = true
		}
		finish(emit.AVX2, outputs)
		emit.Return()
	})
}

type dotTile struct {
	emit.Set
	height int
}

func (t dotTile) index(row, col int) int        { return firstSum(t.Set) + row*dotCols + col }
func (t dotTile) sum(row, col int) reg.Register { return t.V(t.index(row, col)) }

// accumulate leaves a vector of partial sums for each product. A tile that sticks
// out repeats the first row of b.
func (t dotTile) accumulate(first, cols reg.Register) {
	for i := range t.height * dotCols {
		emit.Zero(t.sum(0, i))
	}
	b, bStride := []reg.Register{first}, emit.Stride("bStride")
	for col := 1; col < dotCols; col++ {
		b = append(b, emit.Address(emit.Indexed(b[col-1], bStride, 1)))
		build.CMPQ(cols, emit.Int(col))
		build.CMOVQLE(first, b[col])
	}
	a := newRowSet(emit.Argument("a"), emit.Stride("aStride"), t.height)
	left, offset := emit.Argument("depth"), build.GP64()
	build.XORQ(offset, offset)
	bAt := func(col int) operand.Mem { return emit.Indexed(b[col], offset, 1) }

	tail, done := emit.NewLabel("tail"), emit.NewLabel("done")
	build.SUBQ(emit.Int(t.Lanes), left)
	build.JLT(tail)
	write := once
	if t.height == pathOf(t.Set).StripRows() {
		write = prefetching
	}
	write(func(extra func()) {
		loop := emit.Here("depth")
		extra()
		t.step(a, bAt, false)
		a.advance(emit.Int(t.Bytes()))
		build.ADDQ(emit.Int(t.Bytes()), offset)
		build.SUBQ(emit.Int(t.Lanes), left)
		build.JGE(loop)
	})
	emit.Place(tail)
	build.ADDQ(emit.Int(t.Lanes), left)
	build.JZ(done)
	t.SetMask(left)
	t.step(a, bAt, true)
	emit.Place(done)
}

func (t dotTile) step(a rowSet, b func(col int) operand.Mem, masked bool) {
	// With the mask in a register, AVX2 has room for one row of a fewer.
	first := 0
	if masked && t.Set == emit.AVX2 {
		first = 1
	}
	column, held := t.V(first), firstSum(t.Set)-first-1
	for top := 0; top < t.height; top += held {
		end := min(top+held, t.height)
		for row := top; row < end; row++ {
			t.Load(a.at(row), t.V(first+1+row-top), masked)
		}
		for col := range dotCols {
			t.Load(b(col), column, masked)
			for row := top; row < end; row++ {
				build.VFMADD231PD(column, t.V(first+1+row-top), t.sum(row, col))
			}
		}
	}
}

// fold adds up the lanes of a row's sums, into a register that AVX2 can name and
// that no later row needs.
func (t dotTile) fold(row int) reg.Register {
	y := emit.AVX2.V
	for pair := range 2 {
		even, odd := t.sum(row, 2*pair), t.sum(row, 2*pair+1)
		build.VUNPCKLPD(odd, even, t.V(0))
		build.VUNPCKHPD(odd, even, t.V(1+pair))
		build.VADDPD(t.V(0), t.V(1+pair), t.V(1+pair))
		if t.Set == emit.AVX512 {
			build.VEXTRACTF64X4(operand.U8(1), t.V(1+pair), y(0))
			build.VADDPD(y(0), y(1+pair), y(1+pair))
		}
	}
	result := y(4 + row)
	build.VPERM2F128(operand.U8(0x21), y(2), y(1), y(0))
	build.VBLENDPD(operand.U8(0b1100), y(2), y(1), y(1))
	build.VADDPD(y(0), y(1), result)
	return result
}

// transposeStrip transposes four rows of at least four columns, in 4×4 tiles of
// which the last may overlap the one before.
func transposeStrip() {
	s := emit.AVX2
	s.Function("transposeStrip", "func(dst, a *float64, cols, dstStride, aStride int)")
	dst, a, last := emit.Argument("dst"), emit.Argument("a"), emit.Argument("cols")
	dstStride, aStride, col := emit.Stride("dstStride"), emit.Stride("aStride"), build.GP64()
	build.SUBQ(emit.Int(s.Lanes), last)
	build.XORQ(col, col)
	loop := emit.Here("tile")
	build.CMPQ(col, last)
	build.CMOVQGT(last, col)
	target := emit.Copy(col)
	build.IMULQ(dstStride, target)
	build.ADDQ(dst, target)
	from := newRowSet(emit.Address(emit.Indexed(a, col, emit.FloatBytes)), aStride, s.Lanes)
	to := newRowSet(target, dstStride, s.Lanes)
	for half := range 2 {
		for row := range 2 {
			build.VMOVUPD(from.at(row).Offset(half*s.Bytes()/2), emit.Vector(row, 2))
			build.VINSERTF128(operand.U8(1), from.at(row+2).Offset(half*s.Bytes()/2), s.V(row), s.V(row))
		}
		build.VUNPCKLPD(s.V(1), s.V(0), s.V(2))
		build.VUNPCKHPD(s.V(1), s.V(0), s.V(3))
		build.VMOVUPD(s.V(2), to.at(2*half))
		build.VMOVUPD(s.V(3), to.at(2*half+1))
	}
	build.CMPQ(col, last)
	build.LEAQ(emit.At(col, s.Lanes), col)
	build.JLT(loop)
	emit.Return()
}
