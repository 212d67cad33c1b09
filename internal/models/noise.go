package models

import "github.com/filterscope/filterscope/internal/linalg"

// additiveNoise gives a model fixed noise modes with amplitudes of one.
type additiveNoise struct{ modes linalg.Matrix }

// newAdditiveNoise scales a copy of the patterns. Zero amplitude leaves no mode.
func newAdditiveNoise(patterns linalg.Matrix, amplitude float64) additiveNoise {
	modes := patterns.RowRange(0, noiseRank(patterns.Rows, amplitude)).Clone()
	linalg.ScaleMatrix(modes, amplitude)
	return additiveNoise{modes}
}

func (n additiveNoise) NoiseModes() linalg.Matrix { return n.modes }

func (additiveNoise) NoiseAmplitudes(dst, _ linalg.Matrix, _ float64) {
	for i := range dst.Rows {
		linalg.Fill(dst.Row(i), 1)
	}
}

// noiseRank counts the modes that an amplitude leaves switched on.
func noiseRank(modes int, amplitude float64) int {
	if amplitude == 0 {
		return 0
	}
	return modes
}
