package main

import (
	"github.com/filterscope/filterscope/internal/linalg/simd"
	"github.com/filterscope/filterscope/internal/linalg/simd/emit"
)

// mulRow is mulPanel for one row of A and from 4 to simd.RowCols columns, with the
// same rounding. It is wide so that enough sums are under way at once. The last
// vector may overlap the one before, which spares a mask.
func mulRow(s emit.Set) {
	s.Function("mulRow", "dst, a, b *float64, cols, depth, aStride, bStride int, alpha, beta float64", "")
	dst, a, b, depth := emit.Argument("dst"), emit.Argument("a"), emit.Argument("b"), emit.Argument("depth")
	aStride, bStride, cols := emit.Stride("aStride"), emit.Stride("bStride"), emit.Argument("cols")
	for vectors := 1; vectors*s.Lanes <= simd.RowCols; vectors++ {
		wider := emit.NewLabel("wider")
		emit.Compare(cols, emit.Int(vectors*s.Lanes))
		emit.Greater.Jump(wider)
		at := func(row emit.Register, v int) emit.Memory {
			if v == vectors-1 {
				return emit.Indexed(row, cols, emit.FloatBytes).Offset(-s.Bytes())
			}
			return emit.At(row, v*s.Bytes())
		}
		outputs := make([]output, vectors)
		for v := range outputs {
			outputs[v] = output{sum: s.V(firstSum(s) + v), at: at(dst, v)}
			emit.Zero(outputs[v].sum)
		}
		emit.Repeat(depth, func() {
			emit.LoadFactor(emit.At(a, 0), s.V(1))
			for v, o := range outputs {
				emit.MulAddFactor(emit.Load(at(b, v), s.V(2)), s.V(1), o.sum)
			}
			emit.Increase(aStride, a)
			emit.Increase(bStride, b)
		})
		finish(s, outputs)
		emit.Return()
		emit.Place(wider)
	}
	emit.Return()
}
