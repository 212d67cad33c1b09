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
		normalBlocks(generator{set, set.V(4)})
	}
	emit.Generate("random")
}

// generator keeps the four words of its lanes' state in registers 0 to 3.
type generator struct {
	emit.Set
	scratch emit.Register
}

// normalBlocks takes as many lanes as a vector holds through all the blocks, and then the next.
func normalBlocks(g generator) {
	g.Function("normalBlocks", "state *[4][8]uint64, dst *float64, blocks int", "")
	state := emit.Argument("state")
	for offset := 0; offset < laneBytes; offset += g.Bytes() {
		for word := range 4 {
			emit.Load(emit.At(state, word*laneBytes+offset), g.V(word))
		}
		dst, blocks := emit.Argument("dst"), emit.Argument("blocks")
		radius, angleWord, x, y := g.V(5), g.V(6), g.V(7), g.V(8)
		loop := emit.Here("block")
		g.next(radius)
		g.next(angleWord)
		g.toRadius(radius)
		g.direction(angleWord, x, y)
		for i, v := range []emit.Register{x, y} {
			emit.Mul(v, radius, v)
			emit.ShiftLeft(angleWord, 63-i, g.V(9))
			emit.And(g.V(9), emit.Bits(signBit, g.scratch), g.V(9))
			emit.Xor(v, g.V(9), v)
			emit.Store(v, emit.At(dst, i*laneBytes+offset))
		}
		emit.Increase(emit.Int(2*laneBytes), dst)
		emit.Decrease(emit.Int(1), blocks)
		emit.Unequal.Jump(loop)
		for word := range 4 {
			emit.Store(g.V(word), emit.At(state, word*laneBytes+offset))
		}
	}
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

// toRadius replaces a random word with √(−ln u).
func (g generator) toRadius(v emit.Register) {
	exponent, square, sum := g.V(9), g.V(10), g.V(11)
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
	emit.Sqrt(v)
}

// direction stores cos φ + sin φ in x, and cos φ − sin φ in y.
func (g generator) direction(word, x, y emit.Register) {
	angle, square, sinc := g.V(9), g.V(10), g.V(11)
	g.uniform(word, 1.5, angle)
	emit.Mul(angle, emit.Constant(math.Pi/2, g.scratch), angle)
	emit.Mul(angle, angle, square)
	emit.Polynomial(series.Sin[:], square, g.scratch, sinc)
	emit.Polynomial(series.Cos[:], square, g.scratch, x)
	emit.Move(x, y)
	emit.MulAdd(sinc, angle, x)
	emit.MulSub(sinc, angle, y)
}
