// Package emit lets one avo generator write a kernel for both AVX2 and AVX-512.
// Operands are in the Go assembler's order, with the destination last.
package emit

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// FloatBytes is the size of a float64.
const FloatBytes = 8

// Set is an instruction set.
type Set struct {
	Name  string
	Lanes int
}

// The instruction sets.
var (
	AVX2   = Set{"AVX2", 4}
	AVX512 = Set{"AVX512", 8}
	Sets   = []Set{AVX2, AVX512}
)

// Bytes is the size of a vector.
func (s Set) Bytes() int { return s.Lanes * FloatBytes }

// V returns vector register i. They are numbered by hand, because avo's allocator
// would give AVX2 code registers that only AVX-512 has. AVX2 keeps its mask in 0.
func (s Set) V(i int) reg.Register { return Vector(i, s.Lanes) }

// Vector returns the narrowest form of register i that has this many lanes.
func Vector(i, lanes int) reg.Register {
	size := map[int]reg.Spec{1: reg.S128, 2: reg.S128, 4: reg.S256, 8: reg.S512}[lanes]
	return reg.Vector.Lookup(reg.Index(i), size)
}

// Function starts a kernel, named with the set as a suffix.
func (s Set) Function(name, signature string) {
	build.TEXT(name+s.Name, build.NOSPLIT, signature)
	build.Pragma("noescape")
	labels = 0
}

// Return ends a path through a kernel.
func Return() {
	build.VZEROUPPER()
	build.RET()
}

// Generate writes the files that the command line names.
func Generate() {
	build.ConstraintExpr("amd64")
	build.Generate()
}

var labels int

// Label is a place in a kernel.
type Label = operand.LabelRef

// NewLabel returns a label that is unique in its kernel.
func NewLabel(name string) Label {
	labels++
	return Label(fmt.Sprintf("%s_%d", name, labels))
}

// Place puts a label at the next instruction.
func Place(label Label) { build.Label(string(label)) }

// Here places a new label.
func Here(name string) Label {
	label := NewLabel(name)
	Place(label)
	return label
}

// Int is an immediate operand.
func Int(n int) operand.Constant { return operand.I32(n) }

// At is the memory at a byte offset from a pointer.
func At(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

// Indexed is the memory at base + scale·index.
func Indexed(base, index reg.Register, scale int) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: uint8(scale)}
}

// Slot is the memory that holds a scalar argument.
func Slot(name string) operand.Mem {
	argument, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return argument.Addr
}

// Argument loads an integer or pointer argument.
func Argument(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// Stride loads an argument that counts float64s, as bytes.
func Stride(name string) reg.Register {
	stride := Argument(name)
	build.SHLQ(operand.U8(3), stride)
	return stride
}

// Base loads the address of a slice argument's first element.
func Base(name string) reg.Register { return build.Load(build.Param(name).Base(), build.GP64()) }

// Length loads the length of a slice argument.
func Length(name string) reg.Register { return build.Load(build.Param(name).Len(), build.GP64()) }

// Copy returns a new register with r's value.
func Copy(r reg.Register) reg.Register {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

// Address returns a new register that points at m.
func Address(m operand.Mem) reg.Register {
	pointer := build.GP64()
	build.LEAQ(m, pointer)
	return pointer
}

var tables = map[string]operand.Mem{}

func table(name string, words ...uint64) operand.Mem {
	if _, ok := tables[name]; !ok {
		tables[name] = build.GLOBL(name, build.RODATA|build.NOPTR)
		for i, word := range words {
			build.DATA(i*FloatBytes, operand.U64(word))
		}
	}
	return tables[name]
}

// Bits fills v with a bit pattern, and returns it.
func Bits(pattern uint64, v reg.Register) reg.Register {
	build.VBROADCASTSD(table(fmt.Sprintf("bits%016x", pattern), pattern), v)
	return v
}

// Constant fills v with x, and returns it.
func Constant(x float64, v reg.Register) reg.Register { return Bits(math.Float64bits(x), v) }

// Zero clears v.
func Zero(v reg.Register) { build.VXORPD(v, v, v) }

// Polynomial evaluates coefficients, lowest power first, at x by Horner's rule.
func Polynomial(coefficients []float64, x, scratch, dst reg.Register) {
	last := len(coefficients) - 1
	Constant(coefficients[last], dst)
	for i := last - 1; i >= 0; i-- {
		build.VFMADD213PD(Constant(coefficients[i], scratch), x, dst)
	}
}

// SetMask selects the first count lanes, from none to all, for masked moves.
func (s Set) SetMask(count reg.Register) {
	if s == AVX512 {
		masks := Address(table("bitMasks", 0, 1, 3, 7, 15, 31, 63, 127, 255))
		build.KMOVB(Indexed(masks, count, FloatBytes), reg.K1)
		return
	}
	const on = math.MaxUint64
	window, back := Address(table("laneMasks", on, on, on, on, 0, 0, 0, 0)), Copy(count)
	build.NEGQ(back)
	build.VMOVUPD(Indexed(window, back, FloatBytes).Offset(s.Bytes()), s.V(0))
}

// Load fills v from memory. If masked, lanes outside the mask are not read, and become 0.
func (s Set) Load(from operand.Mem, v reg.Register, masked bool) {
	switch {
	case !masked:
		build.VMOVUPD(from, v)
	case s == AVX512:
		build.VMOVUPD_Z(from, reg.K1, v)
	default:
		build.VMASKMOVPD(from, s.V(0), v)
	}
}

// Store writes v to memory. If masked, lanes outside the mask are not written.
func (s Set) Store(v reg.Register, to operand.Mem, masked bool) {
	switch {
	case !masked:
		build.VMOVUPD(v, to)
	case s == AVX512:
		build.VMOVUPD(v, reg.K1, to)
	default:
		build.VMASKMOVPD(v, s.V(0), to)
	}
}

// Pad replaces v's lanes outside the mask with those of padding.
func (s Set) Pad(padding, v reg.Register) {
	if s == AVX512 {
		build.VBLENDMPD(v, padding, reg.K1, v)
	} else {
		build.VBLENDVPD(s.V(0), v, padding, v)
	}
}
