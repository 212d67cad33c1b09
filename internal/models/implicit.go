package models

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/filterscope/filterscope/internal/linalg"
)

// implicit is Alexander's (1977) diagonally implicit Runge-Kutta method of three
// stages. It has order 3 and is L-stable: what decays faster than a step is gone
// after it. Newton's method solves each stage, with a Jacobian from differences, and
// a step in which it fails is taken as two halves. Cost: O(d³) for each member.
type implicit struct {
	sde      SDE
	faulting Faulting // or nil

	start, moved []float64     // of the member in hand, and how far it has come
	slopes       linalg.Matrix // 3×d, one for each stage
	known, shift []float64     // a stage's explicit part, and its whole offset from the substep's start
	state, delta []float64
	jacobian     differences
	factors      linalg.Matrix // LU of I − γh·J
	pivots       []int
	attempts     int
}

const (
	implicitGamma = 0.43586652150845899942
	// The stages are solved nearly to rounding, since filters take differences of steps.
	newtonTolerance, newtonFloor      = 1e-13, 1e-9
	newtonIterations, newtonPatience  = 30, 10
	implicitHalvings, implicitRetries = 40, 2000
)

// implicitWeights are the explicit part of each stage. The last stage is the step's result.
var implicitWeights = [][]float64{
	{},
	{(1 - implicitGamma) / 2},
	{-(6*implicitGamma*implicitGamma - 16*implicitGamma + 1) / 4, (6*implicitGamma*implicitGamma - 20*implicitGamma + 5) / 4},
}

func newImplicit(sde SDE) *implicit {
	d := sde.Shape().Size
	m := &implicit{sde: sde, slopes: linalg.New(len(implicitWeights), d), pivots: make([]int, d)}
	m.faulting, _ = sde.(Faulting)
	for _, vector := range []*[]float64{&m.start, &m.moved, &m.known, &m.shift, &m.state, &m.delta} {
		*vector = make([]float64, d)
	}
	return m
}

// increment gives NaN for a member whose solution does not reach the end of the step.
func (m *implicit) increment(dst, x linalg.Matrix, t, dt float64) {
	for j := range x.Cols {
		for i := range m.start {
			m.start[i] = x.At(i, j)
		}
		clear(m.moved)
		m.attempts = 0
		if !m.cover(t, dt, implicitHalvings) {
			for i := range dst.Rows {
				linalg.Fill(dst.Row(i)[j:], math.NaN()) // one such member ends the forecast
			}
			return
		}
		for i, moved := range m.moved {
			dst.Set(i, j, moved/dt)
		}
	}
}

func (m *implicit) cover(t, h float64, halvings int) bool {
	m.attempts++
	if m.step(t, h) {
		return true
	}
	if halvings == 0 || m.attempts > implicitRetries {
		return false
	}
	if m.faulting != nil {
		_ = m.faulting.TakeFault() // it was met at a trial state
	}
	return m.cover(t, h/2, halvings-1) && m.cover(t+h/2, h/2, halvings-1)
}

func (m *implicit) step(t, h float64) bool {
	clear(m.shift)
	if !m.factor(t+implicitGamma*h, h) {
		return false
	}
	for stage, weights := range implicitWeights {
		clear(m.known)
		for earlier, weight := range weights {
			linalg.Axpy(m.known, h*weight, m.slopes.Row(earlier))
		}
		if !m.solve(t+h*(linalg.Sum(weights)+implicitGamma), h) {
			return false
		}
		linalg.Combine(m.slopes.Row(stage), 1/(implicitGamma*h), m.shift, -1/(implicitGamma*h), m.known)
	}
	linalg.Add(m.moved, m.moved, m.shift)
	return true
}

func (m *implicit) placeState() {
	linalg.Add(m.state, m.moved, m.shift)
	linalg.Add(m.state, m.state, m.start)
}

// solve finds shift = known + γh·A(state), from the last stage's shift.
func (m *implicit) solve(t, h float64) bool {
	last := math.Inf(1)
	for iteration := range newtonIterations {
		m.placeState()
		m.sde.Drift(linalg.AsColumn(m.delta), linalg.AsColumn(m.state), t)
		linalg.Combine(m.delta, implicitGamma*h, m.delta, -1, m.shift)
		linalg.Add(m.delta, m.delta, m.known)
		gonum.Implementation{}.Dgetrs(blas.NoTrans, len(m.delta), 1, m.factors.Data, m.factors.Stride, m.pivots, m.delta, 1)
		if !linalg.Finite(m.delta) {
			return false
		}
		linalg.Add(m.shift, m.shift, m.delta)
		size := m.correction(iteration >= newtonPatience)
		slow := size > last/20
		if size < newtonTolerance || slow && size < newtonFloor {
			return true
		}
		if slow && !m.factor(t, h) {
			return false
		}
		last = size
	}
	return false
}

