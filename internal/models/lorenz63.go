package models

import (
	"cmp"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models/stencil"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

var lorenz63Description = Description{
	Name:  "lorenz63",
	Title: "Lorenz-63",
	Help:  "Three variables of a convecting fluid that circle two wings and switch between them unpredictably.",
	Params: []param.Spec{
		{Name: "rho", Label: "Heating", Symbol: "ρ", Kind: param.Float, Default: 28.0, Min: 0, Max: 1000, Slider: [2]float64{0, 60}, Live: true,
			Help: "How hard the fluid is heated from below; with the usual σ and β, chaos sets in near 24."},
		{Name: "sigma", Label: "Prandtl number", Symbol: "σ", Kind: param.Float, Default: 10.0, Min: 0, Max: 1000, Slider: [2]float64{1, 30}, Live: true,
			Help: "How quickly the flow x follows the temperature contrast y."},
		{Name: "beta", Label: "Damping", Symbol: "β", Kind: param.Float, Default: 8.0 / 3, Min: 0, Max: 1000, Slider: [2]float64{0.5, 6}, Live: true,
			Help: "How quickly the distortion z of the temperature profile relaxes."},
		{Name: "noise_rho", Label: "Noise in the heating", Kind: param.Float, Default: 1.0, Min: 0, Max: 100, Slider: [2]float64{0, 3}, Live: true,
			Help: "Random flutter of ρ, which pushes y in proportion to x."},
		{Name: "noise_beta", Label: "Noise in the damping", Kind: param.Float, Default: 0.5, Min: 0, Max: 100, Slider: [2]float64{0, 1.5}, Live: true,
			Help: "Random flutter of β, which pushes z in proportion to itself."},
	},
	Shape: func(p param.Values) (Shape, error) { return lorenz63Shape(p), nil },
	New:   newLorenz63,
}

var lorenz63Names = []string{"x", "y", "z"}

func lorenz63Shape(p param.Values) Shape {
	rank := noiseRank(1, p.Float("noise_rho")) + noiseRank(1, p.Float("noise_beta"))
	return Shape{
		Layout: Layout{Geometry: Point, Size: 3, Names: lorenz63Names},
		Degree: Quadratic, NoiseRank: rank, Additive: rank == 0, Autonomous: true, DriftFlops: 8, PriorRank: 2,
	}
}

// lorenz63 is Lorenz's (1963) convection model with fluctuating ρ and β:
//
//	dx = σ(y − x) dt
//	dy = (x(ρ − z) − y) dt + ε_ρ·x dW₁
//	dz = (xy − βz) dt − ε_β·z dW₂
type lorenz63 struct {
	shape            Shape
	sigma, rho, beta float64
	modes            linalg.Matrix
	noise            []proportionalNoise // one per mode
}

// proportionalNoise pushes one variable by factor times another.
type proportionalNoise struct {
	pushed, source int
	factor         float64
}

func newLorenz63(p param.Values) SDE {
	m := &lorenz63{shape: lorenz63Shape(p), sigma: p.Float("sigma"), rho: p.Float("rho"), beta: p.Float("beta")}
	m.modes = linalg.New(m.shape.NoiseRank, 3)
	for _, term := range []proportionalNoise{{1, 0, p.Float("noise_rho")}, {2, 2, -p.Float("noise_beta")}} {
		if term.factor != 0 {
			m.modes.Set(len(m.noise), term.pushed, 1)
			m.noise = append(m.noise, term)
		}
	}
	return m
}

func (m *lorenz63) Shape() Shape              { return m.shape }
func (m *lorenz63) NoiseModes() linalg.Matrix { return m.modes }

func (m *lorenz63) Drift(dst, x linalg.Matrix, _ float64) {
	stencil.Lorenz63(dst.Row(0), dst.Row(1), dst.Row(2), x.Row(0), x.Row(1), x.Row(2), m.sigma, m.rho, m.beta)
}

func (m *lorenz63) NoiseAmplitudes(dst, x linalg.Matrix, _ float64) {
	for i, term := range m.noise {
		copy(dst.Row(i), x.Row(term.source))
		linalg.Scale(dst.Row(i), term.factor)
	}
}

func (m *lorenz63) Prior(rank int, rng *random.Stream) Prior {
	return newCubePrior(3, cmp.Or(rank, m.shape.PriorRank), rng)
}
