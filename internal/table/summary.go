package table

import "math"

// sketchPoints is the most points in a Summary's sketch.
const sketchPoints = 48

// Summary describes the values of a column that are not missing.
type Summary struct {
	Count    int     `json:"count"`
	First    float64 `json:"first"`
	Min      float64 `json:"min"`
	Max      float64 `json:"max"`
	Variance float64 `json:"variance"`
	// Roughness is half the mean squared change from one value to the next. It is
	// the variance of the measurement error if the signal itself changes slowly.
	Roughness float64 `json:"roughness"`
	// Sketch holds evenly spaced values, for a thumbnail.
	Sketch []float64 `json:"sketch"`
}

// summarise returns nil for a column without values. It overwrites the column.
func summarise(column []float64) *Summary {
	values := column[:0]
	for _, x := range column {
		if !math.IsNaN(x) {
			values = append(values, x)
		}
	}
	n := len(values)
	if n == 0 {
		return nil
	}
	s := &Summary{Count: n, First: values[0], Min: values[0], Max: values[0]}
	mean := 0.0
	for _, x := range values {
		mean += x / float64(n)
		s.Min, s.Max = min(s.Min, x), max(s.Max, x)
	}
	for i, x := range values {
		change := x - values[max(i-1, 0)]
		s.Variance += (x - mean) * (x - mean) / float64(n)
		s.Roughness += change * change / float64(2*max(n-1, 1))
	}
	s.Variance, s.Roughness = finite(s.Variance), finite(s.Roughness)
	points := min(n, sketchPoints)
	for i := range points {
		s.Sketch = append(s.Sketch, values[i*(n-1)/max(points-1, 1)])
	}
	return s
}

// finite caps an overflow, which JSON cannot carry.
func finite(x float64) float64 { return min(x, math.MaxFloat64) }
