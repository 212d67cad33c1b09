package main

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg/simd/emit"
)

// unroll is how many vectors a loop of light arithmetic takes at a time.
const unroll = 4

// walk steps through slices of one length.
type walk struct {
	slices       []emit.Register
	left, offset emit.Register
}

func newWalk(names ...string) walk {
	w := walk{left: emit.Length(names[0]), offset: emit.Copy(emit.Int(0))}
	for _, name := range names {
		w.slices = append(w.slices, emit.Base(name))
	}
	return w
}

func (w walk) at(slice, bytes int) emit.Memory {
	return emit.Indexed(w.slices[slice], w.offset, 1).Offset(bytes)
}

// by runs body for as long as it has this many elements to take.
func (w walk) by(elements int, body func()) {
	done := emit.NewLabel("done")
	emit.Compare(w.left, emit.Int(elements))
	emit.Less.Jump(done)
	loop := emit.Here("loop")
	body()
	emit.Increase(emit.Int(elements*emit.FloatBytes), w.offset)
	emit.Decrease(emit.Int(elements), w.left)
	emit.Compare(w.left, emit.Int(elements))
	emit.AtLeast.Jump(loop)
	emit.Place(done)
}

// rest runs body under a mask, if any elements are left.
func (w walk) rest(s emit.Set, body func()) {
	done := emit.NewLabel("done")
	emit.Compare(w.left, emit.Int(0))
	emit.Equal.Jump(done)
	s.SetMask(w.left)
	body()
	emit.Place(done)
}

func scalar(name string, v emit.Register) { emit.Broadcast(emit.Slot(name), v) }

// reduction folds slices, whose elements arrive in registers 1 and up, into a number.
type reduction struct {
	slices []string
	start  float64
	// padding, if set, fills the lanes past the end in place of zeros.
	padding emit.Register
	add     func(total emit.Register)
	merge   emit.Operation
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
			r.merge(s.V(u), s.V(u+step), s.V(u))
		}
	}
	mergeLanes(s, firstTotal, r.merge)
	emit.ReturnFloat(s.V(firstTotal))
}

// mergeLanes folds the lanes of a register into its first. It overwrites register 1.
func mergeLanes(s emit.Set, register int, merge emit.Operation) {
	for lanes := s.Lanes / 2; lanes >= 1; lanes /= 2 {
		low, high := emit.Vector(register, lanes), emit.Vector(1, lanes)
		emit.UpperHalf(low, lanes, high)
		merge(low, high, low)
	}
}

func reductions(s emit.Set) {
	x, y, fixed, one := s.V(1), s.V(2), s.V(7), []string{"x"}

	vectorFunction(s, "dot", "x, y []float64", "float64")
	reduction{slices: []string{"x", "y"}, merge: emit.Add,
		add: func(total emit.Register) { emit.MulAdd(y, x, total) }}.write(s)

	vectorFunction(s, "sum", "x []float64", "float64")
	reduction{slices: one, merge: emit.Add,
		add: func(total emit.Register) { emit.Add(total, x, total) }}.write(s)

	vectorFunction(s, "squaredDeviation", "x []float64, centre float64", "float64")
	scalar("centre", fixed)
	reduction{slices: one, merge: emit.Add, padding: fixed, add: func(total emit.Register) {
		emit.Sub(x, fixed, x)
		emit.MulAdd(x, x, total)
	}}.write(s)

	vectorFunction(s, "largest", "x []float64", "float64")
	reduction{slices: one, merge: emit.MaxOfNumbers, start: math.Inf(-1), padding: emit.Constant(math.Inf(-1), fixed),
		add: func(total emit.Register) { emit.MaxOfNumbers(x, total, total) }}.write(s)

	vectorFunction(s, "sumTimesZero", "x []float64", "float64")
	emit.Zero(fixed)
	reduction{slices: one, merge: emit.Add,
		add: func(total emit.Register) { emit.MulAdd(fixed, x, total) }}.write(s)
}

// light maps inputs, which arrive in registers 1 and up, to dst, which leaves in register 1.
func light(s emit.Set, inputs []string, body func()) {
	mapSlices(s, []string{"dst"}, inputs, func() []emit.Register {
		body()
		return []emit.Register{s.V(1)}
	})
}

func mapSlices(s emit.Set, outputs, inputs []string, body func() []emit.Register) {
	newWalk(append(outputs, inputs...)...).transform(s, len(outputs), body)
	emit.Return()
}

