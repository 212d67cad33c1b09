package emit

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
)

// Int is an immediate operand.
func Int(n int) operand.Constant { return operand.I32(n) }

// At is the memory at a byte offset from a pointer.
func At(base Register, offset int) Memory { return Memory{Base: base, Disp: offset} }

// Indexed is the memory at base + scale·index.
func Indexed(base, index Register, scale int) Memory {
	return Memory{Base: base, Index: index, Scale: uint8(scale)}
}

func parameter(name string) gotypes.Component { return signature.Params().Lookup(name) }

// Slot is the memory that holds a scalar argument.
func Slot(name string) Memory { return must(parameter(name).Resolve()).Addr }

// Argument loads an integer or pointer argument.
func Argument(name string) Register { return Copy(Slot(name)) }

// Stride loads an argument that counts float64s, as bytes.
func Stride(name string) Register {
	stride := Argument(name)
	if arm != nil {
		arm.change(stride, "LSL $3, %s")
	} else {
		build.SHLQ(operand.U8(3), stride)
	}
	return stride
}

// Base loads the address of a slice argument's first element.
func Base(name string) Register { return Copy(must(parameter(name).Base().Resolve()).Addr) }

// Length loads the length of a slice argument.
func Length(name string) Register { return Copy(must(parameter(name).Len().Resolve()).Addr) }

// Copy returns a new integer register with a value from a register, an argument or Int.
func Copy(from operand.Op) Register {
	r := build.GP64()
	if arm != nil {
		arm.change(r, "MOVD "+integer(from)+", %s")
	} else {
		build.MOVQ(from, r)
	}
	return r
}

// Address returns a new register that points at m.
func Address(m Memory) Register {
	pointer := build.GP64()
	if arm != nil {
		arm.change(pointer, fmt.Sprintf("ADD $%d, %s, %%s", m.Disp, arm.pointer(m)))
	} else {
		build.LEAQ(m, pointer)
	}
	return pointer
}

// Multiple returns a new register that holds n·r, for n below 128.
func Multiple(n int, r Register) Register {
	if arm != nil {
		product := Copy(Int(n))
		MultiplyBy(r, product)
		return product
	}
	product := build.GP64()
	build.IMUL3Q(operand.U8(n), r, product)
	return product
}

// MultiplyBy multiplies r by a factor.
func MultiplyBy(factor, r Register) {
	integerInstruction(func(x, y operand.Op) { build.IMULQ(x, y) }, "MUL", factor, r)
}

// Increase adds to r.
func Increase(by operand.Op, r Register) { integerInstruction(build.ADDQ, "ADD", by, r) }

// Decrease subtracts from r, and compares the result with 0.
func Decrease(by operand.Op, r Register) { integerInstruction(build.SUBQ, "SUBS", by, r) }

// KeepBits clears the bits of r that the mask lacks.
func KeepBits(mask int, r Register) { integerInstruction(build.ANDQ, "AND", Int(mask), r) }

func integerInstruction(x86 func(_, _ operand.Op), mnemonic string, source operand.Op, r Register) {
	if arm != nil {
		arm.change(r, mnemonic+" "+integer(source)+", %s")
	} else {
		x86(source, r)
	}
}

// CompareFloat sets the condition Equal if a float64 argument has the bits of x.
func CompareFloat(slot Memory, x float64) {
	Compare(Copy(slot), Copy(operand.U64(math.Float64bits(x))))
}

// Compare sets the condition for the next instruction.
func Compare(r Register, with operand.Op) {
	if arm != nil {
		arm.add("CMP %s, %s", integer(with), integer(r))
	} else {
		build.CMPQ(r, with)
	}
}

// Condition is an outcome of a signed comparison.
type Condition struct {
	suffix string
	jump   func(operand.Op)
	move   func(_, _ operand.Op)
}

// The conditions.
var (
	Always  = Condition{"", build.JMP, nil}
	Equal   = Condition{"EQ", build.JEQ, build.CMOVQEQ}
	Unequal = Condition{"NE", build.JNE, build.CMOVQNE}
	Less    = Condition{"LT", build.JLT, build.CMOVQLT}
	AtMost  = Condition{"LE", build.JLE, build.CMOVQLE}
	AtLeast = Condition{"GE", build.JGE, build.CMOVQGE}
	Greater = Condition{"GT", build.JGT, build.CMOVQGT}
)

// Jump goes to a label if the condition holds.
func (c Condition) Jump(to Label) {
	if arm != nil {
		arm.add("B%s %s", c.suffix, to)
	} else {
		c.jump(to)
	}
}

// Move copies an integer if the condition holds.
func (c Condition) Move(from, to Register) {
	if arm != nil {
		arm.change(to, fmt.Sprintf("CSEL %s, %s, %s, %%s", c.suffix, integer(from), integer(to)))
	} else {
		c.move(from, to)
	}
}

// NewLabel returns a label that is unique in its kernel.
func NewLabel(name string) Label {
	labels++
	return Label(fmt.Sprintf("%s_%d", name, labels))
}

// Place puts a label at the next instruction.
func Place(label Label) {
	if arm != nil {
		arm.place(label)
	} else {
		build.Label(string(label))
	}
}

// Here places a new label.
func Here(name string) Label {
	label := NewLabel(name)
	Place(label)
	return label
}

// Repeat runs body count times, which must be at least once, and uses count up.
func Repeat(count Register, body func()) {
	loop := Here("loop")
	body()
	Decrease(Int(1), count)
	Unequal.Jump(loop)
}
