package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/filterscope/filterscope/internal/linalg/series"
	"github.com/filterscope/filterscope/internal/linalg/simd/emit"
)

// splitExp writes eˣ as 2ⁿ·(1 + p), with n the integer nearest to x/ln 2. It
// replaces x with p, and returns a register that holds 2ⁿ⁺ˢʰⁱᶠᵗ.
func splitExp(s emit.Set, x reg.Register, shift float64) (power reg.Register) {
	const (
		ln2High = float64(math.Ln2)
		ln2Low  = 2.3190468138462996e-17 // ln 2 − ln2High
	)
	scratch, power, n, quotient := s.V(2), s.V(3), s.V(4), s.V(5)
	// Adding this rounds to an integer, and leaves the biased exponent in the low bits.
	rounder := 0x1.8p52 + 1023 + shift
	emit.Constant(rounder, n)
	emit.Constant(math.Log2E, power)
	build.VFMADD213PD(n, x, power)
	build.VSUBPD(n, power, n)
	build.VPSLLQ(operand.U8(52), power, power)
	build.VFNMADD231PD(emit.Constant(ln2High, scratch), n, x)
	build.VFNMADD231PD(emit.Constant(ln2Low, scratch), n, x)
	emit.Polynomial(series.Expm1[:], x, scratch, quotient)
	build.VMULPD(quotient, x, x)
	return power
}

// VMINPD and VMAXPD give their first operand if it is NaN, so NaN passes the clamps.
func transcendentals(s emit.Set) {
	x, scratch, kept := s.V(1), s.V(2), s.V(6)

	vectorFunction(s, "exp", "dst, x []float64", "")
	heavy(s, []string{"x"}, func() {
		const overflow, notLess = 710, operand.U8(0x15)
		emit.Constant(series.ExpUnderflow, scratch)
		if s == emit.AVX512 {
			build.VCMPPD(notLess, scratch, x, reg.K2)
			build.VPMOVM2Q(reg.K2, kept)
		} else {
			build.VCMPPD(notLess, scratch, x, kept)
		}
		build.VMAXPD(x, scratch, x)
		build.VMINPD(x, emit.Constant(overflow, scratch), x)
		half := splitExp(s, x, -1) // 2ⁿ itself may overflow where eˣ does not
		build.VFMADD213PD(half, half, x)
		build.VADDPD(x, x, x)
		build.VANDPD(kept, x, x)
	})

	// tanh |x| = t/(t + 2) with t = exp(2|x|) − 1, which stays accurate near 0.
	vectorFunction(s, "tanh", "dst, x []float64", "")
	heavy(s, []string{"x"}, func() {
		const saturated = 20
		build.VANDPD(emit.Bits(1<<63, scratch), x, kept)
		build.VXORPD(kept, x, x)
		build.VMINPD(x, emit.Constant(saturated, scratch), x)
		build.VADDPD(x, x, x)
		power := splitExp(s, x, 0)
		build.VSUBPD(emit.Constant(1, scratch), power, scratch)
		build.VFMADD213PD(scratch, power, x)
		build.VADDPD(emit.Constant(2, scratch), x, scratch)
		build.VDIVPD(scratch, x, x)
		build.VORPD(kept, x, x)
	})
}
