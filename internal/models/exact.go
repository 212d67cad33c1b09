package models

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
)

// exact steps dx = (Ax + b(t)) dt + B dW without error:
//
//	x′ = x + (exp(AΔt) − I)x + ∫exp(A(Δt − s))·b(t + s) ds + N(0, Q),  Q = ∫exp(As)·BBᵀ·exp(As)ᵀ ds.
//
// All three come from series on a short span, which is then doubled up to Δt. That
// stays accurate however stiff A is. Cost: O(d³·log‖AΔt‖) whenever Δt changes.
type exact struct {
	sde    SDE
	slopes linalg.Matrix // A
	forced bool          // b may change within a step

	dt    float64
	spans []span        // Δt, Δt/2, Δt/4 and so on; just the first unless forced
	modes linalg.Matrix // a root of Q/Δt

	covariance, term, product linalg.Matrix
	eigen                     linalg.Eigen
	samples, coefficients     linalg.Matrix // of b: forcingNodes×d
	origin, push, scratch     []float64
	pieces                    int // into which the present step has been cut
}

// span holds the integrals over a stretch of time h.
type span struct {
	change  linalg.Matrix               // exp(Ah) − I
	moments [forcingNodes]linalg.Matrix // ∫exp(A(h − s))·(s/h)ᵏ ds
}

const (
	// b is taken as a polynomial through so many points, on pieces that are halved until it fits.
	forcingNodes, forcingHalvings, mostPieces = 6, 30, 4096
	forcingTolerance                          = 1e-9
	seriesTerms                               = 18 // enough while ‖Ah‖ ≤ 1/2
)

func newExact(sde SDE) *exact {
	shape := sde.Shape()
	d := shape.Size
	return &exact{
		sde: sde, forced: !shape.Autonomous, samples: linalg.New(forcingNodes, d),
		origin: make([]float64, d), push: make([]float64, d), scratch: make([]float64, d),
	}
}

// readSlopes takes A from a model that gives it. Otherwise it evaluates the drift
// far along each axis, where b is lost in the rounding.
func (e *exact) readSlopes() {
	if model, ok := e.sde.(Sloped); ok {
		e.slopes = model.Slopes()
		return
	}
	const far = 0x1p400
	d := len(e.origin)
	e.term.SetIdentity(d)
	linalg.ScaleMatrix(e.term, far)
	e.slopes = linalg.New(d, d)
	e.sde.Drift(e.slopes, e.term, 0)
	linalg.ScaleMatrix(e.slopes, 1/far)
}

func (e *exact) increment(dst, x linalg.Matrix, t, dt float64) {
	e.prepare(dt)
	clear(e.push)
	if e.forced {
		e.pieces = 0
		e.addForcing(0, t)
	} else {
		e.forcingAt(e.scratch, t)
		linalg.DotRows(&e.push, e.spans[0].moments[0], e.scratch)
	}
	linalg.Mul(dst, 1/dt, e.spans[0].change, x, 0)
	linalg.ShiftRows(dst, 1/dt, e.push)
}

func (e *exact) noiseModes(dt float64) linalg.Matrix {
	e.prepare(dt)
	return e.modes
}

func (e *exact) forcingAt(dst []float64, t float64) {
	e.sde.Drift(linalg.AsColumn(dst), linalg.AsColumn(e.origin), t)
}

// prepare works out the spans and the noise for a step of dt.
func (e *exact) prepare(dt float64) {
	if dt == e.dt && e.spans != nil {
		return
	}
	if e.slopes.Empty() {
		e.readSlopes()
	}
	kept := 1
	if e.forced {
		kept += forcingHalvings
	}
	const mostHalvings = 300
	_, exponent := math.Frexp(math.Sqrt(linalg.SquaredNorm(e.slopes)) * dt)
	halvings := min(max(exponent+1, kept-1), mostHalvings)
	e.spans, e.dt = linalg.Resized(e.spans, kept), dt
	s := &e.spans[kept-1]
	e.sumSeries(s, math.Ldexp(dt, -halvings))
	for level := halvings - 1; level >= 0; level-- {
		if level < kept-1 {
			e.spans[level].change.SetCopy(s.change)
			for k := range e.degrees() {
				e.spans[level].moments[k].SetCopy(s.moments[k])
			}
			s = &e.spans[level]
		}
		e.double(s)
	}
	e.takeRoot()
}

// degrees counts the powers of time in the polynomial for b.
func (e *exact) degrees() int {
	if e.forced {
		return forcingNodes
	}
	return 1
}