// correction is the largest relative change of a variable in the latest iteration.
// One that is tiny beside the others may be nothing but their rounding: that is so
// if they drive it, and is assumed if it will not settle.
func (m *implicit) correction(lenient bool) (size float64) {
	whole := 1e-6 * math.Sqrt(linalg.Dot(m.state, m.state))
	for i, delta := range m.delta {
		floor := whole
		if !lenient {
			floor = min(whole, m.jacobian.sizes[i])
		}
		size = max(size, math.Abs(delta)/(math.Abs(m.state[i])+math.Abs(m.shift[i])+floor+1e-300))
	}
	return size
}

// factor fails also if the determinant has changed sign on the way from h = 0.
// Something then grows too fast for the step, and Newton's method would find a false root.
func (m *implicit) factor(t, h float64) bool {
	m.placeState()
	m.factors.SetCopy(m.jacobian.at(m.sde, m.state, t))
	linalg.ScaleMatrix(m.factors, -implicitGamma*h)
	linalg.AddToDiagonal(m.factors, 1)
	d := len(m.state)
	if !linalg.FiniteMatrix(m.factors) || !(gonum.Implementation{}).Dgetf2(d, d, m.factors.Data, m.factors.Stride, m.pivots) {
		return false
	}
	positive := true
	for i, pivot := range m.pivots {
		if (pivot != i) != (m.factors.At(i, i) < 0) {
			positive = !positive
		}
	}
	return positive
}

// differences estimates the Jacobian of a drift.
type differences struct {
	points, values  linalg.Matrix
	steps, inverses []float64
	// sizes holds each variable's own scale: its value, or that to which the others could drive it.
	sizes []float64
}

// at returns a view that holds until the next call. It first steps by the scale of the whole
// state, and then again if some variable proves to be in far smaller units than that.
func (f *differences) at(sde SDE, x []float64, t float64) linalg.Matrix {
	const relativeStep, tiniest = 1e-7, 1e-150
	f.steps, f.sizes = linalg.Resized(f.steps, len(x)), linalg.Resized(f.sizes, len(x))
	least := 1e-4 * math.Sqrt(linalg.Dot(x, x))
	if least == 0 {
		least = 1
	}
	for i, value := range x {
		f.steps[i] = relativeStep * max(math.Abs(value), least)
	}
	jacobian, again := f.evaluate(sde, x, t), false
	for i := range x {
		f.sizes[i] = ownSize(jacobian.Row(i), x, i)
		if f.sizes[i] > tiniest && f.sizes[i] < 1000*f.steps[i] {
			f.steps[i], again = relativeStep*f.sizes[i], true
		}
	}
	if again {
		return f.evaluate(sde, x, t)
	}
	return jacobian
}

// ownSize is the larger of variable i, and the value at which its own term would balance the others in its drift.
func ownSize(slopes, x []float64, i int) float64 {
	others := 0.0
	for j, slope := range slopes {
		if j != i {
			others += math.Abs(slope * x[j])
		}
	}
	if others == 0 {
		return math.Abs(x[i])
	}
	return max(math.Abs(x[i]), others/math.Abs(slopes[i]))
}

func (f *differences) evaluate(sde SDE, x []float64, t float64) linalg.Matrix {
	d := len(x)
	f.points.Resize(d, d+1)
	f.values.Resize(d, d+1)
	f.inverses = linalg.Resized(f.inverses, d)
	for i, value := range x {
		row := f.points.Row(i)
		linalg.Fill(row, value)
		row[i] += f.steps[i]
		f.inverses[i] = 1 / (row[i] - value)
	}
	sde.Drift(f.values, f.points, t)
	jacobian := f.values.ColRange(0, d)
	for i := range d {
		linalg.Shift(jacobian.Row(i), -f.values.At(i, d))
	}
	linalg.ScaleCols(jacobian, f.inverses)
	return jacobian
}
