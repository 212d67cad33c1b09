package table

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestWalkRecoversTheVariancesAtIrregularTimes(t *testing.T) {
	const noise, growth = 4.0, 0.1
	source := rand.New(rand.NewPCG(1, 2))
	var times, values []float64
	var now, level float64
	for range 10 * walkValues {
		step := 10 * source.ExpFloat64()
		now, level = now+step, level+math.Sqrt(growth*step)*source.NormFloat64()
		times, values = append(times, now), append(values, level+math.Sqrt(noise)*source.NormFloat64())
	}
	// The standard errors are about 1.3% and 3%.
	if walk := fitWalk(times, values); math.Abs(walk.Noise/noise-1) > 0.05 || math.Abs(walk.Growth/growth-1) > 0.1 {
		t.Errorf("got %+v", *walk)
	}
}

func TestNoWalkFitsWhatCannotShowOne(t *testing.T) {
	for _, values := range [][]float64{{1, 2}, {5, 5, 5}, {1e300, -1e300, 1e300}} {
		if walk := fitWalk([]float64{0, 1, 2}[:len(values)], values); walk != nil {
			t.Errorf("%v gives %+v", values, *walk)
		}
	}
}
