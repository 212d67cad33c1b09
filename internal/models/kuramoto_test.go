package models

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

func TestKuramotoDriftOfOneWave(t *testing.T) {
	const k, height = 5.0 / 16, 1.5
	u, want := make([]float64, 128), make([]float64, 128)
	for i := range u {
		sin, cos := math.Sincos(k * 32 * math.Pi * float64(i) / 128)
		u[i], want[i] = height*sin, -height*height*k*sin*cos+(k*k-k*k*k*k)*height*sin
	}
	expectAllNear(t, "the drift", driftOf(build(t, "kuramoto-sivashinsky", nil), u), want, 1e-11)
}

// The reference takes Euler steps so short that they follow even the shortest wave.
func TestKuramotoStepsConvergeToTheDriftsFlow(t *testing.T) {
	model := build(t, "kuramoto-sivashinsky", settings{"points": 32, "length": 22})
	start, _ := model.Prior(0, nil).Moments()
	want := slices.Clone(start)
	const fine = 20_000
	for range fine {
		for i, slope := range driftOf(model, want) {
			want[i] += slope / fine
		}
	}
	for steps, tolerance := range map[int]float64{2: 5e-3, 32: 2e-5} {
		got := slices.Clone(start)
		integrate(model, RK4, got, 1, steps)
		expectAllNear(t, fmt.Sprint("after ", steps, " steps"), got, want, tolerance)
	}
}
