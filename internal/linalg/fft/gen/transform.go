package main

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// fullTurn is the longest length; angles are counted in steps of 2π/fullTurn.
const fullTurn = 128

// declareRoots tabulates the cosine and tangent of each angle in a quarter turn.
func declareRoots() operand.Mem {
	table := build.GLOBL("roots", build.RODATA|build.NOPTR)
	for angle := range fullTurn / 4 {
		sin, cos := math.Sincos(2 * math.Pi * float64(angle) / fullTurn)
		build.DATA(2*angle*floatBytes, operand.F64(cos))
		build.DATA((2*angle+1)*floatBytes, operand.F64(sin/cos))
	}
	return table
}

// A butterfly turns slots (a, b) into (a + w·b, a − w·b), with w = exp(−i·angle).
type butterfly struct{ a, b, angle int }

// schedule lists the butterflies of a decimation in time. Each pass does the
// given number of stages on one small group of slots before the next group, so
// that the group stays in registers.
func schedule(n int, passes []int) []butterfly {
	var list []butterfly
	var descend func(first, span, count int)
	descend = func(first, span, count int) {
		if count == 1 {
			return
		}
		reach := span * count / 2
		descend(first, span, count/2)
		descend(first+reach, span, count/2)
		for a := first; a < first+reach; a += span {
			list = append(list, butterfly{a, a + reach, a % reach * fullTurn / (2 * reach)})
		}
	}
	span := 1
	for _, stages := range passes {
		for block := 0; block < n; block += span << stages {
			for first := block; first < block+span; first++ {
				descend(first, span, 1<<stages)
			}
		}
		span <<= stages
	}
	return list
}

type complexRegister struct{ re, im reg.Register }

// codelet emits one unrolled transform. avo cannot spill, so the codelet hands
// out the vector registers itself.
type codelet struct {
	n         int
	roots     operand.Mem
	arguments map[string]reg.Register
	pending   []butterfly // the current one first
	free      []reg.Register
	held      map[int]complexRegister
	spilled   map[int]bool
}

// mostHeld leaves four of the sixteen registers for a butterfly's own work.
const mostHeld = 6

// transform emits the kernel whose length is 2 to the sum of the passes' stages.
// With two passes or more, all of src is read before any of dst is written.
func transform(roots operand.Mem, passes ...int) {
	n := 1
	for _, stages := range passes {
		n <<= stages
	}
	build.TEXT(fmt.Sprint("transform", n), build.NOSPLIT, "func(dstRe, dstIm, srcRe, srcIm, scratch *float64, dstStep, srcStep int)")
	c := codelet{
		n: n, roots: roots, pending: schedule(n, passes),
		arguments: map[string]reg.Register{}, held: map[int]complexRegister{}, spilled: map[int]bool{},
		free: []reg.Register{
			reg.Y0, reg.Y1, reg.Y2, reg.Y3, reg.Y4, reg.Y5, reg.Y6, reg.Y7,
			reg.Y8, reg.Y9, reg.Y10, reg.Y11, reg.Y12, reg.Y13, reg.Y14, reg.Y15,
		},
	}
	for _, name := range []string{"dstRe", "dstIm", "srcRe", "srcIm", "scratch", "dstStep", "srcStep"} {
		c.arguments[name] = argument(name)
	}
	for len(c.pending) > 0 {
		next := c.pending[0]
		c.held[next.a], c.held[next.b] = c.combine(c.fetch(next.a), c.fetch(next.b), next.angle)
		c.pending = c.pending[1:]
		c.retire(next.a)
		c.retire(next.b)
	}
	build.VZEROUPPER()
	build.RET()
}

func (c *codelet) take() reg.Register {
	r := c.free[0]
	c.free = c.free[1:]
	return r
}

func (c *codelet) release(registers ...reg.Register) { c.free = append(c.free, registers...) }

// nextUse counts the butterflies until a slot is needed, or gives -1.
func (c *codelet) nextUse(slot int) int {
	return slices.IndexFunc(c.pending, func(b butterfly) bool { return b.a == slot || b.b == slot })
}

// sample addresses element i of "src" or "dst".
func (c *codelet) sample(side string, i int) (re, im operand.Mem) {
	offset := build.GP64()
	build.IMUL3Q(operand.U8(i), c.arguments[side+"Step"], offset)
	return at(c.arguments[side+"Re"], 0).Idx(offset, 1), at(c.arguments[side+"Im"], 0).Idx(offset, 1)
}

func (c *codelet) home(slot int) (re, im operand.Mem) {
	re = at(c.arguments["scratch"], slot*cellBytes)
	return re, re.Offset(vectorBytes)
}

// fetch brings a slot into registers: from src, in bit-reversed order, the first time.
func (c *codelet) fetch(slot int) complexRegister {
	if z, ok := c.held[slot]; ok {
		return z
	}
	if len(c.held) == mostHeld {
		c.spill()
	}
	re, im := c.home(slot)
	if !c.spilled[slot] {
		re, im = c.sample("src", int(bits.Reverse8(uint8(slot*256/c.n))))
	}
	z := complexRegister{c.take(), c.take()}
	build.VMOVUPD(re, z.re)
	build.VMOVUPD(im, z.im)
	c.held[slot] = z
	return z
}

// spill evicts the slot that is needed last.
func (c *codelet) spill() {
	victim, wait := 0, -1
	for slot := range c.n {
		if _, ok := c.held[slot]; ok && c.nextUse(slot) > wait {
			victim, wait = slot, c.nextUse(slot)
		}
	}
	re, im := c.home(victim)
	c.evict(victim, re, im)
	c.spilled[victim] = true
}

// retire writes a slot to dst if it is final.
func (c *codelet) retire(slot int) {
	if c.nextUse(slot) < 0 {
		re, im := c.sample("dst", slot)
		c.evict(slot, re, im)
	}
}

func (c *codelet) evict(slot int, re, im operand.Mem) {
	z := c.held[slot]
	build.VMOVUPD(z.re, re)
	build.VMOVUPD(z.im, im)
	c.release(z.re, z.im)
	delete(c.held, slot)
}

// combine emits a butterfly. Writing w as cos·(1 − i·tan) makes it six fused
// multiply-adds, and a quarter turn only swaps the parts.
func (c *codelet) combine(a, b complexRegister, angle int) (sum, difference complexRegister) {
	var cos reg.Register
	if rest := angle % (fullTurn / 4); rest != 0 {
		cos = c.take()
		tan, re := cos, c.take()
		build.VBROADCASTSD(c.roots.Offset((2*rest+1)*floatBytes), tan)
		build.VMOVAPD(b.re, re)
		build.VFMADD231PD(tan, b.im, re)
		build.VFNMADD231PD(tan, b.re, b.im)
		c.release(b.re)
		b.re = re
		build.VBROADCASTSD(c.roots.Offset(2*rest*floatBytes), cos)
		defer c.release(cos)
	}
	if angle < fullTurn/4 {
		sum.re, difference.re = c.plusMinus(a.re, b.re, cos)
		sum.im, difference.im = c.plusMinus(a.im, b.im, cos)
	} else {
		sum.re, difference.re = c.plusMinus(a.re, b.im, cos)
		difference.im, sum.im = c.plusMinus(a.im, b.re, cos)
	}
	return sum, difference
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
