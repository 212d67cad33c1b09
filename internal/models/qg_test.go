package models

import (
	"fmt"
	"maps"
	"math"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/random"
)

var qgSides = []int{16, 32, 64, 128}

// idealQG has neither friction, forcing nor a background flow, except as given.
func idealQG(t *testing.T, given settings) SDE {
	all := settings{"noise": 0, "shear": 0, "beta": 0, "drag": 0, "viscosity": 0, "forcing": 0}
	maps.Copy(all, given)
	return build(t, "qg", all)
}

// wave is the stream function ψ = height[layer]·cos(kx·x + ky·y + phase).
type wave struct {
	kx, ky, phase float64
	height        [2]float64
}

// localFlow holds a layer's fields at one point, worked out with pencil and paper.
type localFlow struct{ q, qx, qy, laplacianQ, psiX, psiY float64 }

func flowAt(waves []wave, coupling float64, layer int, x, y float64) (f localFlow) {
	for _, w := range waves {
		k2, psi := w.kx*w.kx+w.ky*w.ky, w.height[layer]
		q := -k2*psi + coupling*(w.height[1-layer]-psi)
		sin, cos := math.Sincos(w.kx*x + w.ky*y + w.phase)
		f = localFlow{
			f.q + q*cos, f.qx - q*w.kx*sin, f.qy - q*w.ky*sin, f.laplacianQ - q*k2*cos,
			f.psiX - psi*w.kx*sin, f.psiY - psi*w.ky*sin,
		}
	}
	return f
}

func onGrid(n int, field func(layer int, x, y float64) float64) []float64 {
	values, spacing := make([]float64, 2*n*n), 2*math.Pi/float64(n)
	for i := range values {
		values[i] = field(i/(n*n), float64(i%n)*spacing, float64(i/n%n)*spacing)
	}
	return values
}

func vorticity(n int, coupling float64, waves ...wave) []float64 {
	return onGrid(n, func(layer int, x, y float64) float64 { return flowAt(waves, coupling, layer, x, y).q })
}

func TestQGDriftMatchesItsEquationOnEveryGrid(t *testing.T) {
	const radius, shear, beta, viscosity, forcing = 0.5, 0.3, 0.7, 0.01, 0.2
	const coupling = 1 / (2 * radius * radius)
	drag := [2]float64{0.05, 0.11}
	for _, n := range qgSides {
		model := build(t, "qg", settings{"side": n, "deformation_radius": radius, "shear": shear, "beta": beta,
			"viscosity": viscosity, "forcing": forcing, "surface_drag": drag[0], "drag": drag[1]})
		k := float64(n / 6) // any product of these waves is still resolved
		waves := []wave{{1, 0, 0.3, [2]float64{1, -0.4}}, {k, -1, 1.1, [2]float64{0.02, 0.05}}, {-2, k, 2, [2]float64{-0.03, 0.01}}}
		want := onGrid(n, func(layer int, x, y float64) float64 {
			f, sign := flowAt(waves, coupling, layer, x, y), float64(1-2*layer)
			return -(f.psiX*f.qy - f.psiY*f.qx) - sign*shear*f.qx - (beta+sign*shear/(radius*radius))*f.psiX +
				viscosity*f.laplacianQ - drag[layer]*f.q - sign*forcing*math.Sin(y)*(1+0.1*math.Cos(x))
		})
		expectAllNear(t, fmt.Sprint("drift at side ", n), driftOf(model, vorticity(n, coupling, waves...)), want, 1e-9)
	}
}

// A wave travels west at β/|k|² if the layers move together, and at
// β/(|k|² + 1/radius²) if they move oppositely.
func TestARossbyWaveMovesAtItsAnalyticSpeed(t *testing.T) {
	const beta, duration, kx, ky = 2.0, 1.5, 2.0, 1.0
	for _, n := range qgSides {
		for lower, speed := range map[float64]float64{1: -beta / 5, -1: -beta / 6} {
			w := wave{kx, ky, 0, [2]float64{0.01, 0.01 * lower}}
			q := vorticity(n, 0.5, w)
			integrate(idealQG(t, settings{"side": n, "beta": beta}), RK4, q, duration, 20)
			w.phase = -kx * speed * duration
			expectAllNear(t, fmt.Sprint("wave at side ", n), q, vorticity(n, 0.5, w), 2e-8)
		}
	}
}

// energy is −Σψq/2, summed over the spectrum with gonum's transform, at radius 1.
func energy(q []float64, n int) (total float64) {
	transform := fourier.NewCmplxFFT(n)
	for lower, stretching := range map[float64]float64{1: 0, -1: 1} {
		field, line := make([]complex128, n*n), make([]complex128, n)
		for i := range field {
			field[i] = complex(q[i]+lower*q[n*n+i], 0)
		}
		for y := range n {
			transform.Coefficients(field[y*n:][:n], field[y*n:][:n])
		}
		for kx := range n {
			for y := range line {
				line[y] = field[y*n+kx]
			}
			for ky, c := range transform.Coefficients(line, line) {
				if k2 := math.Pow(math.Abs(math.Remainder(float64(kx), float64(n))), 2) + math.Pow(math.Abs(math.Remainder(float64(ky), float64(n))), 2); k2 > 0 {
					total += (real(c)*real(c) + imag(c)*imag(c)) / (k2 + stretching)
				}
			}
		}
	}
	return total
}

// White noise fills every wave number, so any aliasing would show.
func TestInviscidUnforcedQGConservesEnergyAndEnstrophy(t *testing.T) {
	for _, n := range qgSides {
		if testing.Short() && n > 32 {
			continue
		}
		model := idealQG(t, settings{"side": n, "beta": 0.5})
		start := randomStates(model, 1).Data
		q := append([]float64(nil), start...)
		integrate(model, RK4, q, 2, 100)
		expectNear(t, fmt.Sprint("energy kept at side ", n), energy(q, n)/energy(start, n), 1, 1e-8)
		expectNear(t, fmt.Sprint("enstrophy kept at side ", n), linalg.Dot(q, q)/linalg.Dot(start, start), 1, 1e-8)
		linalg.Axpy(q, -1, start)
		if norm(q) < 0.2*norm(start) {
			t.Errorf("side %d: the flow barely moved", n)
		}
	}
}

func TestQGNoiseIsTheVorticityOfTheSameWavesOnEveryGrid(t *testing.T) {
	const height = math.Sqrt2 / 32
	for _, n := range qgSides {
		modes := build(t, "qg", settings{"side": n, "noise": 3}).NoiseModes()
		together := wave{1, 1, 0, [2]float64{0.3 * height, 0.3 * height}}
		opposite := wave{1, 2, -math.Pi / 2, [2]float64{0.18 * height, -0.18 * height}}
		expectAllNear(t, "barotropic cosine", modes.Row(4), vorticity(n, 0.5, together), 1e-14)
		expectAllNear(t, "baroclinic sine", modes.Row(31), vorticity(n, 0.5, opposite), 1e-14)
	}
}

func TestQGStartsFromOneDrawOfItsNoise(t *testing.T) {
	model := build(t, "qg", settings{"side": 16})
	mean, factor := model.Prior(0, random.New(1, "subspace")).Moments()
	expectAllNear(t, "factor", factor.Data, model.NoiseModes().Data, 1e-16)
	if norm(mean) != 0 || rankOf(factor) != 32 {
		t.Errorf("the mean has norm %g and the factor rank %d", norm(mean), rankOf(factor))
	}
}
