package models

import (
	"cmp"
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models/stencil"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

var lorenz96Description = Description{
	Name:  "lorenz96",
	Title: "Lorenz-96",
	Help:  "A toy atmosphere: waves of weather travel round a circle of latitude.",
	Params: []param.Spec{
		{Name: "size", Label: "Sites on the ring", Symbol: "d", Kind: param.Int, Default: 40, Min: 4, Max: largestSize, Slider: [2]float64{8, 400}, Log: true,
			Help: "The number of variables; a longer ring holds more waves and more growing errors."},
		{Name: "forcing", Label: "Forcing", Symbol: "F", Kind: param.Float, Default: 4.0, Min: -100, Max: 100, Slider: [2]float64{0, 16}, Live: true,
			Help: "The energy fed in at every site: waves are regular at 4 and thoroughly chaotic at 8."},
		{Name: "noise", Label: "Model noise", Symbol: "ε", Kind: param.Float, Default: 0.04, Min: 0, Max: 100, Slider: [2]float64{0, 1}, Live: true,
			Help: "The largest amplitude of the random forcing of the longest wave; shorter waves get less."},
		{Name: "noise_waves", Label: "Noisy wave numbers", Kind: param.Int, Default: 8, Min: 0, Max: 64, Slider: [2]float64{0, 19}, Advanced: true,
			Help: "Wave numbers from 1 to this one are forced, as far as the ring resolves them."},
	},
	Shape: func(p param.Values) (Shape, error) { return lorenz96Shape(p), nil },
	New:   newLorenz96,
}

func lorenz96Shape(p param.Values) Shape {
	size := p.Int("size")
	rank := noiseRank(2*min(p.Int("noise_waves"), (size-1)/2), p.Float("noise"))
	return Shape{
		Layout: Layout{Geometry: Ring, Size: size, Symbol: "x"},
		Degree: Quadratic, NoiseRank: rank, Additive: rank == 0, Autonomous: true,
		DriftFlops: 4 * float64(size), PriorRank: min(13, size),
	}
}

// lorenz96 is Lorenz's (1996) ring, with noise in its longest Fourier modes B:
//
//	dxᵢ = ((xᵢ₊₁ − xᵢ₋₂)·xᵢ₋₁ − xᵢ + F) dt + (B·diag(ε∘tanh(Bᵀx)) dW)ᵢ
type lorenz96 struct {
	shape     Shape
	forcing   float64
	modes     linalg.Matrix
	strengths []float64 // ε, per mode
}

func newLorenz96(p param.Values) SDE {
	const decayPerWave = 0.1
	m := &lorenz96{shape: lorenz96Shape(p), forcing: p.Float("forcing")}
	size := m.shape.Size
	m.modes = linalg.New(m.shape.NoiseRank, size)
	norm := math.Sqrt(2 / float64(size))
	for w := range m.shape.NoiseRank / 2 {
		for i := range size {
			sin, cos := math.Sincos(2 * math.Pi * float64((w+1)*i%size) / float64(size))
			m.modes.Set(2*w, i, norm*cos)
			m.modes.Set(2*w+1, i, norm*sin)
		}
		strength := p.Float("noise") * math.Exp(-decayPerWave*float64(w))
		m.strengths = append(m.strengths, strength, strength)
	}
	return m
}

func (m *lorenz96) Shape() Shape              { return m.shape }
func (m *lorenz96) NoiseModes() linalg.Matrix { return m.modes }

func (m *lorenz96) Drift(dst, x linalg.Matrix, _ float64) {
	d := x.Rows
	sites := func(i, count int) {
		stencil.Lorenz96(rows(dst, i, count), rows(x, (i+d-2)%d, count), rows(x, (i+d-1)%d, count),
			rows(x, i, count), rows(x, (i+1)%d, count), m.forcing)
	}
	sites(0, 1)
	sites(1, 1)
	for i, run := 2, contiguousRows(dst, x, d-3); i < d-1; i += run {
		sites(i, run)
	}
	sites(d-1, 1)
}

func (m *lorenz96) NoiseAmplitudes(dst, x linalg.Matrix, _ float64) {
	linalg.Mul(dst, 1, m.modes, x, 0)
	for i, run := 0, contiguousRows(dst, dst, dst.Rows); i < dst.Rows; i += run {
		linalg.Tanh(rows(dst, i, run), rows(dst, i, run))
	}
	linalg.ScaleRows(dst, m.strengths)
}

func (m *lorenz96) Prior(rank int, rng *random.Stream) Prior {
	return newCubePrior(m.shape.Size, cmp.Or(rank, m.shape.PriorRank), rng)
}
