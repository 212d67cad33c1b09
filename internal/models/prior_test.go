package models

import (
	"slices"
	"testing"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/random"
)

func TestSamplesHaveThePriorsMomentsAndRank(t *testing.T) {
	own := func(name string, given settings, rank int) Prior {
		return build(t, name, given).Prior(rank, random.New(1, "subspace"))
	}
	for name, c := range map[string]struct {
		prior Prior
		rank  int
	}{
		"gaussian":        {Gaussian([]float64{1, -2, 3}, []float64{4, 0, 0.25}), 2},
		"plane":           {own("lorenz63", nil, 0), 2},
		"whole cube":      {own("lorenz63", nil, 3), 3},
		"ring":            {own("lorenz96", settings{"size": 16}, 0), 13},
		"ring, rank 4":    {own("lorenz96", settings{"size": 16}, 4), 4},
		"ring, too short": {own("lorenz96", settings{"size": 6}, 0), 6},
		"cosines":         {own("advection", settings{"size": 20}, 0), 12},
	} {
		t.Run(name, func(t *testing.T) {
			mean, factor := c.prior.Moments()
			x := linalg.New(len(mean), 10000)
			c.prior.Sample(x, random.New(2, "prior"))
			expectMoments(t, x, mean, factor)
			sample := x.ColRange(0, 50).Clone()
			linalg.ShiftRows(sample, -1, mean)
			if rankOf(sample) != c.rank || rankOf(factor) != c.rank {
				t.Errorf("the sample has rank %d and the factor %d, want %d", rankOf(sample), rankOf(factor), c.rank)
			}
		})
	}
}

func TestTheWholeCubeRunsFromOneToTwo(t *testing.T) {
	x := linalg.New(3, 2000)
	build(t, "lorenz63", nil).Prior(3, nil).Sample(x, random.New(1, "prior"))
	expectNear(t, "the least draw", slices.Min(x.Data), 1.005, 0.005)
	expectNear(t, "the greatest draw", slices.Max(x.Data), 1.995, 0.005)
}

func TestTheSeedChoosesTheSubspace(t *testing.T) {
	meanWith := func(seed int) []float64 {
		mean, _ := build(t, "lorenz96", nil).Prior(0, random.New(seed, "subspace")).Moments()
		return mean
	}
	if first := meanWith(1); !slices.Equal(first, meanWith(1)) || slices.Equal(first, meanWith(2)) {
		t.Error("the subspace should change with the seed, and only with it")
	}
}
