package main

import (
	"fmt"

	"github.com/filterscope/filterscope/internal/linalg/simd"
	"github.com/filterscope/filterscope/internal/linalg/simd/emit"
)

// firstSum is the first register of a tile of sums. Those below it hold operands.
func firstSum(s emit.Set) int { return s.Lanes }

func pathOf(s emit.Set) simd.Path {
	return map[emit.Set]simd.Path{emit.AVX2: simd.AVX2, emit.AVX512: simd.AVX512, emit.NEON: simd.NEON}[s]
}

// rowSet addresses up to six rows with two pointers.
type rowSet struct {
	pointers []emit.Register
	stride   emit.Register
}

func newRowSet(first, stride emit.Register, count int) rowSet {
	rows := rowSet{[]emit.Register{emit.Copy(first)}, stride}
	if count > 3 {
		fourth := emit.Address(emit.Indexed(first, stride, 2))
		emit.Increase(stride, fourth)
		rows.pointers = append(rows.pointers, fourth)
	}
	return rows
}

func (r rowSet) at(row int) emit.Memory {
	if row%3 == 0 {
		return emit.At(r.pointers[row/3], 0)
	}
	return emit.Indexed(r.pointers[row/3], r.stride, row%3)
}

func (r rowSet) advance(bytes emit.Operand) {
	for _, pointer := range r.pointers {
		emit.Increase(bytes, pointer)
	}
}

// rowWalk runs along some rows.
type rowWalk interface {
	at(row int) emit.Memory
	advance(bytes emit.Operand)
}

// sharedOffset walks on Arm, which has registers to spare, and cannot scale an index by 2.
type sharedOffset struct {
	pointers []emit.Register
	offset   emit.Register
}

func newRowWalk(s emit.Set, first, stride emit.Register, count int) rowWalk {
	if s != emit.NEON {
		return newRowSet(first, stride, count)
	}
	return sharedOffset{rowPointers(first, stride, count), emit.Copy(emit.Int(0))}
}

func rowPointers(first, stride emit.Register, count int) []emit.Register {
	pointers := []emit.Register{emit.Copy(first)}
	for row := 1; row < count; row++ {
		pointers = append(pointers, emit.Copy(pointers[row-1]))
		emit.Increase(stride, pointers[row])
	}
	return pointers
}

func (w sharedOffset) at(row int) emit.Memory     { return emit.Indexed(w.pointers[row], w.offset, 1) }
func (w sharedOffset) advance(bytes emit.Operand) { emit.Increase(bytes, w.offset) }

// cases emits body(n) for n from most down to 1, and runs the one that count
// names. Each body must leave by itself.
func cases(count emit.Register, most int, body func(n int)) {
	for n := most; n > 1; n-- {
		fewer := emit.NewLabel("fewer")
		emit.Compare(count, emit.Int(n))
		emit.Less.Jump(fewer)
		body(n)
		emit.Place(fewer)
	}
	body(1)
}

// output is a sum and the place in dst that it belongs to.
type output struct {
	sum    emit.Register
	at     emit.Memory
	masked bool
}

// finish stores alpha·sum + beta·dst, without reading dst if beta is ±0. It reads
// all of dst before it writes any.
func finish(s emit.Set, outputs []output) {
	factor, old, store := s.V(1), s.V(2), emit.NewLabel("store")
	scaled := emit.NewLabel("scaled")
	emit.CompareFloat(emit.Slot("alpha"), 1)
	emit.Equal.Jump(scaled)
	emit.LoadFactor(emit.Slot("alpha"), factor)
	for _, o := range outputs {
		emit.MulFactor(o.sum, factor, o.sum)
	}
	emit.Place(scaled)
	beta := emit.Argument("beta")
	emit.Increase(beta, beta)
	emit.Compare(beta, emit.Int(0))
	emit.Equal.Jump(store)
	emit.LoadFactor(emit.Slot("beta"), factor)
	for _, o := range outputs {
		s.Load(o.at, old, o.masked)
		emit.MulAddFactor(old, factor, o.sum)
	}
	emit.Place(store)
	var partial []output
	for _, o := range outputs {
		if o.masked && s != emit.AVX512 {
			partial = append(partial, o)
		} else {
			s.Store(o.sum, o.at, o.masked)
		}
	}
	if len(partial) > 0 {
		storePartial(partial)
	}
}

// storePartial writes the one to three columns that whole vectors of four leave
// over, by narrower moves, since masked stores are slow on some processors.
func storePartial(outputs []output) {
	count, done := emit.Argument("cols"), emit.NewLabel("stored")
	emit.KeepBits(3, count)
	cases(count, 3, func(lanes int) {
		for _, o := range outputs {
			emit.StoreLanes(o.sum, o.at, lanes)
		}
		emit.Always.Jump(done)
	})
	emit.Place(done)
}

