package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/filterscope/filterscope/internal/linalg/simd"
	"github.com/filterscope/filterscope/internal/linalg/simd/emit"
)

// firstSum is the first register of a tile of sums. Those below it hold operands.
func firstSum(s emit.Set) int { return s.Lanes }

func pathOf(s emit.Set) simd.Path {
	if s == emit.AVX512 {
		return simd.AVX512
	}
	return simd.AVX2
}

// rowSet addresses up to six rows with two pointers.
type rowSet struct {
	pointers []reg.Register
	stride   reg.Register
}

func newRowSet(first, stride reg.Register, count int) rowSet {
	rows := rowSet{[]reg.Register{emit.Copy(first)}, stride}
	if count > 3 {
		fourth := emit.Address(emit.Indexed(first, stride, 2))
		build.ADDQ(stride, fourth)
		rows.pointers = append(rows.pointers, fourth)
	}
	return rows
}

func (r rowSet) at(row int) operand.Mem {
	if row%3 == 0 {
		return emit.At(r.pointers[row/3], 0)
	}
	return emit.Indexed(r.pointers[row/3], r.stride, row%3)
}

func (r rowSet) advance(bytes operand.Op) {
	for _, pointer := range r.pointers {
		build.ADDQ(bytes, pointer)
	}
}

// cases emits body(n) for n from most down to 1, and runs the one that count
// names. Each body must leave by itself.
func cases(count operand.Op, most int, body func(n int)) {
	for n := most; n > 1; n-- {
		fewer := emit.NewLabel("fewer")
		build.CMPQ(count, emit.Int(n))
		build.JLT(fewer)
		body(n)
		emit.Place(fewer)
	}
	body(1)
}

// output is a sum and the place in dst that it belongs to.
type output struct {
	sum    reg.Register
	at     operand.Mem
	masked bool
}

// finish stores alpha·sum + beta·dst, without reading dst if beta is ±0.
func finish(s emit.Set, outputs []output) {
	factor, old, store := s.V(1), s.V(2), emit.NewLabel("store")
	build.VBROADCASTSD(emit.Slot("alpha"), factor)
	for _, o := range outputs {
		build.VMULPD(factor, o.sum, o.sum)
	}
	beta := build.GP64()
	build.MOVQ(emit.Slot("beta"), beta)
	build.ADDQ(beta, beta)
	build.JZ(store)
	build.VBROADCASTSD(emit.Slot("beta"), factor)
	for _, o := range outputs {
		if o.masked {
			s.Load(o.at, old, true)
			build.VFMADD231PD(old, factor, o.sum)
		} else {
			build.VFMADD231PD(o.at, factor, o.sum)
		}
	}
	emit.Place(store)
	for _, o := range outputs {
		s.Store(o.sum, o.at, o.masked)
	}
}

// mulPanel multiplies all the rows of A by a few vectors' width of B. Each sum
// runs down the depth in order, so it does not depend on its place in a tile.
func mulPanel(s emit.Set) {
	s.Function("mulPanel", "func(dst, a, b *float64, rows, cols, depth, dstStride, aRowStride, aDepthStride, bStride int, alpha, beta float64, ahead *uintptr)")
	p := panel{
		Set: s, dst: emit.Argument("dst"), a: emit.Argument("a"), rows: emit.Argument("rows"),
		dstStride: emit.Stride("dstStride"), aRowStride: emit.Stride("aRowStride"),
		aDepthStride: emit.Stride("aDepthStride"), bStride: emit.Stride("bStride"),
	}
	cols, widest := emit.Argument("cols"), pathOf(s).PanelCols()/s.Lanes
	if s == emit.AVX2 { // its masked moves are slow on some processors
		partial := emit.NewLabel("partial")
		build.CMPQ(cols, emit.Int(widest*s.Lanes))
		build.JLT(partial)
		p.tiles(widest, false)
		emit.Place(partial)
	}
	for vectors := widest; vectors >= 1; vectors-- {
		narrower := emit.NewLabel("narrower")
		if vectors > 1 {
			build.CMPQ(cols, emit.Int((vectors-1)*s.Lanes))
			build.JLE(narrower)
			build.SUBQ(emit.Int((vectors-1)*s.Lanes), cols)
		}
		s.SetMask(cols)
		p.tiles(vectors, true)
		if vectors > 1 {
			emit.Place(narrower)
		}
	}
}

type panel struct {
	emit.Set
	dst, a, rows                                 reg.Register
	dstStride, aRowStride, aDepthStride, bStride reg.Register
}

func (p panel) tiles(vectors int, masked bool) {
	next := emit.Here("rows")
	cases(p.rows, simd.TileRows, func(height int) {
		p.tile(height, vectors, masked)
		if height == simd.TileRows {
			for _, step := range [][2]reg.Register{{p.a, p.aRowStride}, {p.dst, p.dstStride}} {
				bytes := build.GP64()
				build.IMUL3Q(operand.U8(height), step[1], bytes)
				build.ADDQ(bytes, step[0])
			}
			build.SUBQ(emit.Int(height), p.rows)
			build.JNZ(next)
		}
		emit.Return()
	})
}

func (p panel) tile(height, vectors int, masked bool) {
	build.Comment(fmt.Sprintf("%d rows by %d vectors", height, vectors))
	sum := func(row, v int) reg.Register { return p.V(firstSum(p.Set) + row*vectors + v) }
	for i := range height * vectors {
		emit.Zero(sum(0, i))
	}
	a, b, depth := newRowSet(p.a, p.aRowStride, height), emit.Argument("b"), emit.Argument("depth")
	write := once
	if height == simd.TileRows {
		write = prefetching
	}
	write(func(extra func()) {
		loop, weight := emit.Here("depth"), p.V(1)
		extra()
		for v := range vectors {
			p.Load(emit.At(b, v*p.Bytes()), p.V(2+v), masked && v == vectors-1)
		}
		for row := range height {
			build.VBROADCASTSD(a.at(row), weight)
			for v := range vectors {
				build.VFMADD231PD(p.V(2+v), weight, sum(row, v))
			}
		}
		a.advance(p.aDepthStride)
		build.ADDQ(p.bStride, b)
		build.DECQ(depth)
		build.JNZ(loop)
	})

	var outputs []output
	dst := newRowSet(p.dst, p.dstStride, height)
	for row := range height {
		for v := range vectors {
			outputs = append(outputs, output{sum(row, v), dst.at(row).Offset(v * p.Bytes()), masked && v == vectors-1})
		}
	}
	finish(p.Set, outputs)
}

// packPanel copies the rows of a full panel next to each other.
func packPanel(s emit.Set) {
	s.Function("packPanel", "func(dst, b *float64, depth, bStride int)")
	dst, b, depth, stride := emit.Argument("dst"), emit.Argument("b"), emit.Argument("depth"), emit.Stride("bStride")
	loop, bytes := emit.Here("depth"), pathOf(s).PanelCols()*emit.FloatBytes
	for offset := 0; offset < bytes; offset += s.Bytes() {
		build.VMOVUPD(emit.At(b, offset), s.V(1))
		build.VMOVUPD(s.V(1), emit.At(dst, offset))
	}
	build.ADDQ(stride, b)
	build.ADDQ(emit.Int(bytes), dst)
	build.DECQ(depth)
	build.JNZ(loop)
	emit.Return()
}
