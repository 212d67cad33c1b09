package emit

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

var tables = map[string]Memory{}

// Table declares constant words for x86, once.
func Table(name string, words ...uint64) Memory {
	if _, ok := tables[name]; !ok {
		tables[name] = build.GLOBL(name, build.RODATA|build.NOPTR)
		for i, word := range words {
			build.DATA(i*FloatBytes, operand.U64(word))
		}
	}
	return tables[name]
}

// Bits fills v with a bit pattern, and returns it.
func Bits(pattern uint64, v Register) Register {
	if arm != nil {
		arm.constant(pattern, v)
		return v
	}
	return Broadcast(Table(fmt.Sprintf("bits%016x", pattern), pattern), v)
}

// Constant fills v with x, and returns it.
func Constant(x float64, v Register) Register { return Bits(math.Float64bits(x), v) }

// Broadcast fills v with one number from memory, and returns it.
func Broadcast(from Memory, v Register) Register {
	LoadFactor(from, v)
	for half := 1; arm != nil && half >= 0; half-- {
		arm.add("VDUP V%d.D[0], V%d.D2", halfOf(v, 0), halfOf(v, half))
	}
	return v
}

// LoadFactor is a cheaper Broadcast, whose result only MulFactor and its like may use.
func LoadFactor(from Memory, v Register) {
	if arm != nil {
		LoadLanes(from, v, 1)
		return
	}
	build.VBROADCASTSD(from, v)
}

// Load fills v from memory, and returns it.
func Load(from Memory, v Register) Register {
	LoadLanes(from, v, int(v.Size())/FloatBytes)
	return v
}

// LoadAndAdvance fills v from a pointer, which it moves to the next vector. Only NEON has it.
func LoadAndAdvance(pointer, v Register) {
	arm.change(pointer, fmt.Sprintf("FLDPQ.P %d(%%s), (F%d, F%d)", NEON.Bytes(), halfOf(v, 0), halfOf(v, 1)))
}

// Store writes v to memory.
func Store(v Register, to Memory) { StoreLanes(v, to, int(v.Size())/FloatBytes) }

// LoadLanes fills the first lanes of v, a power of two. The others may hold anything.
func LoadLanes(from Memory, v Register, lanes int) {
	switch {
	case arm != nil && lanes == 4:
		arm.add("FLDPQ %s, (F%d, F%d)", arm.memory(from), halfOf(v, 0), halfOf(v, 1))
	case arm != nil && lanes == 1 && from.Index != nil && from.Scale == 1 && from.Disp == 0:
		arm.add("FMOVD (%s)(%s), F%d", integer(from.Base), integer(from.Index), halfOf(v, 0))
	case arm != nil:
		arm.add("%s %s, F%d", neonMoves[lanes], arm.memory(from), halfOf(v, 0))
	case lanes == 1:
		build.VMOVSD(from, Vector(number(v), 1))
	default:
		build.VMOVUPD(from, Vector(number(v), lanes))
	}
}

// StoreLanes writes the first lanes of v. Writing three overwrites v.
func StoreLanes(v Register, to Memory, lanes int) {
	switch {
	case lanes == 3:
		StoreLanes(v, to, 2)
		UpperHalf(v, 2, v)
		StoreLanes(v, to.Offset(2*FloatBytes), 1)
	case arm != nil && lanes == 4:
		arm.add("FSTPQ (F%d, F%d), %s", halfOf(v, 0), halfOf(v, 1), arm.memory(to))
	case arm != nil:
		arm.add("%s F%d, %s", neonMoves[lanes], halfOf(v, 0), arm.memory(to))
	case lanes == 1:
		build.VMOVSD(Vector(number(v), 1), to)
	default:
		build.VMOVUPD(Vector(number(v), lanes), to)
	}
}

// LoadHalves fills a vector of four lanes from two places.
func LoadHalves(low, high Memory, v Register) {
	LoadLanes(low, v, 2)
	if arm != nil {
		arm.add("FMOVQ %s, F%d", arm.memory(high), halfOf(v, 1))
		return
	}
	build.VINSERTF128(operand.U8(1), high, v, v)
}

// SetMask selects the first count lanes, from one to all, for masked moves.
func (s Set) SetMask(count Register) {
	switch s {
	case AVX512:
		masks := Address(Table("bitMasks", 0, 1, 3, 7, 15, 31, 63, 127, 255))
		build.KMOVB(Indexed(masks, count, FloatBytes), reg.K1)
	case AVX2:
		const on = math.MaxUint64
		window, back := Address(Table("laneMasks", on, on, on, on, 0, 0, 0, 0)), Copy(count)
		build.NEGQ(back)
		build.VMOVUPD(Indexed(window, back, FloatBytes).Offset(s.Bytes()), s.V(0))
	default:
		arm.add("MOVD %s, %s", integer(count), maskRegister)
	}
}

// Load fills v from memory. If masked, lanes outside the mask are not read, and become 0.
func (s Set) Load(from Memory, v Register, masked bool) {
	switch {
	case !masked:
		Load(from, v)
	case s == AVX512:
		build.VMOVUPD_Z(from, reg.K1, v)
	case s == AVX2:
		build.VMASKMOVPD(from, s.V(0), v)
	default:
		arm.add("VMOVI $0, V%d.B16", halfOf(v, 1))
		arm.byMask(func(lanes int) {
			if lanes != 3 {
				LoadLanes(from, v, lanes)
				return
			}
			LoadLanes(from, v, 2)
			arm.add("FMOVD %s, F%d", arm.memory(from.Offset(2*FloatBytes)), halfOf(v, 1))
		})
	}
}

// Store writes v to memory. If masked, lanes outside the mask are not written, and v may change.
func (s Set) Store(v Register, to Memory, masked bool) {
	switch {
	case !masked:
		Store(v, to)
	case s == AVX512:
		build.VMOVUPD(v, reg.K1, to)
	case s == AVX2:
		build.VMASKMOVPD(v, s.V(0), to)
	default:
		arm.byMask(func(lanes int) { StoreLanes(v, to, lanes) })
	}
}

// Pad replaces v's lanes outside the mask with those of padding.
func (s Set) Pad(padding, v Register) {
	switch s {
	case AVX512:
		build.VBLENDMPD(v, padding, reg.K1, v)
	case AVX2:
		build.VBLENDVPD(s.V(0), v, padding, v)
	default:
		arm.byMask(func(lanes int) {
			for lane := lanes; lane < s.Lanes; lane++ {
				arm.add("VMOV V%d.D[0], V%d.D[%d]", halfOf(padding, 0), halfOf(v, lane/2), lane%2)
			}
		})
	}
}

// Prefetch asks for a line of memory. Arm's kernels leave that to the processor.
func Prefetch(m Memory) {
	if arm == nil {
		build.PREFETCHT1(m)
	}
}
