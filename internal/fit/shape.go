package fit

import (
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
)

// shape is an ellipsoid, as a list of directions that each reach its edge. It is the
// root of a covariance, and takes round coordinates z to offsets.
type shape [][]float64

func newSquare(n int) [][]float64 {
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = make([]float64, n)
	}
	return rows
}

func roundShape(n int) shape {
	s := newSquare(n)
	for i := range s {
		s[i][i] = 1
	}
	return s
}

// shapeOf is the root of the inverse of a symmetric curvature, whose eigenvalues are first made positive.
func shapeOf(curvature [][]float64, positive func(float64) float64) shape {
	n := len(curvature)
	var eigen linalg.Eigen
	if !eigen.Factor(linalg.Matrix{Rows: n, Cols: n, Stride: n, Data: slices.Concat(curvature...)}) {
		return roundShape(n)
	}
	s := make(shape, n)
	for k, value := range eigen.Values {
		s[k] = scaled(eigen.Vectors.Row(k), 1/math.Sqrt(positive(value)))
	}
	return s
}

// along is the offset at round coordinates z.
func (s shape) along(z []float64) []float64 {
	offset := make([]float64, len(s[0]))
	for k, direction := range s {
		linalg.Axpy(offset, z[k], direction)
	}
	return offset
}

// across turns a slope in offsets into one in round coordinates.
func (s shape) across(slope []float64) []float64 {
	z := make([]float64, len(s))
	for k, direction := range s {
		z[k] = linalg.Dot(direction, slope)
	}
	return z
}

// covariance is one row of it.
func (s shape) covariance(i int) []float64 { return s.along(s.across(unit(len(s[0]), i))) }

// deviation is the standard deviation of offset i.
func (s shape) deviation(i int) float64 { return math.Sqrt(s.covariance(i)[i]) }

// outer is Σ ddᵀ over the directions d.
func (s shape) outer() [][]float64 {
	rows := make([][]float64, len(s[0]))
	for i := range rows {
		rows[i] = s.covariance(i)
	}
	return rows
}

// inverse is the shape whose covariance is the inverse of this one's, in the directions that this one spans.
func (s shape) inverse() shape {
	const negligible = 1e-12
	largest := 0.0
	return shapeOf(s.outer(), func(value float64) float64 {
		largest = max(largest, value) // they come in descending order
		if value <= negligible*largest {
			return math.Inf(1)
		}
		return value
	})
}

func unit(n, i int) []float64 { return moved(make([]float64, n), i, 1) }

func scaled(x []float64, factor float64) []float64 {
	x = slices.Clone(x)
	linalg.Scale(x, factor)
	return x
}

// plus is x + factor·y.
func plus(x []float64, factor float64, y []float64) []float64 {
	x = slices.Clone(x)
	linalg.Axpy(x, factor, y)
	return x
}

// regress fits values to rows of terms by least squares. The root is that of the
// coefficients' covariance, for values whose errors have variance 1.
func regress(rows [][]float64, values []float64) (coefficients []float64, root shape) {
	root = shape(rows).inverse()
	return root.along(root.across(shape(rows).along(values))), root
}

// scatter is the standard deviation of the values about a regression.
func scatter(rows [][]float64, values, coefficients []float64) float64 {
	errors := plus(values, -1, shape(rows).across(coefficients))
	return math.Sqrt(linalg.Dot(errors, errors) / float64(max(len(rows)-len(coefficients), 1)))
}

// quadraticTerms lists 1, each zⱼ, and each zⱼzₖ with k ≤ j.
func quadraticTerms(z ...float64) []float64 {
	terms := append([]float64{1}, z...)
	for j := range z {
		for k := range j + 1 {
			terms = append(terms, z[j]*z[k])
		}
	}
	return terms
}
