package emit

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Operation combines x and y, lane by lane, into dst.
type Operation func(x, y, dst Register)

// operation pairs two instructions. A NEON one that Go's assembler lacks has an
// opcode, and goes in as a word.
func operation(x86 func(...operand.Op), neon neonInstruction) Operation {
	return func(x, y, dst Register) {
		defer passTurn()
		if arm == nil {
			x86(y, x, dst)
			return
		}
		for half := range halves(dst) {
			neon.write(halfOf(dst, half), halfOf(x, half), halfOf(y, half))
		}
	}
}

// The operations. The names of those on bits say so, or are logical.
var (
	Add = operation(build.VADDPD, neonInstruction{"fadd", 0x4e60d400})
	Sub = operation(build.VSUBPD, neonInstruction{"fsub", 0x4ee0d400})
	Mul = operation(build.VMULPD, neonInstruction{"fmul", 0x6e60dc00})
	Div = operation(build.VDIVPD, neonInstruction{"fdiv", 0x6e60fc00})

	// MulAdd adds x·y to dst, and MulSub takes it off, with one rounding.
	MulAdd = operation(build.VFMADD231PD, neonInstruction{name: "VFMLA.D2"})
	MulSub = operation(build.VFNMADD231PD, neonInstruction{name: "VFMLS.D2"})

	// Max and Min give NaN if y is NaN, and MaxOfNumbers gives y if x is NaN.
	Max          = operation(build.VMAXPD, neonInstruction{"fmax", 0x4e60f400})
	Min          = operation(build.VMINPD, neonInstruction{"fmin", 0x4ee0f400})
	MaxOfNumbers = operation(build.VMAXPD, neonInstruction{"fmaxnm", 0x4e60c400})

	AddBits = operation(build.VPADDQ, neonInstruction{name: "VADD.D2"})
	And     = operation(build.VANDPD, neonInstruction{name: "VAND.B16"})
	Or      = operation(build.VORPD, neonInstruction{name: "VORR.B16"})
	Xor     = operation(build.VXORPD, neonInstruction{name: "VEOR.B16"})

	// EvenLanes gives x₀, y₀, x₂, y₂, …, and OddLanes x₁, y₁, x₃, y₃, ….
	EvenLanes = operation(build.VUNPCKLPD, neonInstruction{name: "VZIP1.D2"})
	OddLanes  = operation(build.VUNPCKHPD, neonInstruction{name: "VZIP2.D2"})
)

// Zero clears v.
func Zero(v Register) {
	if arm == nil {
		Xor(v, v, v)
		return
	}
	for half := range halves(v) {
		arm.add("VMOVI $0, V%d.B16", halfOf(v, half))
	}
}

// Move copies x to dst.
func Move(x, dst Register) {
	if arm == nil {
		build.VMOVAPD(x, dst)
		return
	}
	for half := range halves(dst) {
		arm.move(halfOf(x, half), halfOf(dst, half))
	}
}

// Sqrt replaces v with its square root.
func Sqrt(v Register) {
	if arm == nil {
		build.VSQRTPD(v, v)
		return
	}
	arm.inPlace(neonInstruction{"fsqrt", 0x6ee1f800}, v)
}

// MulLess replaces dst with x·y − dst, with one rounding.
func MulLess(x, y, dst Register) {
	if arm == nil {
		build.VFMSUB231PD(y, x, dst)
		return
	}
	arm.inPlace(neonInstruction{"fneg", 0x6ee0f800}, dst)
	MulAdd(x, y, dst)
}

// These take a y from LoadFactor.
var (
	MulFactor    = withFactor(Mul, neonInstruction{"fmul", 0x4fc09000})
	MulAddFactor = withFactor(MulAdd, neonInstruction{"fmla", 0x4fc01000})
	MulSubFactor = withFactor(MulSub, neonInstruction{"fmls", 0x4fc05000})
)

