package main

import (
	"github.com/filterscope/filterscope/internal/linalg/simd"
	"github.com/filterscope/filterscope/internal/linalg/simd/emit"
)

// eachRow runs body for each of "rows" rows. It hands over a pointer into each
// named array, which moves on by the argument NAMEStride.
func eachRow(arrays []string, body func(pointers []emit.Register)) {
	var pointers, strides []emit.Register
	for _, name := range arrays {
		pointers, strides = append(pointers, emit.Argument(name)), append(strides, emit.Stride(name+"Stride"))
	}
	emit.Repeat(emit.Argument("rows"), func() {
		body(pointers)
		for i, pointer := range pointers {
			emit.Increase(strides[i], pointer)
		}
	})
	emit.Return()
}

// alongRow walks through "cols" elements.
func alongRow(rows ...emit.Register) walk {
	return walk{slices: rows, left: emit.Argument("cols"), offset: emit.Copy(emit.Int(0))}
}

// matrixArithmetic writes elementwise kernels that take many short rows in one call.
func matrixArithmetic(s emit.Set) {
	first, second, alpha, beta, scale, shift := s.V(1), s.V(2), s.V(8), s.V(9), s.V(10), s.V(11)

	// Row i of dst becomes alpha·scales[i]·x + beta·shifts[i].
	s.Function("affineRows", "dst, x, scales, shifts *float64, rows, cols, dstStride, xStride, scalesStride, shiftsStride int, alpha, beta float64", "")
	scalar("alpha", alpha)
	scalar("beta", beta)
	eachRow([]string{"dst", "x", "scales", "shifts"}, func(p []emit.Register) {
		emit.Mul(emit.Broadcast(emit.At(p[2], 0), scale), alpha, scale)
		emit.Mul(emit.Broadcast(emit.At(p[3], 0), shift), beta, shift)
		alongRow(p[0], p[1]).transform(s, 1, func() []emit.Register {
			emit.Move(shift, second)
			emit.MulAdd(scale, first, second)
			return []emit.Register{second}
		})
	})

	// update replaces dst, which arrives in the first register, with x in the second.
	const parameters = "dst, x *float64, rows, cols, dstStride, xStride int"
	update := func(body func()) {
		eachRow([]string{"dst", "x"}, func(p []emit.Register) {
			alongRow(p[0], p[0], p[1]).transform(s, 1, func() []emit.Register {
				body()
				return []emit.Register{first}
			})
		})
	}
	s.Function("timesRows", parameters, "")
	update(func() { emit.Mul(first, second, first) })

	s.Function("addSquaredRows", parameters, "")
	update(func() { emit.MulAdd(second, second, first) })

	s.Function("axpyRows", parameters+", alpha float64", "")
	scalar("alpha", alpha)
	update(func() { emit.MulAdd(alpha, second, first) })
}

func rowMeans(s emit.Set) {
	s.Function("rowMeans", "dst, x *float64, rows, cols, xStride int, count float64", "")
	const firstTotal = 8
	dst, count := emit.Argument("dst"), s.V(2)
	scalar("count", count)
	eachRow([]string{"x"}, func(p []emit.Register) {
		totals := []emit.Register{s.V(firstTotal), s.V(firstTotal + 1)}
		emit.Zero(totals[0])
		emit.Zero(totals[1])
		w := alongRow(p[0])
		add := func(u int) { emit.Add(totals[u], emit.Load(w.at(0, u*s.Bytes()), s.V(1)), totals[u]) }
		w.by(2*s.Lanes, func() {
			add(0)
			add(1)
		})
		w.by(s.Lanes, func() { add(0) })
		emit.Add(totals[0], totals[1], totals[0])
		mergeLanes(s, firstTotal, emit.Add)
		total, element := emit.Vector(firstTotal, 1), emit.Vector(1, 1)
		w.by(1, func() {
			emit.LoadLanes(w.at(0, 0), element, 1)
			emit.Add(total, element, total)
		})
		emit.Div(total, emit.Vector(2, 1), total)
		emit.StoreLanes(total, emit.At(dst, 0), 1)
		emit.Increase(emit.Int(emit.FloatBytes), dst)
	})
}

// substitute writes substituteDown, or with a direction of −1 substituteUp, whose
// pointers start at the last row and whose strides are negative.
func substitute(s emit.Set, name string, direction int) {
	s.Function(name, "b, transposed, reciprocals *float64, rows, cols, bStride, stride int", "")
	reciprocals, bStride, stride := emit.Argument("reciprocals"), emit.Stride("bStride"), emit.Stride("stride")
	factor, x := s.V(0), func(row int) emit.Register { return s.V(1 + row) }
	cases(emit.Argument("rows"), simd.SolvedRows, func(height int) {
		w := alongRow(emit.Argument("b"))
		w.narrowing(s, 1, func(lanes, _ int) {
			from, to, weights := emit.Address(w.at(0, 0)), emit.Address(w.at(0, 0)), emit.Argument("transposed")
			for row := range height {
				emit.LoadLanes(emit.At(from, 0), x(row), lanes)
				emit.Increase(bStride, from)
			}
			for j := range height {
				emit.LoadFactor(emit.At(reciprocals, direction*j*emit.FloatBytes), factor)
				emit.MulFactor(x(j), factor, x(j))
				emit.StoreLanes(x(j), emit.At(to, 0), lanes)
				for i := j + 1; i < height; i++ {
					emit.LoadFactor(emit.At(weights, direction*i*emit.FloatBytes), factor)
					emit.MulSubFactor(x(j), factor, x(i))
				}
				if j+1 < height {
					emit.Increase(bStride, to)
					emit.Increase(stride, weights)
				}
			}
		})
		emit.Return()
	})
}
