package estimate

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
)

// SigmaPoints carries a Gaussian m + Lw, with w ~ N(0, I) of length n, through a
// function f by the unscented transform. It gives the result as
//
//	f ≈ Mean + Slopes·w + Bends·e,  e ~ N(0, I) apart from w,
//
// which has the transform's mean and covariances, and is a sum of squares even
// where the central point's weight is negative.
type SigmaPoints struct {
	Mean          []float64
	Slopes, Bends linalg.Matrix // a row for each value of f, and n columns

	reach            float64
	points, readings linalg.Matrix
}

// Place returns the 2n+1 points m + reach·Lᵢ, m − reach·Lᵢ and m, within the bounds.
func (s *SigmaPoints) Place(mean []float64, root linalg.Matrix, reach float64, bounds models.Bounds) linalg.Matrix {
	n := root.Cols
	s.reach = reach
	s.points.Resize(len(mean), 2*n+1)
	for i, m := range mean {
		row := s.points.Row(i)
		linalg.Affine(row[:n], reach, root.Row(i), m)
		linalg.Affine(row[n:2*n], -reach, root.Row(i), m)
		row[2*n] = m
	}
	bounds.Clip(s.points)
	return s.points
}

// Fit takes f at the points. The covariance counts the square of the mean's shift
// from f(m) with the weight shift, which is β − α² in the transform's usual terms.
func (s *SigmaPoints) Fit(values linalg.Matrix, shift float64) {
	n := values.Cols / 2
	s.Mean = linalg.Resized(s.Mean, values.Rows)
	s.Slopes.Resize(values.Rows, n)
	s.Bends.Resize(values.Rows, n)
	squared := s.reach * s.reach
	// Moving the bends by this share of their mean adds that square to their own.
	share := math.Sqrt(max(1+shift*float64(n)/squared, 0)) - 1
	for i := range values.Rows {
		row, bends := values.Row(i), s.Bends.Row(i)
		ahead, behind, centre := row[:n], row[n:2*n], row[2*n]
		linalg.Sub(s.Slopes.Row(i), ahead, behind)
		linalg.Scale(s.Slopes.Row(i), 0.5/s.reach)
		linalg.Combine(bends, 0.5, ahead, 0.5, behind)
		linalg.Shift(bends, -centre)
		total := linalg.Sum(bends)
		s.Mean[i] = centre + total/squared
		linalg.Affine(bends, 1/s.reach, bends, share*total/float64(n)/s.reach)
	}
}

// Observe fits the readings that a Gaussian predicts. It is exact for sums of
// quadratics in single coordinates, however many there are.
func (s *SigmaPoints) Observe(obs observe.Observation, mean []float64, root linalg.Matrix, bounds models.Bounds) {
	// √3 deviations match a bell curve's fourth moment. A formula may be undefined that far out.
	for _, reach := range [...]float64{math.Sqrt(3), 1e-3} {
		points := s.Place(mean, root, reach, bounds)
		s.readings.Resize(len(obs.Values()), points.Cols)
		obs.Predict(s.readings, points)
		if linalg.FiniteMatrix(s.readings) {
			break
		}
	}
	s.Fit(s.readings, 0)
	linalg.ScaleMatrix(s.Bends, math.Sqrt2/s.reach) // w² has a variance of 2
}
