package models

import (
	"math"
	"math/cmplx"
	"slices"
	"strconv"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/linalg/fft"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

var kuramotoDescription = Description{
	Name:  "kuramoto-sivashinsky",
	Title: "Kuramoto-Sivashinsky",
	Help:  "A flame front on a ring, whose cells are born, drift and merge for ever.",
	Params: []param.Spec{
		{Name: "points", Label: "Points on the ring", Symbol: "d", Kind: param.Choice, Default: "128", Choices: []string{"32", "64", "128"},
			Help: "The number of variables; it takes about one for each unit of length to resolve the cells."},
		{Name: "length", Label: "Length of the ring", Symbol: "L", Kind: param.Float, Default: 32 * math.Pi, Min: 1, Max: 200, Slider: [2]float64{10, 130},
			Help: "A cell is about 9 long. Chaos begins near 22, and a longer ring has more growing errors."},
		{Name: "viscosity", Label: "Viscosity", Symbol: "ν", Kind: param.Float, Default: 1.0, Min: 0.1, Max: 100, Slider: [2]float64{0.7, 4}, Live: true,
			Help: "How strongly short waves are damped; more of it makes wider and slower cells."},
		{Name: "noise", Label: "Model noise", Symbol: "ε", Kind: param.Float, Default: 0.0, Min: 0, Max: 100, Slider: [2]float64{0, 0.1}, Live: true,
			Help: "The amplitude of the random forcing of each of the eight longest waves."},
	},
	Shape: kuramotoShape,
	New:   newKuramoto,
}

const kuramotoNoisyWaves = 8

func kuramotoShape(p param.Values) (Shape, error) {
	size, _ := strconv.Atoi(p.Choice("points"))
	// Waves grow up to the wave number 1/√ν, and the grid must hold those that take their energy away.
	const margin = 2
	if longest := math.Pi * float64(size) * math.Sqrt(p.Float("viscosity")) / margin; p.Float("length") > longest {
		return Shape{}, param.Errorf("length", "%d points resolve a ring of at most %.3g at this viscosity; use more points or a shorter ring", size, longest)
	}
	const transforms = 2.5
	return Shape{
		Layout: Layout{Geometry: Ring, Size: size, Symbol: "u", Length: p.Float("length")},
		Degree: Quadratic, NoiseRank: noiseRank(2*kuramotoNoisyWaves, p.Float("noise")), Additive: true, Autonomous: true,
		DriftFlops: transforms * 5 * float64(size) * math.Log2(float64(size)), Scheme: ETDRK4,
	}, nil
}

// kuramoto is ∂u/∂t = −u·∂u/∂x − ∂²u/∂x² − ν·∂⁴u/∂x⁴ on a ring, with spectral
// derivatives. In Fourier space it is v′ = λv + N(v). Short waves decay too fast for
// an explicit step, so λ is taken exactly, by the ETD-RK4 of Cox and Matthews (2002).
type kuramoto struct {
	additiveNoise
	shape        Shape
	plan         *fft.Plan
	waves, rates []float64 // k and λ, per Fourier coefficient

	weights    []etdWeights // per coefficient, for a step of weightsDt
	weightsDt  float64
	v, a, b, c []fft.Cell    // the state and the stages
	slopes     [4][]fft.Cell // N at each of them
}

// etdWeights are what one step multiplies a coefficient and its slopes by.
type etdWeights struct {
	whole, half         float64 // exp(λΔt) and exp(λΔt/2)
	stage               float64
	first, middle, last float64
}

func newKuramoto(p param.Values) SDE {
	shape, _ := kuramotoShape(p)
	n := shape.Size
	m := &kuramoto{shape: shape, plan: fft.NewPlan(n), waves: make([]float64, n), rates: make([]float64, n), weights: make([]etdWeights, n)}
	for i := range n {
		k := 2 * math.Pi * float64(wrap(i+n/2, n)-n/2) / shape.Length
		m.waves[i], m.rates[i] = k, k*k-p.Float("viscosity")*k*k*k*k
	}
	m.waves[n/2] = 0 // the shortest wave has no slope at any point of the grid
	for _, cells := range []*[]fft.Cell{&m.v, &m.a, &m.b, &m.c, &m.slopes[0], &m.slopes[1], &m.slopes[2], &m.slopes[3]} {
		*cells = make([]fft.Cell, n)
	}
	patterns := linalg.New(2*kuramotoNoisyWaves, n)
	for w := range kuramotoNoisyWaves {
		for i := range n {
			patterns.Row(2*w + 1)[i], patterns.Row(2 * w)[i] = math.Sincos(2 * math.Pi * float64((w+1)*i) / float64(n))
		}
	}
	m.additiveNoise = newAdditiveNoise(patterns, p.Float("noise"))
	return m
}

func (m *kuramoto) Shape() Shape { return m.shape }

func (m *kuramoto) Drift(dst, x linalg.Matrix, _ float64) {
	for from := 0; from < x.Cols; from += fft.Lanes {
		to := min(from+fft.Lanes, x.Cols)
		m.load(x.ColRange(from, to))
		m.advect(m.slopes[0], m.v)
		for i, rate := range m.rates {
			combineCells(&m.v[i], rate, &m.v[i], 1, &m.slopes[0][i])
		}
		m.store(dst.ColRange(from, to))
	}
}

// Step implements Stepping.
func (m *kuramoto) Step(dst, x linalg.Matrix, _, dt float64) {
	m.weigh(dt)
	for from := 0; from < x.Cols; from += fft.Lanes {
		to := min(from+fft.Lanes, x.Cols)
		m.load(x.ColRange(from, to))
		m.stepCoefficients()
		m.store(dst.ColRange(from, to))
	}
}

func (m *kuramoto) stepCoefficients() {
	atV, atA, atB, atC := m.slopes[0], m.slopes[1], m.slopes[2], m.slopes[3]
	m.advect(atV, m.v)
	for i, w := range m.weights {
		combineCells(&m.a[i], w.half, &m.v[i], w.stage, &atV[i])
	}
	m.advect(atA, m.a)
	for i, w := range m.weights {
		combineCells(&m.b[i], w.half, &m.v[i], w.stage, &atA[i])
	}
	m.advect(atB, m.b)
	for i, w := range m.weights {
		combineCells(&m.c[i], 2, &atB[i], -1, &atV[i])
		combineCells(&m.c[i], w.half, &m.a[i], w.stage, &m.c[i])
	}
	m.advect(atC, m.c)
	for i, w := range m.weights {
		combineCells(&atA[i], w.middle, &atA[i], w.middle, &atB[i])
		combineCells(&atV[i], w.first, &atV[i], w.last, &atC[i])
		combineCells(&atA[i], 1, &atA[i], 1, &atV[i])
		combineCells(&m.v[i], w.whole, &m.v[i], 1, &atA[i])
	}
}

// combineCells stores alpha·x + beta·y in dst, which may be either of them.
func combineCells(dst *fft.Cell, alpha float64, x *fft.Cell, beta float64, y *fft.Cell) {
	for lane := range fft.Lanes {
		dst.Re[lane] = alpha*x.Re[lane] + beta*y.Re[lane]
		dst.Im[lane] = alpha*x.Im[lane] + beta*y.Im[lane]
	}
}

// advect stores N(v), the coefficients of −½·∂u²/∂x.
func (m *kuramoto) advect(dst, v []fft.Cell) {
	m.plan.Inverse(dst, 1, v, 1)
	linalg.Times(fft.Floats(dst), fft.Floats(dst), fft.Floats(dst))
	for i := range dst {
		dst[i].Im = [fft.Lanes]float64{}
	}
	m.plan.Forward(dst, 1, dst, 1)
	n := float64(len(dst))
	for i, k := range m.waves {
		cell, gain := &dst[i], k/(2*n*n)
		for lane := range fft.Lanes {
			cell.Re[lane], cell.Im[lane] = gain*cell.Im[lane], -gain*cell.Re[lane]
		}
	}
}

// load transforms up to four members into v.
func (m *kuramoto) load(x linalg.Matrix) {
	clear(m.v)
	for i := range m.v {
		copy(m.v[i].Re[:], x.Row(i))
	}
	m.plan.Forward(m.v, 1, m.v, 1)
}

func (m *kuramoto) store(dst linalg.Matrix) {
	m.plan.Inverse(m.v, 1, m.v, 1)
	linalg.Scale(fft.Floats(m.v), 1/float64(len(m.v)))
	for i := range m.v {
		copy(dst.Row(i), m.v[i].Re[:])
	}
}

// weigh works out the weights. Their formulas cancel near λ = 0, so each is
// taken as a mean over a circle round λΔt, after Kassam and Trefethen (2005).
func (m *kuramoto) weigh(dt float64) {
	if dt == m.weightsDt {
		return
	}
	const points = 16 // on the upper half; the lower gives the conjugates
	for i, rate := range m.rates {
		w := etdWeights{whole: math.Exp(rate * dt), half: math.Exp(rate * dt / 2)}
		for j := range points {
			z := complex(rate*dt, 0) + cmplx.Rect(1, math.Pi*(float64(j)+0.5)/points)
			exp, cube := cmplx.Exp(z), z*z*z
			w.stage += dt / points * real((cmplx.Exp(z/2)-1)/z)
			w.first += dt / points * real((-4-z+exp*(4-3*z+z*z))/cube)
			w.middle += dt / points * real(2*(2+z+exp*(z-2))/cube)
			w.last += dt / points * real((-4-3*z-z*z+exp*(4-z))/cube)
		}
		m.weights[i] = w
	}
	m.weightsDt = dt
}

// Prior is a narrow Gaussian round a state in which the cells have formed.
func (m *kuramoto) Prior(int, *random.Stream) Prior {
	const spinUpSteps, dt, variance = 300, 0.5, 0.001
	n := m.shape.Size
	u, next := make([]float64, n), make([]float64, n)
	for i := range u {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(n))
		u[i] = cos * (1 + sin)
	}
	for range spinUpSteps {
		m.Step(linalg.AsColumn(next), linalg.AsColumn(u), 0, dt)
		u, next = next, u
	}
	return Gaussian(u, slices.Repeat([]float64{variance}, n))
}