// mulPanel multiplies all the rows of A by a few vectors' width of B. Each sum
// runs down the depth in order, so it does not depend on its place in a tile.
func mulPanel(s emit.Set) {
	s.Function("mulPanel", "dst, a, b *float64, rows, cols, depth, dstStride, aRowStride, aDepthStride, bStride int, alpha, beta float64, ahead *uintptr", "")
	p := panel{
		Set: s, dst: emit.Argument("dst"), a: emit.Argument("a"), rows: emit.Argument("rows"),
		dstStride: emit.Stride("dstStride"), aRowStride: emit.Stride("aRowStride"),
		aDepthStride: emit.Stride("aDepthStride"), bStride: emit.Stride("bStride"),
	}
	cols, widest := emit.Argument("cols"), pathOf(s).PanelCols()/s.Lanes
	for vectors := widest; s != emit.AVX512 && vectors >= 1; vectors-- {
		other := emit.NewLabel("other")
		emit.Compare(cols, emit.Int(vectors*s.Lanes))
		emit.Unequal.Jump(other)
		p.tiles(vectors, false)
		emit.Place(other)
	}
	for vectors := widest; vectors >= 1; vectors-- {
		narrower := emit.NewLabel("narrower")
		if vectors > 1 {
			emit.Compare(cols, emit.Int((vectors-1)*s.Lanes))
			emit.AtMost.Jump(narrower)
			emit.Decrease(emit.Int((vectors-1)*s.Lanes), cols)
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
	dst, a, rows                                 emit.Register
	dstStride, aRowStride, aDepthStride, bStride emit.Register
}

// shortTile is the least height whose sums keep the multipliers busy. It goes first
// where a full tile would leave fewer rows than that.
const shortTile = 4

func (p panel) tiles(vectors int, masked bool) {
	next, short, full := emit.Here("rows"), emit.NewLabel("short"), emit.NewLabel("full")
	emit.Compare(p.rows, emit.Int(simd.TileRows+shortTile))
	emit.AtLeast.Jump(full)
	emit.Compare(p.rows, emit.Int(simd.TileRows))
	emit.Greater.Jump(short)
	cases(p.rows, simd.TileRows, func(height int) {
		start, goesOn := map[int]emit.Label{simd.TileRows: full, shortTile: short}[height]
		if goesOn {
			emit.Place(start)
		}
		p.tile(height, vectors, masked)
		if goesOn {
			emit.Increase(emit.Multiple(height, p.aRowStride), p.a)
			emit.Increase(emit.Multiple(height, p.dstStride), p.dst)
			emit.Decrease(emit.Int(height), p.rows)
			emit.Unequal.Jump(next)
		}
		emit.Return()
	})
}

func (p panel) tile(height, vectors int, masked bool) {
	emit.Comment(fmt.Sprintf("%d rows by %d vectors", height, vectors))
	sum := func(row, v int) emit.Register { return p.V(firstSum(p.Set) + row*vectors + v) }
	for i := range height * vectors {
		emit.Zero(sum(0, i))
	}
	a, b, depth := newRowWalk(p.Set, p.a, p.aRowStride, height), emit.Argument("b"), emit.Argument("depth")
	loopWriter(p.Set, height == simd.TileRows)(func(extra func()) {
		loop, weight := emit.Here("depth"), p.V(1)
		extra()
		for v := range vectors {
			p.Load(emit.At(b, v*p.Bytes()), p.V(2+v), masked && v == vectors-1)
		}
		for row := range height {
			emit.LoadFactor(a.at(row), weight)
			for v := range vectors {
				emit.MulAddFactor(p.V(2+v), weight, sum(row, v))
			}
		}
		a.advance(p.aDepthStride)
		emit.Increase(p.bStride, b)
		emit.Decrease(emit.Int(1), depth)
		emit.Unequal.Jump(loop)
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
	s.Function("packPanel", "dst, b *float64, depth, bStride int", "")
	dst, b, depth, stride := emit.Argument("dst"), emit.Argument("b"), emit.Argument("depth"), emit.Stride("bStride")
	loop, bytes := emit.Here("depth"), pathOf(s).PanelCols()*emit.FloatBytes
	for offset := 0; offset < bytes; offset += s.Bytes() {
		emit.Store(emit.Load(emit.At(b, offset), s.V(1)), emit.At(dst, offset))
	}
	emit.Increase(stride, b)
	emit.Increase(emit.Int(bytes), dst)
	emit.Decrease(emit.Int(1), depth)
	emit.Unequal.Jump(loop)
	emit.Return()
}
