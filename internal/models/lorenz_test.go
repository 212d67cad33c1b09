package models

import (
	"math"
	"slices"
	"testing"

	"github.com/filterscope/filterscope/internal/linalg"
)

func TestLorenz63Drift(t *testing.T) {
	model := build(t, "lorenz63", settings{"sigma": 2, "rho": 7, "beta": 3})
	expectAllNear(t, "drift", driftOf(model, []float64{1, 4, 5}), []float64{6, -2, -11}, 0)
	wing := math.Sqrt(3 * (7 - 1))
	expectAllNear(t, "drift at a wing's centre", driftOf(model, []float64{wing, wing, 6}), make([]float64, 3), 1e-14)
}

func TestLorenz96Drift(t *testing.T) {
	model := build(t, "lorenz96", settings{"size": 5, "forcing": 8})
	expectAllNear(t, "drift", driftOf(model, []float64{1, 2, 3, 4, 5}), []float64{-3, 4, 11, 13, -5}, 0)
}

// The quadratic term only moves energy about, so x·A(x) = F·Σx − |x|².
func TestLorenz96EnergyBudget(t *testing.T) {
	for _, size := range []int{4, 7, 40, 1001} {
		model := build(t, "lorenz96", settings{"size": size, "forcing": 6})
		x := randomStates(model, 1).Data
		expectNear(t, "power", linalg.Dot(x, driftOf(model, x)), 6*linalg.Sum(x)-linalg.Dot(x, x), 1e-10)
	}
}

func TestLorenz96NoiseModesAreOrthonormal(t *testing.T) {
	for size, rank := range map[int]int{4: 2, 9: 8, 16: 14, 40: 16} {
		modes := build(t, "lorenz96", settings{"size": size}).NoiseModes()
		if modes.Rows != rank {
			t.Fatalf("%d sites have %d modes, want %d", size, modes.Rows, rank)
		}
		for i := range rank {
			expectNear(t, "norm", norm(modes.Row(i)), 1, 1e-14)
			for j := range i {
				expectNear(t, "overlap", linalg.Dot(modes.Row(i), modes.Row(j)), 0, 1e-14)
			}
		}
	}
}

func TestLorenz96NoiseAnswersOnlyToItsOwnWave(t *testing.T) {
	x := slices.Repeat([]float64{4}, 40)
	for i := range x {
		x[i] += 0.2 * math.Sin(2*math.Pi*3*float64(i)/40)
	}
	got, want := make([]float64, 16), make([]float64, 16)
	build(t, "lorenz96", nil).NoiseAmplitudes(linalg.AsColumn(got), linalg.AsColumn(x), 0)
	want[5] = 0.04 * math.Exp(-0.2) * math.Tanh(0.2*math.Sqrt(20))
	expectAllNear(t, "amplitudes", got, want, 1e-14)
}
