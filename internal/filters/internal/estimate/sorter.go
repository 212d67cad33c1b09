package estimate

import (
	"cmp"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
)

type weighted struct{ value, weight float64 }

// sorter orders a sample by dealing it into as many equal bins as it has values.
// For anything like a bell curve that takes linear time, several times less than
// comparing would.
type sorter struct {
	sorted []weighted
	ends   []int32 // of the bins
}

// sort returns the values in ascending order, as scratch. Nil weights are equal.
func (s *sorter) sort(values, weights []float64) []weighted {
	s.deal(values, weights)
	const crowded = 48 // more than this would make insertion slow
	from := int32(0)
	for _, to := range s.ends {
		if to-from > crowded {
			slices.SortFunc(s.sorted[from:to], func(a, b weighted) int { return cmp.Compare(a.value, b.value) })
		}
		from = to
	}
	sorted := s.sorted
	for i, member := range sorted {
		for ; i > 0 && sorted[i-1].value > member.value; i-- {
			sorted[i] = sorted[i-1]
		}
		sorted[i] = member
	}
	return sorted
}

func (s *sorter) deal(values, weights []float64) {
	n := len(values)
	low, high := math.Inf(1), linalg.Max(values)
	for _, value := range values {
		if value < low {
			low = value
		}
	}
	perUnit := float64(n) / (high - low)
	// The bound also catches what an infinite perUnit makes of equal values.
	bin := func(value float64) uint { return min(uint(int((value-low)*perUnit)), uint(n-1)) }

	ends, sorted := linalg.Resized(s.ends, n), linalg.Resized(s.sorted, n)
	clear(ends)
	for _, value := range values {
		ends[bin(value)]++
	}
	start := int32(0)
	for i, count := range ends {
		ends[i] = start
		start += count
	}
	weight := 1 / float64(n)
	for j, value := range values {
		if weights != nil {
			weight = weights[j]
		}
		end := &ends[bin(value)]
		sorted[*end] = weighted{value, weight}
		*end++
	}
	s.ends, s.sorted = ends, sorted
}
