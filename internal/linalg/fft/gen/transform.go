package main

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/filterscope/filterscope/internal/linalg/simd/emit"
)

// fullTurn is the longest length; angles are counted in steps of 2π/fullTurn.
const (
	fullTurn    = 128
	quarterTurn = fullTurn / 4
)

// cosine and tangent load their value for an angle under a quarter turn.
func (c *codelet) cosine(angle int) emit.Register {
	_, cos := math.Sincos(2 * math.Pi * float64(angle) / fullTurn)
	return emit.Constant(cos, c.take())
}

func (c *codelet) tangent(angle int) emit.Register {
	sin, cos := math.Sincos(2 * math.Pi * float64(angle) / fullTurn)
	return emit.Constant(sin/cos, c.take())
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

// value is one Cell in registers.
type value []emit.Register

// cellLayout is what differs between the kernels of two register widths.
type cellLayout struct {
	registers int
	perCell   int // registers that hold a Cell
	begin     func(*codelet)
	butterfly func(c *codelet, a, b value, angle int) (sum, difference value)
}

// codelet emits one unrolled transform. avo cannot spill, so the codelet hands
// out the vector registers itself.
type codelet struct {
	cellLayout
	n         int
	cutoff    int // inputs further than this from 0, modulo n, are zero
	arguments map[string]emit.Register
	pending   []butterfly // the current one first
	free      []emit.Register
	signs     emit.Register // AVX-512 only: +1 on the real half, −1 on the imaginary
	two       emit.Register // AVX2 only
	held      map[int]value
	spilled   map[int]bool
}

// workingRegisters are kept back for a butterfly's own use.
const workingRegisters = 4

// transform emits the kernel whose length is 2 to the sum of the passes' stages.
// With two passes or more, all of the input is read before any of dst is written.
// A banded kernel takes the inputs beyond fft.Cutoff as zero, without reading them.
func transform(set emit.Set, banded bool, passes ...int) {
	n := 1
	for _, stages := range passes {
		n <<= stages
	}
	name, cutoff := "transform", n/2
	if banded {
		name, cutoff = "banded", (n-1)/3
	}
	set.Function(fmt.Sprint(name, n), "dst, first, rest, scratch *float64, dstStep, restStep int", "")
	c := &codelet{
		cellLayout: halfCells, n: n, cutoff: cutoff, pending: schedule(n, passes),
		arguments: map[string]emit.Register{}, held: map[int]value{}, spilled: map[int]bool{},
	}
	if set == emit.AVX512 {
		c.cellLayout = wholeCells
	}
	for i := range c.registers {
		c.release(set.V(i))
	}
	for _, name := range []string{"dst", "first", "rest", "scratch", "dstStep", "restStep"} {
		c.arguments[name] = emit.Argument(name)
	}
	c.begin(c)
	if set == emit.AVX2 {
		c.two = emit.Constant(2, c.take())
	}
	for len(c.pending) > 0 {
		next := c.pending[0]
		if next.b == next.a+1 && c.zero(next.b) { // in the first stage
			c.held[next.b] = c.copyOf(c.fetch(next.a))
		} else {
			c.held[next.a], c.held[next.b] = c.butterfly(c, c.fetch(next.a), c.fetch(next.b), next.angle)
		}
		c.pending = c.pending[1:]
		c.retire(next.a)
		c.retire(next.b)
	}
	emit.Return()
}

func (c *codelet) take() emit.Register {
	r := c.free[0]
	c.free = c.free[1:]
	return r
}

func (c *codelet) release(registers ...emit.Register) { c.free = append(c.free, registers...) }

// nextUse counts the butterflies until a slot is needed, or gives -1.
func (c *codelet) nextUse(slot int) int {
	return slices.IndexFunc(c.pending, func(b butterfly) bool { return b.a == slot || b.b == slot })
}

// element addresses cell i of "rest" or "dst".
func (c *codelet) element(array string, i int) emit.Memory {
	return emit.Indexed(c.arguments[array], emit.Multiple(i, c.arguments[array+"Step"]), 1)
}

func (c *codelet) home(slot int) emit.Memory { return emit.At(c.arguments["scratch"], slot*cellBytes) }

// source says where a slot is in memory: at first in the input, in bit-reversed order.
func (c *codelet) source(slot int) emit.Memory {
	switch {
	case c.spilled[slot]:
		return c.home(slot)
	case slot == 0:
		return emit.At(c.arguments["first"], 0)
	}
	return c.element("rest", c.input(slot)-1)
}

func (c *codelet) input(slot int) int { return int(bits.Reverse8(uint8(slot * 256 / c.n))) }

// zero reports whether a slot that is not in a register is an input beyond the cutoff.
func (c *codelet) zero(slot int) bool {
	return !c.spilled[slot] && min(c.input(slot), c.n-c.input(slot)) > c.cutoff
}

func (c *codelet) fetch(slot int) value {
	if c.held[slot] == nil {
		c.makeRoom()
		if c.zero(slot) {
			for range c.perCell {
				r := c.take()
				emit.Zero(r)
				c.held[slot] = append(c.held[slot], r)
			}
			return c.held[slot]
		}
		address := c.source(slot)
		for part := range c.perCell {
			c.held[slot] = append(c.held[slot], c.take())
			emit.Load(address.Offset(part*vectorBytes), c.held[slot][part])
		}
	}
	return c.held[slot]
}

func (c *codelet) copyOf(original value) (duplicate value) {
	c.makeRoom()
	for part, r := range original {
		duplicate = append(duplicate, c.take())
		emit.Move(r, duplicate[part])
	}
	return duplicate
}

func (c *codelet) makeRoom() {
	if (len(c.held)+1)*c.perCell+workingRegisters > c.registers {
		c.spill()
	}
}

// spill evicts the slot that is needed last.
func (c *codelet) spill() {
	victim, wait := 0, -1
	for slot := range c.n {
		if c.held[slot] != nil && c.nextUse(slot) > wait {
			victim, wait = slot, c.nextUse(slot)
		}
	}
	c.evict(victim, c.home(victim))
	c.spilled[victim] = true
}

// retire writes a slot to dst if it is final.
func (c *codelet) retire(slot int) {
	if c.nextUse(slot) < 0 {
		c.evict(slot, c.element("dst", slot))
	}
}

func (c *codelet) evict(slot int, address emit.Memory) {
	for part, r := range c.held[slot] {
		emit.Store(r, address.Offset(part*vectorBytes))
		c.release(r)
	}
	delete(c.held, slot)
}
