package table

import "math"

// sketchPoints is the most points in a Summary's sketch.
const sketchPoints = 48

// Summary describes the values of a column that are not missing.
type Summary struct {
	Count int     `json:"count"`
	First float64 `json:"first"`
	Min   float64 `json:"min"`
	Max   float64 `json:"max"`
	Walk  *Walk   `json:"walk,omitempty"`
	// Sketch holds evenly spaced values, for a thumbnail.
	Sketch []float64 `json:"sketch"`
}

// summarise returns nil for a column without values. It overwrites the column.
func summarise(allTimes, column []float64, withWalk bool) *Summary {
	var times []float64
	values := column[:0]
	for i, x := range column {
		if math.IsNaN(x) {
			continue
		}
		values = append(values, x)
		if withWalk && len(times) < walkValues {
			times = append(times, allTimes[i])
		}
	}
	n := len(values)
	if n == 0 {
		return nil
	}
	s := &Summary{Count: n, First: values[0], Min: values[0], Max: values[0], Walk: fitWalk(times, values[:len(times)])}
	for _, x := range values {
		s.Min, s.Max = min(s.Min, x), max(s.Max, x)
	}
	points := min(n, sketchPoints)
	for i := range points {
		s.Sketch = append(s.Sketch, values[i*(n-1)/max(points-1, 1)])
	}
	return s
}

// finite caps an overflow, which JSON cannot carry.
func finite(x float64) float64 { return min(x, math.MaxFloat64) }