func withFactor(x86 Operation, neon neonInstruction) Operation {
	return func(x, factor, dst Register) {
		if arm == nil {
			x86(factor, x, dst)
			return
		}
		for half := range halves(dst) {
			d, n, m := halfOf(dst, half), halfOf(x, half), halfOf(factor, 0)
			arm.add("WORD $%#08x // %s v%d.2d, v%d.2d, v%d.d[0]", neon.opcode|m<<16|n<<5|d, neon.name, d, n, m)
		}
	}
}

// ShiftLeft shifts the bits of each lane of x into dst.
func ShiftLeft(x Register, bits int, dst Register) { shift(build.VPSLLQ, "VSHL", x, bits, dst) }

// ShiftRight fills with zeros.
func ShiftRight(x Register, bits int, dst Register) { shift(build.VPSRLQ, "VUSHR", x, bits, dst) }

func shift(x86 func(...operand.Op), mnemonic string, x Register, bits int, dst Register) {
	if arm == nil {
		x86(operand.U8(bits), x, dst)
		return
	}
	for half := range halves(dst) {
		arm.add("%s $%d, V%d.D2, V%d.D2", mnemonic, bits, halfOf(x, half), halfOf(dst, half))
	}
}

// RotateLeft rotates the bits of each lane of v.
func RotateLeft(bits int, scratch, v Register) {
	if current == AVX512 {
		build.VPROLQ(operand.U8(bits), v, v)
		return
	}
	ShiftRight(v, 64-bits, scratch)
	ShiftLeft(v, bits, v)
	Or(v, scratch, v)
}

// NotBelow sets all the bits of dst's lanes where x is NaN or at least the limit, and clears the others.
func NotBelow(x, limit, dst Register) {
	const notLess = operand.U8(0x15)
	switch current {
	case AVX512:
		build.VCMPPD(notLess, limit, x, reg.K2)
		build.VPMOVM2Q(reg.K2, dst)
	case AVX2:
		build.VCMPPD(notLess, limit, x, dst)
	default:
		operation(nil, neonInstruction{"fcmgt", 0x6ee0e400})(limit, x, dst)
		for half := range halves(dst) {
			v := halfOf(dst, half)
			arm.add("WORD $%#08x // mvn v%d.16b, v%d.16b", 0x6e205800|v<<5|v, v, v)
		}
	}
}

// UpperHalf moves lanes [lanes, 2·lanes) of v to the first lanes of dst.
func UpperHalf(v Register, lanes int, dst Register) {
	whole, half := Vector(number(v), 2*lanes), Vector(number(dst), lanes)
	switch {
	case lanes == 1:
		OddLanes(whole, whole, half)
	case arm != nil:
		arm.move(halfOf(v, 1), halfOf(dst, 0))
	case lanes == 2:
		build.VEXTRACTF128(operand.U8(1), whole, half)
	default:
		build.VEXTRACTF64X4(operand.U8(1), whole, half)
	}
}

// AddHalves gives x₀+x₂, x₁+x₃, y₀+y₂, y₁+y₃ in a third register. It overwrites x.
func AddHalves(x, y, dst Register) {
	if arm != nil {
		for half, v := range []Register{x, y} {
			neonInstruction{"fadd", 0x4e60d400}.write(halfOf(dst, half), halfOf(v, 0), halfOf(v, 1))
		}
		return
	}
	build.VPERM2F128(operand.U8(0x21), y, x, dst)
	build.VBLENDPD(operand.U8(0b1100), y, x, x)
	Add(x, dst, dst)
}

// Polynomial evaluates coefficients, lowest power first, at x by Horner's rule.
// The partial sums alternate between scratch and dst.
func Polynomial(coefficients []float64, x, scratch, dst Register) {
	sums, last := [2]Register{dst, scratch}, len(coefficients)-1
	Constant(coefficients[last], sums[last%2])
	for i := last - 1; i >= 0; i-- {
		MulAdd(x, sums[(i+1)%2], Constant(coefficients[i], sums[i%2]))
	}
}
