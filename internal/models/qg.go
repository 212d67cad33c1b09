package models

import (
	"cmp"
	"math"
	"strconv"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

var qgDescription = Description{
	Name:  "qg",
	Title: "Two-layer ocean (QG)",
	Help:  "Quasi-geostrophic eddies in two stacked layers of a rotating ocean, on a square that wraps round both ways.",
	Params: []param.Spec{
		{Name: "side", Label: "Grid points per side", Symbol: "n", Kind: param.Choice, Default: "32", Choices: []string{"16", "32", "64", "128"},
			Help: "The state has 2n² variables; a finer grid resolves thinner filaments and needs a shorter time step."},
		{Name: "noise", Label: "Random stirring", Kind: param.Float, Default: 1.0, Min: 0, Max: 100, Slider: [2]float64{0, 8}, Live: true,
			Help: "The strength of the random forcing of the largest eddies, and of the initial flow."},
		{Name: "shear", Label: "Shear", Symbol: "U", Kind: param.Float, Default: 0.1, Min: -10, Max: 10, Slider: [2]float64{-0.5, 0.5}, Live: true,
			Help: "The upper layer flows east at this speed and the lower one west."},
		{Name: "beta", Label: "Planetary gradient", Symbol: "β", Kind: param.Float, Default: 0.05, Min: -100, Max: 100, Slider: [2]float64{0, 3}, Live: true,
			Help: "How quickly the Coriolis force grows northwards, which sends Rossby waves west."},
		{Name: "drag", Label: "Bottom drag", Symbol: "r₂", Kind: param.Float, Default: 0.02, Min: 0, Max: 100, Slider: [2]float64{0, 0.3}, Live: true,
			Help: "The rate at which friction slows the lower layer."},
		{Name: "surface_drag", Label: "Surface drag", Symbol: "r₁", Kind: param.Float, Default: 0.0, Min: 0, Max: 100, Slider: [2]float64{0, 0.3}, Live: true, Advanced: true,
			Help: "The rate at which friction slows the upper layer."},
		{Name: "viscosity", Label: "Viscosity", Symbol: "ν", Kind: param.Float, Default: 1e-5, Min: 0, Max: 10, Slider: [2]float64{1e-6, 1e-2}, Log: true, Live: true, Advanced: true,
			Help: "How quickly the smallest features are smoothed away."},
		{Name: "forcing", Label: "Steady forcing", Symbol: "F", Kind: param.Float, Default: 0.01, Min: -10, Max: 10, Slider: [2]float64{0, 0.2}, Live: true, Advanced: true,
			Help: "The strength of a steady pattern that drives the two layers in opposite directions."},
		{Name: "deformation_radius", Label: "Deformation radius", Kind: param.Float, Default: 1.0, Min: 0.01, Max: 100, Slider: [2]float64{0.2, 3}, Log: true, Live: true, Advanced: true,
			Help: "Eddies wider than this feel the other layer strongly."},
	},
	Shape: func(p param.Values) (Shape, error) { return qgShape(p), nil },
	New:   newQG,
}

// stirredWaves are the wave vectors of the noise. Each gives four modes: cosine
// and sine, with the layers moving together (barotropic) or oppositely (baroclinic).
var stirredWaves = [...][2]float64{{1, 0}, {0, 1}, {1, 1}, {1, -1}, {2, 0}, {0, 2}, {2, 1}, {1, 2}}

func qgShape(p param.Values) Shape {
	side, _ := strconv.Atoi(p.Choice("side"))
	points := float64(side * side)
	const transforms = 6 // of complex fields, allowing for the pruning
	return Shape{
		Layout: Layout{Geometry: Grid, Size: 2 * side * side, Symbol: "q", Side: side, Layers: 2, Length: 2 * math.Pi},
		Degree: Quadratic, NoiseRank: noiseRank(4*len(stirredWaves), p.Float("noise")), Additive: true, Autonomous: true,
		DriftFlops: transforms * 5 * points * math.Log2(points),
	}
}

// qg is the two-layer quasi-geostrophic flow on a periodic square of side 2π.
// The state is the potential vorticity q of the upper layer, then the lower.
// With the stream function ψ, the coupling α = 1/(2·radius²) and ± for upper and lower:
//
//	q = ∇²ψ + α(ψ_other − ψ)
//	∂q/∂t = −J(ψ, q) ∓ U·∂q/∂x − (β ± 2αU)·∂ψ/∂x + ν∇²q − r·q ± F + noise
type qg struct {
	additiveNoise
	*qgDrift
	shape           Shape
	coupling, noise float64
}

func newQG(p param.Values) SDE {
	radius := p.Float("deformation_radius")
	m := &qg{shape: qgShape(p), coupling: 1 / (2 * radius * radius), noise: p.Float("noise")}
	m.additiveNoise = newAdditiveNoise(m.stirringModes(1), m.noise)
	m.qgDrift = newQGDrift(m.shape.Side, qgPhysics{
		coupling: m.coupling, shear: p.Float("shear"), beta: p.Float("beta"), viscosity: p.Float("viscosity"),
		drag: [2]float64{p.Float("surface_drag"), p.Float("drag")}, forcing: p.Float("forcing"),
	})
	return m
}

func (m *qg) Shape() Shape { return m.shape }

// Prior stirs the resting ocean once. Without noise it keeps the default strength.
func (m *qg) Prior(int, *random.Stream) Prior {
	return modalPrior{m.stirringModes(cmp.Or(m.noise, 1))}
}

// stirringModes gives the vorticity of each stream-function mode of the noise.
func (m *qg) stirringModes(strength float64) linalg.Matrix {
	// A wave of this height has unit Euclidean norm on 32² points. Other grids
	// sample the same wave, so that refining the grid leaves the physics alone.
	const height = math.Sqrt2 / 32
	n := m.shape.Side
	modes, row := linalg.New(4*len(stirredWaves), m.shape.Size), 0
	for _, kind := range []struct{ weight, lowerSign, stretching float64 }{{0.1, 1, 0}, {0.06, -1, 2 * m.coupling}} {
		for _, k := range stirredWaves {
			amplitude := -(k[0]*k[0] + k[1]*k[1] + kind.stretching) * kind.weight * height * strength
			for i := range n * n {
				sin, cos := math.Sincos(k[0]*gridAngle(i%n, n) + k[1]*gridAngle(i/n, n))
				for phase, value := range [2]float64{amplitude * cos, amplitude * sin} {
					modes.Set(row+phase, i, value)
					modes.Set(row+phase, n*n+i, kind.lowerSign*value)
				}
			}
			row += 2
		}
	}
	return modes
}

func gridAngle(i, n int) float64 { return 2 * math.Pi * float64(i) / float64(n) }
