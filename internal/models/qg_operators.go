package models

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg/fft"
)

type qgPhysics struct {
	coupling, shear, beta, viscosity, forcing float64
	drag                                      [2]float64
}

// layerMap mixes the two layers' Fourier coefficients at one wave vector.
type layerMap = [2][2]complex128

// The four gradients that make up the Jacobian, in the order of fft.Gradients.
const (
	streamX = iota
	streamY
	vorticityX
	vorticityY
	gradientCount
)

// qgOperators tabulates the linear parts of the drift, each at [kx·n + ky].
// They carry all the transforms' normalisation.
type qgOperators struct {
	n int
	// cutoff is the largest wave number that enters the Jacobian.
	cutoff  int
	waves   []fft.Wave
	linear  []fft.Gain
	forcing []complex128 // upper + i·lower, at [y·n + x]
}

func newQGOperators(n int, physics qgPhysics) qgOperators {
	o := qgOperators{n: n, cutoff: fft.Cutoff(n), linear: make([]fft.Gain, n*n), forcing: make([]complex128, n*n), waves: make([]fft.Wave, n*n)}
	norm := 1 / float64(n*n)
	for i := range n * n {
		kx, ky := o.waveNumber(i/n), o.waveNumber(i%n)
		var ddx complex128
		if o.kept(i/n) && o.kept(i%n) {
			ddx = complex(0, kx)
		}
		// The stream function also takes the Jacobian's minus sign and its way back to the grid.
		inversion := physics.inversion(kx*kx + ky*ky)
		o.waves[i] = fft.NewWave(norm*kx, norm*ky, -norm*real(inversion[0][0]), -norm*real(inversion[0][1]))
		o.linear[i] = scaledGain(complex(norm, 0), physics.linearTerms(kx*kx+ky*ky, ddx))
		upper := -physics.forcing * math.Sin(gridAngle(i/n, n)) * (1 + 0.1*math.Cos(gridAngle(i%n, n)))
		o.forcing[i] = complex(upper, -upper)
	}
	return o
}

func (o *qgOperators) waveNumber(index int) float64 {
	if index > o.n/2 {
		index -= o.n
	}
	return float64(index)
}

func (o *qgOperators) kept(index int) bool { return index <= o.cutoff || index >= o.n-o.cutoff }

func scaledGain(factor complex128, m layerMap) fft.Gain {
	return fft.NewGain(layerMap{{factor * m[0][0], factor * m[0][1]}, {factor * m[1][0], factor * m[1][1]}})
}

// inversion maps q to ψ, which has no mean, at squared wave number k2.
func (p qgPhysics) inversion(k2 float64) layerMap {
	if k2 == 0 {
		return layerMap{}
	}
	barotropic, baroclinic := -1/k2, -1/(k2+2*p.coupling)
	same, other := complex((barotropic+baroclinic)/2, 0), complex((barotropic-baroclinic)/2, 0)
	return layerMap{{same, other}, {other, same}}
}

// linearTerms maps q to the drift without its Jacobian and forcing.
func (p qgPhysics) linearTerms(k2 float64, ddx complex128) layerMap {
	terms := p.inversion(k2)
	for layer, current := range [2]float64{p.shear, -p.shear} {
		for source := range terms[layer] {
			terms[layer][source] *= -complex(p.beta+2*p.coupling*current, 0) * ddx
		}
		terms[layer][layer] -= complex(current, 0)*ddx + complex(p.viscosity*k2+p.drag[layer], 0)
	}
	return terms
}