// sumSeries starts a span and Q from their Taylor series.
func (e *exact) sumSeries(s *span, h float64) {
	d := len(e.origin)
	s.change.Resize(d, d)
	s.change.Zero()
	for k := range e.degrees() {
		s.moments[k].Resize(d, d)
		s.moments[k].Zero()
	}
	e.term.SetIdentity(d) // (Ah)ⁿ/n!
	for n := range seriesTerms {
		weight := h / float64(n+1) // h·n!·k!/(n + k + 1)!
		for k := range e.degrees() {
			linalg.AddScaled(s.moments[k], weight, e.term)
			weight *= float64(k+1) / float64(n+k+2)
		}
		e.product.SetProduct(h/float64(n+1), e.slopes, e.term)
		e.term.CopyFrom(e.product)
		linalg.AddScaled(s.change, 1, e.term)
	}
	e.covariance.Resize(d, d)
	e.covariance.Zero()
	modes := e.sde.NoiseModes()
	if modes.Rows == 0 {
		return
	}
	e.term.SetProductTN(h, modes, modes)
	for n := range seriesTerms {
		linalg.AddScaled(e.covariance, 1, e.term)
		e.product.SetProduct(h/float64(n+2), e.slopes, e.term)
		linalg.Transpose(e.term, e.product)
		linalg.AddScaled(e.term, 1, e.product)
	}
}

// double takes a span and Q from h to 2h.
func (e *exact) double(s *span) {
	flow := &e.term
	flow.SetCopy(s.change)
	linalg.AddToDiagonal(*flow, 1)
	e.product.SetProduct(1, *flow, e.covariance)
	linalg.MulNT(e.covariance, 1, e.product, *flow, 1)
	for k := e.degrees() - 1; k >= 0; k-- {
		e.product.SetProduct(1, *flow, s.moments[k])
		for j, binomial := 0, 1.0; j <= k; j++ {
			linalg.AddScaled(e.product, binomial, s.moments[j])
			binomial *= float64(k-j) / float64(j+1)
		}
		linalg.ScaleMatrix(e.product, math.Ldexp(1, -k))
		s.moments[k].CopyFrom(e.product)
	}
	e.product.SetProduct(1, *flow, s.change)
	linalg.AddScaled(s.change, 1, e.product)
}

// takeRoot factors the correlations, so that a variable with little noise keeps its digits.
func (e *exact) takeRoot() {
	d := len(e.origin)
	deviations, inverses := e.scratch, e.push
	for i := range d {
		deviations[i], inverses[i] = math.Sqrt(max(e.covariance.At(i, i), 0)), 0
		if deviations[i] > 0 {
			inverses[i] = 1 / deviations[i]
		}
	}
	linalg.ScaleRows(e.covariance, inverses)
	linalg.ScaleCols(e.covariance, inverses)
	e.modes.Resize(d, d)
	if !e.eigen.Factor(e.covariance) {
		linalg.Fill(e.modes.Data, math.NaN()) // the model overflows within one step
		return
	}
	e.modes.CopyFrom(e.eigen.Vectors)
	for i, value := range e.eigen.Values {
		linalg.Scale(e.modes.Row(i), math.Sqrt(max(value, 0)/e.dt))
	}
	linalg.ScaleCols(e.modes, deviations)
}

// addForcing carries push over the span that starts at t, and adds what b contributes in it.
func (e *exact) addForcing(level int, t float64) {
	h := math.Ldexp(e.dt, -level)
	for i, node := range chebyshevNodes {
		e.forcingAt(e.samples.Row(i), t+node*h)
	}
	e.coefficients.SetProduct(1, chebyshevFit, e.samples)
	if level < forcingHalvings && e.pieces < mostPieces && !(e.fitsAt(0, t) && e.fitsAt(1, t+h)) {
		e.pieces++
		e.addForcing(level+1, t)
		e.addForcing(level+1, t+h/2)
		return
	}
	s := &e.spans[level]
	linalg.DotRows(&e.scratch, s.change, e.push)
	linalg.Add(e.push, e.push, e.scratch)
	for k, moment := range s.moments {
		linalg.DotRows(&e.scratch, moment, e.coefficients.Row(k))
		linalg.Add(e.push, e.push, e.scratch)
	}
}

// fitsAt compares the polynomial with b at one end of its span, where it is worst.
func (e *exact) fitsAt(end, t float64) bool {
	e.forcingAt(e.scratch, t)
	for i, want := range e.scratch {
		got, size := 0.0, 0.0
		for k := forcingNodes - 1; k >= 0; k-- {
			got, size = got*end+e.coefficients.At(k, i), max(size, math.Abs(e.samples.At(k, i)))
		}
		// Near a zero of b, its size alone would ask for more than its rounding allows.
		size += math.Abs(e.push[i]) / e.dt
		if math.Abs(got-want) > forcingTolerance*size {
			return false
		}
	}
	return true
}

// chebyshevFit takes the values at chebyshevNodes, which lie in (0, 1), to the coefficients of their polynomial.
var chebyshevNodes, chebyshevFit = lagrangeBasis()

func lagrangeBasis() (nodes [forcingNodes]float64, fit linalg.Matrix) {
	for i := range nodes {
		nodes[i] = (1 - math.Cos(math.Pi*(float64(i)+0.5)/forcingNodes)) / 2
	}
	fit = linalg.New(forcingNodes, forcingNodes)
	for i, node := range nodes {
		fit.Set(0, i, 1)
		for j, other := range nodes {
			if j == i {
				continue
			}
			lower := 0.0
			for k := range forcingNodes {
				old := fit.At(k, i)
				fit.Set(k, i, (lower-other*old)/(node-other))
				lower = old
			}
		}
	}
	return nodes, fit
}
