package models

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models/stencil"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

var advectionDescription = Description{
	Name:  "advection",
	Title: "Advection-diffusion",
	Help:  "A substance drifts, spreads and grows along a channel. The model is linear, so the Kalman filter is exact.",
	Params: []param.Spec{
		{Name: "size", Label: "Cells", Symbol: "d", Kind: param.Int, Default: 50, Min: 3, Max: largestSize, Slider: [2]float64{10, 200}, Log: true,
			Help: "The number of cells along the channel; narrower cells need a shorter time step."},
		{Name: "velocity", Label: "Current", Symbol: "v", Kind: param.Float, Default: 0.05, Min: -100, Max: 100, Slider: [2]float64{-2, 2}, Live: true,
			Help: "The speed at which the profile is carried to the right."},
		{Name: "diffusion", Label: "Diffusion", Symbol: "a", Kind: param.Float, Default: 0.05, Min: 0, Max: 100, Slider: [2]float64{0, 0.5}, Live: true,
			Help: "How quickly bumps in the profile smooth out."},
		{Name: "reaction", Label: "Growth rate", Symbol: "r", Kind: param.Float, Default: 0.02, Min: -100, Max: 100, Slider: [2]float64{-0.5, 0.2}, Live: true,
			Help: "The rate at which the substance multiplies, or decays if negative."},
		{Name: "noise", Label: "Model noise", Kind: param.Float, Default: 1.0, Min: 0, Max: 100, Slider: [2]float64{0, 3}, Live: true,
			Help: "The amplitude of each cosine in the random forcing."},
		{Name: "length", Label: "Channel length", Symbol: "L", Kind: param.Float, Default: 5.0, Min: 1e-3, Max: 1e6, Slider: [2]float64{2, 20}, Advanced: true,
			Help: "The length that the cells divide between them."},
		{Name: "modes", Label: "Random cosines", Symbol: "m", Kind: param.Int, Default: 12, Min: 1, Max: 128, Slider: [2]float64{1, 30}, Advanced: true,
			Help: "The number of cosines in the initial profile, and in the random forcing."},
		{Name: "noise_frequency", Label: "Fineness of the noise", Symbol: "f", Kind: param.Int, Default: 5, Min: 1, Max: 100, Slider: [2]float64{1, 8}, Advanced: true,
			Help: "How many times shorter the cosines of the forcing are than those of the initial profile."},
	},
	Shape: func(p param.Values) (Shape, error) { return advectionShape(p), nil },
	New:   newAdvection,
}

func advectionShape(p param.Values) Shape {
	return Shape{
		Layout: Layout{Geometry: Line, Size: p.Int("size"), Symbol: "u", Length: p.Float("length")},
		Degree: Affine, NoiseRank: noiseRank(p.Int("modes"), p.Float("noise")), Additive: true, Autonomous: true,
		DriftFlops: 5 * float64(p.Int("size")),
	}
}

// advection is ∂u/∂t = a·∂²u/∂x² − v·∂u/∂x + r·u + noise at cell centres, with
// centred diffusion, upwind advection and no gradient at either end.
type advection struct {
	additiveNoise
	shape               Shape
	left, centre, right float64 // weights of a cell's neighbours and itself
	priorModes          int
}

func newAdvection(p param.Values) SDE {
	m := &advection{shape: advectionShape(p), priorModes: p.Int("modes")}
	dx := m.shape.Length / float64(m.shape.Size)
	exchange, flow := p.Float("diffusion")/(dx*dx), p.Float("velocity")/dx
	m.left, m.right = exchange+max(flow, 0), exchange+max(-flow, 0)
	m.centre = p.Float("reaction") - m.left - m.right
	m.additiveNoise = newAdditiveNoise(cosines(m.priorModes, m.shape.Size, p.Int("noise_frequency")), p.Float("noise"))
	return m
}

// cosines samples cos(iπ·frequency·x/L) for i = 1…count at the cell centres.
func cosines(count, cells, frequency int) linalg.Matrix {
	modes := linalg.New(count, cells)
	for i := range count {
		for j := range cells {
			modes.Set(i, j, math.Cos(math.Pi*float64((i+1)*frequency)*(float64(j)+0.5)/float64(cells)))
		}
	}
	return modes
}

func (m *advection) Shape() Shape { return m.shape }

func (m *advection) Drift(dst, x linalg.Matrix, _ float64) {
	last := x.Rows - 1
	cells := func(i, count int) {
		stencil.ThreePoint(rows(dst, i, count), rows(x, max(i-1, 0), count), rows(x, i, count),
			rows(x, min(i+1, last), count), m.left, m.centre, m.right)
	}
	cells(0, 1)
	for i, run := 1, contiguousRows(dst, x, last-1); i < last; i += run {
		cells(i, run)
	}
	cells(last, 1)
}

func (m *advection) Prior(int, *random.Stream) Prior {
	return modalPrior{cosines(m.priorModes, m.shape.Size, 1)}
}
