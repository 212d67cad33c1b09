package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/filterscope/filterscope/internal/linalg/simd/emit"
)

// unroll is how many vectors a loop of light arithmetic takes at a time.
const unroll = 4

// walk steps through slices of one length.
type walk struct {
	slices       []reg.Register
	left, offset reg.Register
}

func newWalk(names ...string) walk {
	w := walk{left: emit.Length(names[0]), offset: build.GP64()}
	for _, name := range names {
		w.slices = append(w.slices, emit.Base(name))
	}
	build.XORQ(w.offset, w.offset)
	return w
}

func (w walk) at(slice, bytes int) operand.Mem {
	return emit.Indexed(w.slices[slice], w.offset, 1).Offset(bytes)
}

// by runs body for as long as it has this many elements to take.
func (w walk) by(elements int, body func()) {
	done := emit.NewLabel("done")
	build.CMPQ(w.left, emit.Int(elements))
	build.JLT(done)
	loop := emit.Here("loop")
	body()
	build.ADDQ(emit.Int(elements*emit.FloatBytes), w.offset)
	build.SUBQ(emit.Int(elements), w.left)
	build.CMPQ(w.left, emit.Int(elements))
	build.JGE(loop)
	emit.Place(done)
}

// rest runs body under a mask, if any elements are left.
func (w walk) rest(s emit.Set, body func()) {
	done := emit.NewLabel("done")
	build.TESTQ(w.left, w.left)
	build.JZ(done)
	s.SetMask(w.left)
	body()
	emit.Place(done)
}

func scalar(name string, v reg.Register) { build.VBROADCASTSD(emit.Slot(name), v) }

// reduction folds slices, whose elements arrive in registers 1 and up, into a number.
type reduction struct {
	slices []string
	start  float64
	// padding, if set, fills the lanes past the end in place of zeros.
	padding reg.Register
	add     func(total reg.Register)
	merge   func(...operand.Op)
}

func (r reduction) write(s emit.Set) {
	const firstTotal = 8
	w := newWalk(r.slices...)
	take := func(u int, masked bool) {
		for i := range r.slices {
			s.Load(w.at(i, u*s.Bytes()), s.V(1+i), masked)
		}
		if masked && r.padding != nil {
			s.Pad(r.padding, s.V(1))
		}
		r.add(s.V(firstTotal + u))
	}
	for u := range unroll {
		emit.Constant(r.start, s.V(firstTotal+u))
	}
	w.by(unroll*s.Lanes, func() {
		for u := range unroll {
			take(u, false)
		}
	})
	w.by(s.Lanes, func() { take(0, false) })
	w.rest(s, func() { take(0, true) })
	for step := 1; step < unroll; step *= 2 {
		for u := firstTotal; u < firstTotal+unroll; u += 2 * step {
			r.merge(s.V(u+step), s.V(u), s.V(u))
		}
	}
	for lanes := s.Lanes / 2; lanes >= 1; lanes /= 2 {
		whole, low, high := emit.Vector(firstTotal, 2*lanes), emit.Vector(firstTotal, lanes), emit.Vector(1, lanes)
		switch lanes {
		case 4:
			build.VEXTRACTF64X4(operand.U8(1), whole, high)
		case 2:
			build.VEXTRACTF128(operand.U8(1), whole, high)
		default:
			build.VUNPCKHPD(whole, whole, high)
		}
		r.merge(high, low, low)
	}
	build.VZEROUPPER()
	build.Store(emit.Vector(firstTotal, 1), build.ReturnIndex(0))
	build.RET()
}

func reductions(s emit.Set) {
	x, y, fixed, one := s.V(1), s.V(2), s.V(7), []string{"x"}

	vectorFunction(s, "dot", "x, y []float64", "float64")
	reduction{slices: []string{"x", "y"}, merge: build.VADDPD,
		add: func(total reg.Register) { build.VFMADD231PD(x, y, total) }}.write(s)

	vectorFunction(s, "sum", "x []float64", "float64")
	reduction{slices: one, merge: build.VADDPD,
		add: func(total reg.Register) { build.VADDPD(x, total, total) }}.write(s)

	vectorFunction(s, "squaredDeviation", "x []float64, centre float64", "float64")
	scalar("centre", fixed)
	reduction{slices: one, merge: build.VADDPD, padding: fixed, add: func(total reg.Register) {
		build.VSUBPD(fixed, x, x)
		build.VFMADD231PD(x, x, total)
	}}.write(s)

	// VMAXPD gives its first operand if the other is NaN.
	vectorFunction(s, "largest", "x []float64", "float64")
	reduction{slices: one, merge: build.VMAXPD, start: math.Inf(-1), padding: emit.Constant(math.Inf(-1), fixed),
		add: func(total reg.Register) { build.VMAXPD(total, x, total) }}.write(s)

	vectorFunction(s, "sumTimesZero", "x []float64", "float64")
	emit.Zero(fixed)
	reduction{slices: one, merge: build.VADDPD,
		add: func(total reg.Register) { build.VFMADD231PD(x, fixed, total) }}.write(s)
}

