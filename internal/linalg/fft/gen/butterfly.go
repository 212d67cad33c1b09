package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Both butterflies write w as cos·(1 − i·tan), which takes three fused
// multiply-adds a component, and a quarter turn only swaps the components.

// avx2 keeps a Cell's real and imaginary halves in a register each.
var avx2 = instructionSet{
	name: "AVX2", registers: vectorRegisters(16, reg.S256), perCell: 2,
	begin: func(*codelet) {},
	butterfly: func(c *codelet, a, b value, angle int) (sum, difference value) {
		re, im := b[0], b[1]
		var cos reg.Register
		if rest := angle % quarterTurn; rest != 0 {
			tan := c.tangent(rest)
			re = c.take()
			build.VMOVAPD(b[0], re)
			build.VFMADD231PD(tan, im, re)
			build.VFNMADD231PD(tan, b[0], im)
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

// avx512 keeps a whole Cell in one register.
var avx512 = instructionSet{
	name: "AVX512", registers: vectorRegisters(32, reg.S512), perCell: 1,
	begin: func(c *codelet) {
		c.signs = c.take()
		build.VMOVUPD(signs, c.signs)
	},
	butterfly: func(c *codelet, a, b value, angle int) (sum, difference value) {
		term := b[0]
		var factor reg.Register
		switch rest := angle % quarterTurn; {
		case rest != 0:
			turned, tan := c.swapHalves(term), c.tangent(rest)
			build.VMULPD(c.signs, turned, turned) // −i·b
			if angle < quarterTurn {
				build.VFMADD231PD(tan, turned, term)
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

var signs = declareSigns()

func declareSigns() operand.Mem {
	table := build.GLOBL("signs", build.RODATA|build.NOPTR)
	for i, sign := range []operand.F64{1, 1, 1, 1, -1, -1, -1, -1} {
		build.DATA(i*floatBytes, sign)
	}
	return table
}

func vectorRegisters(count int, width reg.Spec) []reg.Register {
	registers := make([]reg.Register, count)
	for i := range registers {
		registers[i] = reg.Vector.Lookup(reg.Index(i), width)
	}
	return registers
}

func (c *codelet) swapHalves(x reg.Register) reg.Register {
	swapped := c.take()
	build.VSHUFF64X2(operand.U8(0b01_00_11_10), x, x, swapped)
	return swapped
}

// plusMinus consumes x and y and gives x ± factor·y. A nil factor is one.
func (c *codelet) plusMinus(x, y, factor reg.Register) (plus, minus reg.Register) {
	minus = c.take()
	if factor == nil {
		build.VSUBPD(y, x, minus)
		build.VADDPD(y, x, x)
	} else {
		build.VMOVAPD(x, minus)
		build.VFNMADD231PD(factor, y, minus)
		build.VFMADD231PD(factor, y, x)
	}
	c.release(y)
	return x, minus
}
