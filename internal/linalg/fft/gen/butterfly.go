package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"

	"github.com/filterscope/filterscope/internal/linalg/simd/emit"
)

// Both butterflies write w as cos·(1 − i·tan), which takes three fused
// multiply-adds a component, and a quarter turn only swaps the components.

// halfCells keeps a Cell's real and imaginary halves in a register each.
var halfCells = cellLayout{
	registers: 16, perCell: 2,
	begin: func(*codelet) {},
	butterfly: func(c *codelet, a, b value, angle int) (sum, difference value) {
		re, im := b[0], b[1]
		var cos emit.Register
		if rest := angle % quarterTurn; rest != 0 {
			tan := c.tangent(rest)
			re = c.take()
			emit.Move(b[0], re)
			emit.MulAdd(im, tan, re)
			emit.MulSub(b[0], tan, im)
			c.release(tan, b[0])
			cos = c.cosine(rest)
			defer c.release(cos)
		}
		sum, difference = make(value, 2), make(value, 2)
		if angle < quarterTurn {
			sum[0], difference[0] = c.plusMinus(a[0], re, cos)
			sum[1], difference[1] = c.plusMinus(a[1], im, cos)
		} else {
			sum[0], difference[0] = c.plusMinus(a[0], im, cos)
			difference[1], sum[1] = c.plusMinus(a[1], re, cos)
		}
		return sum, difference
	},
}

// wholeCells, for AVX-512, keeps a whole Cell in one register.
var wholeCells = cellLayout{
	registers: 32, perCell: 1,
	begin: func(c *codelet) {
		c.signs = c.take()
		plus, minus := math.Float64bits(1), math.Float64bits(-1)
		emit.Load(emit.Table("signs", plus, plus, plus, plus, minus, minus, minus, minus), c.signs)
	},
	butterfly: func(c *codelet, a, b value, angle int) (sum, difference value) {
		term := b[0]
		var factor emit.Register
		switch rest := angle % quarterTurn; {
		case rest != 0:
			turned, tan := c.swapHalves(term), c.tangent(rest)
			emit.Mul(turned, c.signs, turned) // −i·b
			if angle < quarterTurn {
				emit.MulAdd(turned, tan, term)
			} else {
				build.VFNMADD213PD(turned, tan, term)
			}
			c.release(turned, tan)
			factor = c.cosine(rest)
			defer c.release(factor)
		case angle == quarterTurn:
			term, factor = c.swapHalves(b[0]), c.signs
			c.release(b[0])
		}
		plus, minus := c.plusMinus(a[0], term, factor)
		return value{plus}, value{minus}
	},
}

func (c *codelet) swapHalves(x emit.Register) emit.Register {
	swapped := c.take()
	build.VSHUFF64X2(operand.U8(0b01_00_11_10), x, x, swapped)
	return swapped
}

// plusMinus consumes x and y and gives x ± factor·y. A nil factor is one.
func (c *codelet) plusMinus(x, y, factor emit.Register) (plus, minus emit.Register) {
	if factor != nil && c.two != nil { // in place, as x − factor·y and 2x less that
		build.VFNMADD213PD(x, factor, y)
		build.VFMSUB213PD(y, c.two, x)
		return x, y
	}
	minus = c.take()
	if factor == nil {
		emit.Sub(x, y, minus)
		emit.Add(x, y, x)
	} else {
		emit.Move(x, minus)
		emit.MulSub(y, factor, minus)
		emit.MulAdd(y, factor, x)
	}
	c.release(y)
	return x, minus
}
