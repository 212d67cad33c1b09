package lowrank

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
)

// expansion is a polynomial drift restricted to a subspace, exactly:
//
//	a(m + Uᵀy) = constant + terms·φ(y),
//
// where φ lists each yᵢ and, for a quadratic drift, then each yᵢyⱼ with j ≥ i.
// It costs one drift evaluation more than it has terms, whatever the ensemble's size.
type expansion struct {
	constant []float64
	terms    linalg.Matrix // d×p

	directions, points, values linalg.Matrix
}

// termCount is the length of φ.
func termCount(degree models.Degree, k int) int {
	if degree == models.Affine {
		return k
	}
	return k + k*(k+1)/2
}

// fit evaluates the drift at m, at m + s·uᵢ and, if it is quadratic, at m − s·uᵢ
// and m + s(uᵢ + uⱼ). Any s is exact. Taking it as large as the state or its
// spread keeps rounding as small as in the members' own drifts.
func (e *expansion) fit(model *models.Runner, mean []float64, u linalg.Matrix, spread, t, dt float64) error {
	d, k := u.Cols, u.Rows
	p := termCount(model.Degree(), k)
	s := max(math.Sqrt(linalg.Dot(mean, mean)), spread)
	if s < 1e-100 {
		s = 1
	}
	e.directions.SetTranspose(u)
	linalg.ScaleMatrix(e.directions, s)
	e.points.Resize(d, p+1)
	for i, m := range mean {
		placePoints(e.points.Row(i), m, e.directions.Row(i))
	}
	e.values.Resize(d, p+1)
	if err := model.Increment(e.values, e.points, t, dt); err != nil {
		return err
	}

	e.constant = linalg.Resized(e.constant, d)
	e.terms = e.points.ColRange(0, p)
	for i := range mean {
		e.constant[i] = e.values.At(i, p)
		polarise(e.terms.Row(i), e.values.Row(i), k, s)
	}
	return nil
}

// placePoints lays out one variable of the points in φ's order: m − s·uᵢ stands
// in the place of yᵢ², and m itself comes last.
func placePoints(points []float64, m float64, steps []float64) {
	points[len(points)-1] = m
	for i, step := range steps {
		points[i] = m + step
	}
	rest := points[len(steps) : len(points)-1]
	for i := 0; len(rest) > 0; i++ {
		row, forward := rest[:len(steps)-i], points[i]
		for j, step := range steps[i:] {
			row[j] = forward + step
		}
		row[0] = m - steps[i]
		rest = rest[len(row):]
	}
}

// polarise turns one variable's drift at the points into its coefficients of φ.
func polarise(terms, values []float64, k int, s float64) {
	centre, forward := values[len(terms)], values[:k]
	if len(terms) == k {
		for i, value := range forward {
			terms[i] = (value - centre) * (1 / s)
		}
		return
	}
	first, second, at := 0.5/s, 1/(s*s), k
	for i, ahead := range forward {
		row, pairs := terms[at:at+k-i], values[at:at+k-i]
		for j, other := range forward[i:] {
			row[j] = ((pairs[j] - ahead) - (other - centre)) * second
		}
		behind := pairs[0]
		row[0] = ((ahead - centre) + (behind - centre)) * second / 2
		terms[i] = (ahead - behind) * first
		at += k - i
	}
}

// monomials stores the quadratic φ of each column of y.
func monomials(dst, y linalg.Matrix) {
	dst.RowRange(0, y.Rows).CopyFrom(y)
	at := y.Rows
	for i := range y.Rows {
		for j := i; j < y.Rows; j++ {
			linalg.Times(dst.Row(at), y.Row(i), y.Row(j))
			at++
		}
	}
}

// monomialMeans stores the mean of the quadratic φ, given the mean of yyᵀ for centred y.
func monomialMeans(dst []float64, second linalg.Matrix) {
	clear(dst[:second.Rows])
	dst = dst[second.Rows:]
	for i := range second.Rows {
		dst = dst[copy(dst, second.Row(i)[i:]):]
	}
}
