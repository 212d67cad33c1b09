// Command gen writes the vector kernels of package random. They follow
// normalBlocksPortable, which explains the steps.
package main

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg/series"
	"github.com/filterscope/filterscope/internal/linalg/simd/emit"
)

const (
	laneCount = 8
	laneBytes = laneCount * emit.FloatBytes
	signBit   = 1 << 63
)

func main() {
	for _, set := range emit.Sets {
		normalBlocks(set)
	}
	emit.Generate("random")
}

// generator is the work on as many lanes as a vector holds, in eight registers of its own.
type generator struct {
	first, lanes int
	scratch      emit.Register
}

func (g generator) V(i int) emit.Register { return emit.Vector(g.first+i, g.lanes) }

// normalBlocks goes over dst three times: it fills it with random words, turns half
// of them into squared radii, and then turns each pair into normals. Short passes overlap
// better than one long chain.
func normalBlocks(s emit.Set) {
	s.Function("normalBlocks", "state *[4][8]uint64, dst *float64, blocks int", "")
	each := func(body func(g generator, offset int)) {
		emit.Interleave(laneCount/s.Lanes, func(i int) { body(generator{8 * i, s.Lanes, s.V(8*i + 7)}, i*s.Bytes()) })
	}
	pass := func(body func(g generator, first, second emit.Memory)) {
		dst := emit.Argument("dst")
		emit.Repeat(emit.Argument("blocks"), func() {
			each(func(g generator, offset int) { body(g, emit.At(dst, offset), emit.At(dst, laneBytes+offset)) })
			emit.Increase(emit.Int(2*laneBytes), dst)
		})
	}
	state := emit.Argument("state")
	each(func(g generator, offset int) {
		for word := range 4 {
			emit.Load(emit.At(state, word*laneBytes+offset), g.V(word))
		}
	})
	pass(func(g generator, first, second emit.Memory) {
		for _, to := range []emit.Memory{first, second} {
			g.next(g.V(4))
			emit.Store(g.V(4), to)
		}
	})
	each(func(g generator, offset int) {
		for word := range 4 {
			emit.Store(g.V(word), emit.At(state, word*laneBytes+offset))
		}
	})
	pass(func(g generator, first, _ emit.Memory) {
		g.toNegativeLog(emit.Load(first, g.V(0)))
		emit.Store(g.V(0), first)
	})
	pass(func(g generator, first, second emit.Memory) {
		radius, angleWord, x, y, sign := emit.Load(first, g.V(0)), emit.Load(second, g.V(1)), g.V(2), g.V(3), g.V(4)
		emit.Sqrt(radius)
		g.direction(angleWord, x, y)
		for i, to := range []emit.Memory{first, second} {
			v := g.V(2 + i)
			emit.Mul(v, radius, v)
			emit.ShiftLeft(angleWord, 63-i, sign)
			if i > 0 {
				emit.And(sign, emit.Bits(signBit, g.scratch), sign)
			}
			emit.Xor(v, sign, v)
			emit.Store(v, to)
		}
	})
	emit.Return()
}

// next is one step of xoshiro256++.
func (g generator) next(word emit.Register) {
	a, b, c, d := g.V(0), g.V(1), g.V(2), g.V(3)
	emit.AddBits(d, a, word)
	emit.RotateLeft(23, g.scratch, word)
	emit.AddBits(word, a, word)
	emit.ShiftLeft(b, 17, g.scratch)
	emit.Xor(c, a, c)
	emit.Xor(d, b, d)
	emit.Xor(b, c, b)
	emit.Xor(a, d, a)
	emit.Xor(c, g.scratch, c)
	emit.RotateLeft(45, g.scratch, d)
}

// uniform stores a number from [1, 2), less the given amount, in dst.
func (g generator) uniform(word emit.Register, less float64, dst emit.Register) {
	emit.ShiftRight(word, 12, dst)
	emit.Or(dst, emit.Constant(1, g.scratch), dst)
	emit.Sub(dst, emit.Constant(less, g.scratch), dst)
}

// toNegativeLog replaces a random word with −ln u.
func (g generator) toNegativeLog(v emit.Register) {
	exponent, square, sum := g.V(4), g.V(5), g.V(6)
	sqrtHalf := math.Float64bits(math.Sqrt2 / 2)
	g.uniform(v, 1-0x1p-53, v)
	emit.AddBits(v, emit.Bits(math.Float64bits(1)-sqrtHalf, g.scratch), v)
	// Under the exponent of 2⁵², a small integer reads as 2⁵² plus itself.
	emit.ShiftRight(v, 52, exponent)
	emit.Or(exponent, emit.Constant(0x1p52, g.scratch), exponent)
	emit.Sub(exponent, emit.Constant(0x1p52+1023, g.scratch), exponent)
	emit.And(v, emit.Bits(1<<52-1, g.scratch), v)
	emit.AddBits(v, emit.Bits(sqrtHalf, g.scratch), v)

	emit.Add(emit.Constant(1, g.scratch), v, sum)
	emit.Sub(g.scratch, v, v)
	emit.Div(v, sum, v)
	emit.Mul(v, v, square)
	emit.Polynomial(series.Atanh[:], square, g.scratch, sum)
	emit.Add(v, v, v)
	emit.Mul(v, sum, v)
	emit.MulSub(exponent, emit.Constant(math.Ln2, g.scratch), v)
}

// direction stores cos φ + sin φ in x, and cos φ − sin φ in y.
func (g generator) direction(word, x, y emit.Register) {
	angle, square, sinc := g.V(4), g.V(5), g.V(6)
	g.uniform(word, 1.5, angle)
	emit.Mul(angle, emit.Constant(math.Pi/2, g.scratch), angle)
	emit.Mul(angle, angle, square)
	emit.Polynomial(series.Sin[:], square, g.scratch, sinc)
	emit.Polynomial(series.Cos[:], square, g.scratch, x)
	emit.Move(x, y)
	emit.MulAdd(sinc, angle, x)
	emit.MulSub(sinc, angle, y)
}
