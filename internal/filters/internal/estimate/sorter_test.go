package estimate

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestSorterOrdersAnySampleAndKeepsTheWeights(t *testing.T) {
	var s sorter
	rapid.Check(t, func(t *rapid.T) {
		value := rapid.OneOf(rapid.Float64Range(-1, 1), rapid.Float64Range(-1e70, 1e70), rapid.SampledFrom([]float64{0, 5e-324, 1}))
		values := rapid.SliceOfN(value, 1, 300).Draw(t, "values")
		values = slices.Repeat(values, rapid.IntRange(1, 40).Draw(t, "copies"))
		sorted := s.sort(values, values)
		for j, want := range slices.Sorted(slices.Values(values)) {
			if sorted[j] != (weighted{want, want}) {
				t.Fatalf("place %d holds %v, want %v", j, sorted[j], want)
			}
		}
	})
}