// transform maps the later slices, which arrive in registers 1 and up, to the first
// ones. It ends with narrower moves, not a masked one, which would hold up the
// next row's first load.
func (w walk) transform(s emit.Set, outputs int, body func() []emit.Register) {
	w.narrowing(s, unroll, func(lanes, bytes int) {
		for i := range len(w.slices) - outputs {
			emit.LoadLanes(w.at(outputs+i, bytes), s.V(1+i), lanes)
		}
		for i, result := range body() {
			emit.StoreLanes(result, w.at(i, bytes), lanes)
		}
	})
}

// narrowing takes a few vectors at a time, then one, and then ever fewer lanes.
func (w walk) narrowing(s emit.Set, vectors int, take func(lanes, bytes int)) {
	if vectors > 1 {
		w.by(vectors*s.Lanes, func() {
			for u := range vectors {
				take(s.Lanes, u*s.Bytes())
			}
		})
	}
	for lanes := s.Lanes; lanes >= 1; lanes /= 2 {
		w.by(lanes, func() { take(lanes, 0) })
	}
}

// chainRegisters is how many registers the body of a heavy kernel may use.
const chainRegisters = 5

// heavy maps inputs to dst by a long chain of operations. It runs three chains side
// by side, each on registers v(0) and up, where the inputs arrive. The result leaves in v(0).
func heavy(s emit.Set, inputs []string, body func(v func(int) emit.Register)) {
	const chains = 3
	w := newWalk(append([]string{"dst"}, inputs...)...)
	take := func(chain int, masked bool) {
		v := func(i int) emit.Register { return s.V(1 + chain*chainRegisters + i) }
		for i := range inputs {
			s.Load(w.at(1+i, chain*s.Bytes()), v(i), masked)
		}
		body(v)
		s.Store(v(0), w.at(0, chain*s.Bytes()), masked)
	}
	w.by(chains*s.Lanes, func() { emit.Interleave(chains, func(chain int) { take(chain, false) }) })
	w.by(s.Lanes, func() { take(0, false) })
	w.rest(s, func() { take(0, true) })
	emit.Return()
}

func arithmetic(s emit.Set) {
	first, second, third, alpha, beta := s.V(1), s.V(2), s.V(3), s.V(8), s.V(9)

	vectorFunction(s, "axpy", "dst, x []float64, alpha float64", "")
	scalar("alpha", alpha)
	light(s, []string{"dst", "x"}, func() { emit.MulAdd(alpha, second, first) })

	vectorFunction(s, "affine", "dst, x []float64, alpha, c float64", "")
	scalar("alpha", alpha)
	scalar("c", beta)
	mapSlices(s, []string{"dst"}, []string{"x"}, func() []emit.Register {
		emit.Move(beta, second)
		emit.MulAdd(alpha, first, second)
		return []emit.Register{second}
	})

	vectorFunction(s, "combine", "dst, x, y []float64, alpha, beta float64", "")
	scalar("alpha", alpha)
	scalar("beta", beta)
	light(s, []string{"x", "y"}, func() {
		emit.Mul(first, alpha, first)
		emit.MulAdd(beta, second, first)
	})

	vectorFunction(s, "fill", "dst []float64, c float64", "")
	scalar("c", first)
	light(s, nil, func() {})

	vectorFunction(s, "times", "dst, x, y []float64", "")
	light(s, []string{"x", "y"}, func() { emit.Mul(first, second, first) })

	vectorFunction(s, "addTimes", "dst, x, y []float64", "")
	light(s, []string{"dst", "x", "y"}, func() { emit.MulAdd(third, second, first) })

	vectorFunction(s, "rotate", "x, y []float64, cos, sin float64", "")
	scalar("cos", alpha)
	scalar("sin", beta)
	mapSlices(s, []string{"x", "y"}, []string{"x", "y"}, func() []emit.Register {
		emit.Mul(first, beta, third)
		emit.Mul(first, alpha, first)
		emit.MulAdd(second, beta, first)
		emit.MulLess(alpha, second, third)
		return []emit.Register{first, third}
	})

	vectorFunction(s, "div", "dst, x, y []float64", "")
	heavy(s, []string{"x", "y"}, func(v func(int) emit.Register) { emit.Div(v(0), v(1), v(0)) })

	vectorFunction(s, "sqrt", "dst, x []float64", "")
	heavy(s, []string{"x"}, func(v func(int) emit.Register) { emit.Sqrt(v(0)) })
}
