package analysis

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/filterscope/filterscope/internal/linalg"
)

func TestGaspariCohnHasItsKnownValues(t *testing.T) {
	for z, want := range map[float64]float64{0: 1, 0.5: 263.0 / 384, 1: 5.0 / 24, 1 + 1e-15: 5.0 / 24, 1.5: 19.0 / 1152, 2: 0, 3: 0} {
		if math.Abs(gaspariCohn(z)-want) > 1e-13 {
			t.Errorf("the taper at %v is %v, want %v", z, gaspariCohn(z), want)
		}
	}
}

func TestBranchingGivesEachParticleItsShareRoundedUpOrDown(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		weights := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 0, 1e-130, 0.1, 1, 1, 7, 1000}), 1, 40).Draw(t, "weights")
		weights = append(weights, rapid.Float64Range(1e-9, 1).Draw(t, "last"))
		linalg.Scale(weights, 1/linalg.Sum(weights))
		const offsets = 200
		average := make([]float64, len(weights))
		for n := range offsets {
			children := make([]float64, len(weights))
			for _, parent := range branch(make([]int, len(weights)+1), weights, (float64(n)+0.5)/offsets) {
				children[parent]++
			}
			for j, w := range weights {
				if share := w * float64(len(weights)); math.Abs(children[j]-share) >= 1 {
					t.Fatalf("particle %d has %v children for a share of %v", j, children[j], share)
				}
			}
			linalg.Axpy(average, 1.0/offsets, children)
		}
		for j, w := range weights {
			if share := w * float64(len(weights)); math.Abs(average[j]-share) > 2.0/offsets {
				t.Fatalf("particle %d has %v children on average for a share of %v", j, average[j], share)
			}
		}
	})
}
