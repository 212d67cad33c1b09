// Command gen writes the AVX2 and AVX-512 kernels of package random. They follow
// normalBlocksPortable, which explains the steps.
package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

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
	emit.Generate()
}

// generator keeps the four words of its lanes' state in registers 0 to 3.
type generator struct {
	emit.Set
	scratch reg.Register
}

// normalBlocks takes as many lanes as a vector holds through all the blocks, and then the next.
func normalBlocks(g generator) {
	g.Function("normalBlocks", "func(state *[4][8]uint64, dst *float64, blocks int)")
	state := emit.Argument("state")
	for offset := 0; offset < laneBytes; offset += g.Bytes() {
		for word := range 4 {
			build.VMOVUPD(emit.At(state, word*laneBytes+offset), g.V(word))
		}
		dst, blocks := emit.Argument("dst"), emit.Argument("blocks")
		radius, angleWord, x, y := g.V(5), g.V(6), g.V(7), g.V(8)
		loop := emit.Here("block")
		g.next(radius)
		g.next(angleWord)
		g.toRadius(radius)
		g.direction(angleWord, x, y)
		for i, v := range []reg.Register{x, y} {
			build.VMULPD(radius, v, v)
			build.VPSLLQ(operand.U8(63-i), angleWord, g.V(9))
			build.VANDPD(emit.Bits(signBit, g.scratch), g.V(9), g.V(9))
			build.VXORPD(g.V(9), v, v)
			build.VMOVUPD(v, emit.At(dst, i*laneBytes+offset))
		}
		build.ADDQ(emit.Int(2*laneBytes), dst)
		build.DECQ(blocks)
		build.JNZ(loop)
		for word := range 4 {
			build.VMOVUPD(g.V(word), emit.At(state, word*laneBytes+offset))
		}
	}
	emit.Return()
}

func (g generator) rotate(bits int, v reg.Register) {
	if g.Set == emit.AVX512 {
		build.VPROLQ(operand.U8(bits), v, v)
		return
	}
	build.VPSRLQ(operand.U8(64-bits), v, g.scratch)
	build.VPSLLQ(operand.U8(bits), v, v)
	build.VORPD(g.scratch, v, v)
}

// next is one step of xoshiro256++.
func (g generator) next(word reg.Register) {
	a, b, c, d := g.V(0), g.V(1), g.V(2), g.V(3)
	build.VPADDQ(a, d, word)
	g.rotate(23, word)
	build.VPADDQ(a, word, word)
	build.VPSLLQ(operand.U8(17), b, g.scratch)
	build.VXORPD(a, c, c)
	build.VXORPD(b, d, d)
	build.VXORPD(c, b, b)
	build.VXORPD(d, a, a)
	build.VXORPD(g.scratch, c, c)
	g.rotate(45, d)
}

// uniform stores a number from [1, 2), less the given amount, in dst.
func (g generator) uniform(word reg.Register, less float64, dst reg.Register) {
	build.VPSRLQ(operand.U8(12), word, dst)
	build.VORPD(emit.Constant(1, g.scratch), dst, dst)
	build.VSUBPD(emit.Constant(less, g.scratch), dst, dst)
}

// toRadius replaces a random word with √(−ln u).
func (g generator) toRadius(v reg.Register) {
	exponent, square, sum := g.V(9), g.V(10), g.V(11)
	sqrtHalf := math.Float64bits(math.Sqrt2 / 2)
	g.uniform(v, 1-0x1p-53, v)
	build.VPADDQ(emit.Bits(math.Float64bits(1)-sqrtHalf, g.scratch), v, v)
	// Under the exponent of 2⁵², a small integer reads as 2⁵² plus itself.
	build.VPSRLQ(operand.U8(52), v, exponent)
	build.VORPD(emit.Constant(0x1p52, g.scratch), exponent, exponent)
	build.VSUBPD(emit.Constant(0x1p52+1023, g.scratch), exponent, exponent)
	build.VANDPD(emit.Bits(1<<52-1, g.scratch), v, v)
	build.VPADDQ(emit.Bits(sqrtHalf, g.scratch), v, v)

	build.VADDPD(v, emit.Constant(1, g.scratch), sum)
	build.VSUBPD(v, g.scratch, v)
	build.VDIVPD(sum, v, v)
	build.VMULPD(v, v, square)
	emit.Polynomial(series.Atanh[:], square, g.scratch, sum)
	build.VADDPD(v, v, v)
	build.VMULPD(sum, v, v)
	build.VFNMADD231PD(emit.Constant(math.Ln2, g.scratch), exponent, v)
	build.VSQRTPD(v, v)
}

// direction stores cos φ + sin φ in x, and cos φ − sin φ in y.
func (g generator) direction(word, x, y reg.Register) {
	angle, square, sinc := g.V(9), g.V(10), g.V(11)
	g.uniform(word, 1.5, angle)
	build.VMULPD(emit.Constant(math.Pi/2, g.scratch), angle, angle)
	build.VMULPD(angle, angle, square)
	emit.Polynomial(series.Sin[:], square, g.scratch, sinc)
	emit.Polynomial(series.Cos[:], square, g.scratch, x)
	build.VMOVAPD(x, y)
	build.VFMADD231PD(angle, sinc, x)
	build.VFNMADD231PD(angle, sinc, y)
}
