package models

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/filterscope/filterscope/internal/linalg"
)

// When the current crosses one cell a step, the upwind scheme is an exact shift.
func TestAdvectionShiftsAProfileWithTheCurrent(t *testing.T) {
	for velocity, want := range map[float64][]float64{2: {3, 3, 3, 1, 4}, -2: {4, 7, 5, 5, 5}} {
		u := []float64{3, 1, 4, 7, 5}
		integrate(build(t, "advection", settings{"size": 5, "velocity": velocity, "diffusion": 0, "reaction": 0}), Euler, u, 1, 2)
		expectAllNear(t, "profile", u, want, 1e-14)
	}
}

func TestACosineDecaysAsInTheHeatEquation(t *testing.T) {
	const cells, duration, waveNumber = 200, 4.0, 3 * math.Pi / 5
	u, want := make([]float64, cells), make([]float64, cells)
	for j := range u {
		u[j] = math.Cos(waveNumber * 5 * (float64(j) + 0.5) / cells)
		want[j] = u[j] * math.Exp((0.02-0.05*waveNumber*waveNumber)*duration)
	}
	integrate(build(t, "advection", settings{"size": cells, "velocity": 0}), RK4, u, duration, 1000)
	expectAllNear(t, "profile", u, want, 1e-4)
}

// Away from the ends, mass, centre and width obey closed equations. Upwinding
// adds v·Δx/2 to the diffusion.
func TestAPuffTravelsSpreadsAndGrows(t *testing.T) {
	const duration, dx, start = 1.0, 0.1, 24
	u, position := make([]float64, 50), make([]float64, 50)
	for j := range position {
		position[j] = float64(j-start) * dx
	}
	u[start] = 1
	integrate(build(t, "advection", nil), RK4, u, duration, 200)
	centre, variance := stat.PopMeanVariance(position, u)
	expectNear(t, "mass", linalg.Sum(u), math.Exp(0.02*duration), 1e-8)
	expectNear(t, "centre", centre, 0.05*duration, 1e-8)
	expectNear(t, "variance", variance, 2*(0.05+0.05*dx/2)*duration, 1e-8)
}

func TestALevelProfileOnlyGrows(t *testing.T) {
	got := driftOf(build(t, "advection", nil), slices.Repeat([]float64{3}, 50))
	expectAllNear(t, "drift", got, slices.Repeat([]float64{0.06}, 50), 1e-13)
}

// On 50 cells the tenth cosine is zero at every centre, and the next two repeat the ninth and eighth.
func TestTwelveNoiseCosinesAliasToRankNine(t *testing.T) {
	for cells, want := range map[int]int{50: 9, 100: 12} {
		if got := rankOf(build(t, "advection", settings{"size": cells}).NoiseModes()); got != want {
			t.Errorf("rank %d on %d cells, want %d", got, cells, want)
		}
	}
}
