package emit

import (
	"fmt"
	"maps"
	"math/bits"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// neonKernel collects the lines of one arm64 function. Until assignRegisters, an
// integer register stands in them as its id in braces.
type neonKernel struct {
	name          string
	argumentBytes int
	lines         []string
	constants     []uint64
	// pointers holds base + scale·index, which arm64 cannot address with an offset,
	// for as long as neither changes and no jump can land.
	pointers map[Memory]Register
}

var neonKernels []*neonKernel

// Registers that are kept out of the assignment.
const (
	maskRegister      = "R26" // the number of lanes that the mask selects
	constantsRegister = "R25" // points into the kernel's constants
)

// constantsReach is how far below constantsRegister a load of a pair reaches, in bytes.
const constantsReach = 1024

var neonMoves = map[int]string{1: "FMOVD", 2: "FMOVQ"}

func (k *neonKernel) add(format string, operands ...any) {
	k.lines = append(k.lines, "\t"+fmt.Sprintf(format, operands...))
}

// change adds an instruction that writes r, which the format's one verb stands for.
func (k *neonKernel) change(r Register, format string) {
	k.add(format, integer(r))
	maps.DeleteFunc(k.pointers, func(m Memory, _ Register) bool { return m.Base.ID() == r.ID() || m.Index.ID() == r.ID() })
}

func (k *neonKernel) place(label Label) {
	k.lines = append(k.lines, string(label)+":")
	clear(k.pointers)
}

func integer(op operand.Op) string {
	switch op := op.(type) {
	case Register:
		return fmt.Sprintf("{%d}", op.ID())
	case operand.I32:
		return fmt.Sprintf("$%d", op)
	}
	return op.Asm()
}

// pointer returns a register that holds m's address less its offset.
func (k *neonKernel) pointer(m Memory) string {
	if m.Index == nil {
		return integer(m.Base)
	}
	m.Disp = 0
	if k.pointers == nil {
		k.pointers = map[Memory]Register{}
	}
	if k.pointers[m] == nil {
		k.pointers[m] = build.GP64()
		k.add("ADD %s<<%d, %s, %s", integer(m.Index), bits.TrailingZeros8(m.Scale), integer(m.Base), integer(k.pointers[m]))
	}
	return integer(k.pointers[m])
}

func (k *neonKernel) memory(m Memory) string {
	if m.Symbol.Name != "" {
		return m.Asm()
	}
	return fmt.Sprintf("%d(%s)", m.Disp, k.pointer(m))
}

func (k *neonKernel) constant(pattern uint64, v Register) {
	if !slices.Contains(k.constants, pattern) {
		k.constants = append(k.constants, pattern)
	}
	offset := slices.Index(k.constants, pattern)*NEON.Bytes() - constantsReach
	k.add("FLDPQ %d(%s), (F%d, F%d)", offset, constantsRegister, halfOf(v, 0), halfOf(v, 1))
}

// byMask stands in for masked moves, which NEON lacks: it runs the body for the
// number of lanes that the mask selects. It leaves the condition flags alone.
func (k *neonKernel) byMask(body func(lanes int)) {
	done, odd, one, two := NewLabel("masked"), NewLabel("odd"), NewLabel("one"), NewLabel("two")
	k.add("TBNZ $0, %s, %s", maskRegister, odd)
	k.add("TBNZ $1, %s, %s", maskRegister, two)
	body(4)
	Always.Jump(done)
	Place(two)
	body(2)
	Always.Jump(done)
	Place(odd)
	k.add("TBZ $1, %s, %s", maskRegister, one)
	body(3)
	Always.Jump(done)
	Place(one)
	body(1)
	Place(done)
}

// halves is the number of NEON registers in v, and halfOf the number of one of them.
func halves(v Register) int           { return int(v.Size()) / 16 }
func halfOf(v Register, half int) int { return 2*number(v) + half }

func (k *neonKernel) move(from, to int) { k.add("VMOV V%d.B16, V%d.B16", from, to) }

// neonInstruction is "MNEMONIC.ARRANGEMENT" in Go's syntax, or Arm's mnemonic of an
// instruction on two float64s with its opcode.
type neonInstruction struct {
	name   string
	opcode int
}

// write takes Arm's d, n and m: the destination and the two sources.
func (i neonInstruction) write(d, n, m int) {
	if i.opcode != 0 {
		arm.add("WORD $%#08x // %s v%d.2d, v%d.2d, v%d.2d", i.opcode|m<<16|n<<5|d, i.name, d, n, m)
		return
	}
	mnemonic, lanes, _ := strings.Cut(i.name, ".")
	arm.add("%s V%d.%s, V%d.%s, V%d.%s", mnemonic, m, lanes, n, lanes, d, lanes)
}

func (k *neonKernel) inPlace(i neonInstruction, v Register) {
	for half := range halves(v) {
		d := halfOf(v, half)
		k.add("WORD $%#08x // %s v%d.2d, v%d.2d", i.opcode|d<<5|d, i.name, d, d)
	}
}

func neonFile() string {
	var file strings.Builder
	file.WriteString(Header + "#include \"textflag.h\"\n")
	for _, k := range neonKernels {
		file.WriteString("\n")
		table := k.name + "Constants<>"
		for i := range len(k.constants) * NEON.Lanes {
			fmt.Fprintf(&file, "DATA %s+%d(SB)/8, $%#016x\n", table, i*FloatBytes, k.constants[i/NEON.Lanes])
		}
		opening := fmt.Sprintf("TEXT ·%s(SB), NOSPLIT, $0-%d\n", k.name, k.argumentBytes)
		if len(k.constants) > 0 {
			opening = fmt.Sprintf("GLOBL %s(SB), RODATA|NOPTR, $%d\n\n%s\tMOVD $%[1]s(SB), %[4]s\n\tADD $%[5]d, %[4]s\n",
				table, len(k.constants)*NEON.Bytes(), opening, constantsRegister, constantsReach)
		}
		file.WriteString(opening + strings.Join(assignRegisters(k.lines), "\n") + "\n")
	}
	return file.String()
}