// light maps inputs, which arrive in registers 1 and up, to dst, which leaves in register 1.
func light(s emit.Set, inputs []string, body func()) { mapSlices(s, []string{"dst"}, inputs, body) }

// mapSlices ends with narrower moves, not a masked one, which would hold up the
// next row's first load.
func mapSlices(s emit.Set, outputs, inputs []string, body func()) {
	w := newWalk(append(outputs, inputs...)...)
	take := func(lanes, bytes int) {
		move := build.VMOVUPD
		if lanes == 1 {
			move = build.VMOVSD
		}
		for i := range inputs {
			move(w.at(len(outputs)+i, bytes), emit.Vector(1+i, lanes))
		}
		body()
		for i := range outputs {
			move(emit.Vector(1+i, lanes), w.at(i, bytes))
		}
	}
	w.by(unroll*s.Lanes, func() {
		for u := range unroll {
			take(s.Lanes, u*s.Bytes())
		}
	})
	for lanes := s.Lanes; lanes >= 1; lanes /= 2 {
		w.by(lanes, func() { take(lanes, 0) })
	}
	emit.Return()
}

// heavy is light for a body that is too slow to run more often than it must.
func heavy(s emit.Set, inputs []string, body func()) {
	w := newWalk(append([]string{"dst"}, inputs...)...)
	take := func(masked bool) {
		for i := range inputs {
			s.Load(w.at(1+i, 0), s.V(1+i), masked)
		}
		body()
		s.Store(s.V(1), w.at(0, 0), masked)
	}
	w.by(s.Lanes, func() { take(false) })
	w.rest(s, func() { take(true) })
	emit.Return()
}

func arithmetic(s emit.Set) {
	first, second, third, alpha, beta := s.V(1), s.V(2), s.V(3), s.V(8), s.V(9)

	vectorFunction(s, "axpy", "dst, x []float64, alpha float64", "")
	scalar("alpha", alpha)
	light(s, []string{"dst", "x"}, func() { build.VFMADD231PD(second, alpha, first) })

	vectorFunction(s, "affine", "dst, x []float64, alpha, c float64", "")
	scalar("alpha", alpha)
	scalar("c", beta)
	light(s, []string{"x"}, func() { build.VFMADD213PD(beta, alpha, first) })

	vectorFunction(s, "combine", "dst, x, y []float64, alpha, beta float64", "")
	scalar("alpha", alpha)
	scalar("beta", beta)
	light(s, []string{"x", "y"}, func() {
		build.VMULPD(alpha, first, first)
		build.VFMADD231PD(second, beta, first)
	})

	vectorFunction(s, "fill", "dst []float64, c float64", "")
	scalar("c", first)
	light(s, nil, func() {})

	vectorFunction(s, "times", "dst, x, y []float64", "")
	light(s, []string{"x", "y"}, func() { build.VMULPD(second, first, first) })

	vectorFunction(s, "addTimes", "dst, x, y []float64", "")
	light(s, []string{"dst", "x", "y"}, func() { build.VFMADD231PD(second, third, first) })

	vectorFunction(s, "rotate", "x, y []float64, cos, sin float64", "")
	scalar("cos", alpha)
	scalar("sin", beta)
	mapSlices(s, []string{"x", "y"}, []string{"x", "y"}, func() {
		build.VMULPD(beta, first, third)
		build.VMULPD(alpha, first, first)
		build.VFMADD231PD(beta, second, first)
		build.VFMSUB213PD(third, alpha, second)
	})

	vectorFunction(s, "div", "dst, x, y []float64", "")
	heavy(s, []string{"x", "y"}, func() { build.VDIVPD(second, first, first) })

	vectorFunction(s, "sqrt", "dst, x []float64", "")
	heavy(s, []string{"x"}, func() { build.VSQRTPD(first, first) })
}
