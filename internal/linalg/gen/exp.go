package main

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg/series"
	"github.com/filterscope/filterscope/internal/linalg/simd/emit"
)

// splitExp writes eˣ as 2ⁿ·(1 + p), with n the integer nearest to x/ln 2. It
// replaces x, in v(0), with p, and returns a register that holds 2ⁿ⁺ˢʰⁱᶠᵗ. It leaves v(4) alone.
func splitExp(v func(int) emit.Register, shift float64) (power emit.Register) {
	const (
		ln2High = float64(math.Ln2)
		ln2Low  = 2.3190468138462996e-17 // ln 2 − ln2High
	)
	x, scratch, power, n := v(0), v(1), v(2), v(3)
	// Adding this rounds to an integer, and leaves the biased exponent in the low bits.
	rounder := 0x1.8p52 + 1023 + shift
	emit.Constant(rounder, n)
	emit.Move(n, power)
	emit.MulAdd(x, emit.Constant(math.Log2E, scratch), power)
	emit.Sub(power, n, n)
	emit.ShiftLeft(power, 52, power)
	emit.MulSub(n, emit.Constant(ln2High, scratch), x)
	emit.MulSub(n, emit.Constant(ln2Low, scratch), x)
	quotient := n
	emit.Polynomial(series.Expm1[:], x, scratch, quotient)
	emit.Mul(x, quotient, x)
	return power
}

// In these, NaN passes the clamps.
func transcendentals(s emit.Set) {
	vectorFunction(s, "exp", "dst, x []float64", "")
	heavy(s, []string{"x"}, func(v func(int) emit.Register) {
		x, scratch, kept := v(0), v(1), v(4)
		const overflow = 710
		emit.NotBelow(x, emit.Constant(series.ExpUnderflow, scratch), kept)
		emit.Max(scratch, x, x)
		emit.Min(emit.Constant(overflow, scratch), x, x)
		half := splitExp(v, -1) // 2ⁿ itself may overflow where eˣ does not
		emit.MulAdd(half, x, half)
		emit.Add(half, half, x)
		emit.And(x, kept, x)
	})

	// tanh |x| = t/(t + 2) with t = exp(2|x|) − 1, which stays accurate near 0.
	vectorFunction(s, "tanh", "dst, x []float64", "")
	heavy(s, []string{"x"}, func(v func(int) emit.Register) {
		x, scratch, kept := v(0), v(1), v(4)
		const saturated = 20
		emit.And(x, emit.Bits(1<<63, scratch), kept)
		emit.Xor(x, kept, x)
		emit.Min(emit.Constant(saturated, scratch), x, x)
		emit.Add(x, x, x)
		power := splitExp(v, 0)
		emit.Sub(power, emit.Constant(1, scratch), scratch)
		emit.MulAdd(power, x, scratch)
		emit.Add(scratch, emit.Constant(2, x), x)
		emit.Div(scratch, x, x)
		emit.Or(x, kept, x)
	})
}
