package filters

import (
	"cmp"
	"math"
	"slices"

	"filterscope/internal/linalg"
)

type weighted struct{ value, weight float64 }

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
	add := func(value, weight float64) {
		miss := value - truth
		score += weight * (math.Abs(miss) - miss*(2*below+weight-1))
		below += weight
	}
	values := e.marginal(variable)
	if e.Weights == nil {
		slices.Sort(values)
		for _, value := range values {
			add(value, 1/float64(len(values)))
		}
		return max(score, 0)
	}
	e.ranked = linalg.Resized(e.ranked, len(values))
	for j, value := range values {
		e.ranked[j] = weighted{value, e.Weights[j]}
	}
	slices.SortFunc(e.ranked, func(a, b weighted) int { return cmp.Compare(a.value, b.value) })
	for _, member := range e.ranked {
		add(member.value, member.weight)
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
	below := 0.0
	for j, value := range e.marginal(variable) {
		share := float64(cmp.Compare(truth, value)+1) / 2
		if e.Weights != nil {
			share *= e.Weights[j]
		}
		below += share
	}
	if e.Weights == nil {
		below /= float64(e.Members())
	}
	return min(below, 1)
}
