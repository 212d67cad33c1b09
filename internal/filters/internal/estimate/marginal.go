package estimate

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
)

// marginal returns one variable of every member, as scratch.
func (e *Estimate) marginal(variable int) []float64 {
	e.values = linalg.Resized(e.values, e.Members())
	e.Values(e.values, variable)
	return e.values
}

func normalCDF(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// CRPS is the continuous ranked probability score of one variable,
// E|X − truth| − ½E|X − X′|, for X and X′ drawn independently from the estimate.
func (e *Estimate) CRPS(variable int, truth float64) float64 {
	if e.Members() == 0 {
		miss, sigma := truth-e.Mean[variable], math.Sqrt(e.Variance(variable))
		if sigma == 0 {
			return math.Abs(miss)
		}
		z := miss / sigma
		return miss*(2*normalCDF(z)-1) + sigma*(math.Sqrt2*math.Exp(-z*z/2)-1)/math.SqrtPi
	}
	// Once the members are in order, the double sum needs only the weight below each.
	score, below := 0.0, 0.0
	for _, member := range e.sorter.sort(e.marginal(variable), e.Weights) {
		miss := member.value - truth
		score += member.weight * (math.Abs(miss) - miss*(2*below+member.weight-1))
		below += member.weight
	}
	return max(score, 0)
}

// Position is the probability that the estimate gives to one variable lying
// below truth, with a tie counted as half.
func (e *Estimate) Position(variable int, truth float64) float64 {
	if e.Members() == 0 {
		miss := truth - e.Mean[variable]
		if miss == 0 {
			return 0.5
		}
		return normalCDF(miss / math.Sqrt(e.Variance(variable)))
	}
	values := e.marginal(variable)
	if e.Weights == nil {
		halves := 0
		for _, value := range values {
			halves += halvesBelow(value, truth)
		}
		return float64(halves) / float64(2*len(values))
	}
	halves := 0.0
	for j, value := range values {
		halves += e.Weights[j] * float64(halvesBelow(value, truth))
	}
	return min(halves/2, 1)
}

// halvesBelow is 2 below the limit, 1 at it and 0 above. It compiles without
// branches, which a sample's order would defeat.
func halvesBelow(value, limit float64) int {
	below, reaches := 0, 0
	if value < limit {
		below = 1
	}
	if value <= limit {
		reaches = 1
	}
	return below + reaches
}
