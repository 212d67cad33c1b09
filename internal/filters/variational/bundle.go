package variational

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
)

// bundle is a state and, beside it, one a short way along each column of a root.
// Whatever the states go through, their differences give its derivatives.
type bundle struct {
	states linalg.Matrix // the central one last
	reach  []float64     // the share of each column that was added
}

// place scales each column so that no variable moves by more than a millionth of its own size and spread.
// Far from 0 that could exceed the spread, so a thousandth of a column is the most, as far as rounding allows.
func (b *bundle) place(centre []float64, root linalg.Matrix, bounds models.Bounds) {
	const relativeStep, leastRelativeStep, mostReach = 1e-6, 1e-10, 1e-3
	n := root.Cols
	b.reach = linalg.Resized(b.reach, n)
	linalg.Fill(b.reach, 1e-100)
	for i, x := range centre {
		row := root.Row(i)
		size := math.Abs(x) + math.Sqrt(linalg.Dot(row, row)) + 1e-200
		for j, step := range row {
			b.reach[j] = max(b.reach[j], math.Abs(step)/size)
		}
	}
	for j, relative := range b.reach {
		b.reach[j] = max(min(relativeStep/relative, mostReach), leastRelativeStep/relative)
		if leaves(bounds, centre, root, j, b.reach[j]) {
			b.reach[j] *= -1
		}
	}
	b.states.Resize(len(centre), n+1)
	for i, x := range centre {
		row := b.states.Row(i)
		linalg.Times(row[:n], root.Row(i), b.reach)
		row[n] = 0
		linalg.Shift(row, x)
	}
	bounds.Clip(b.states)
}

// leaves reports whether a step along column j crosses a bound. Clipping it would lose the slope.
func leaves(bounds models.Bounds, centre []float64, root linalg.Matrix, j int, reach float64) bool {
	for i, limits := range bounds {
		x := centre[i] + reach*root.At(i, j)
		if x < limits[0] || x > limits[1] {
			return true
		}
	}
	return false
}

// centre copies the central state, as far as dst reaches.
func (b *bundle) centre(dst []float64) {
	for i := range dst {
		dst[i] = b.states.At(i, len(b.reach))
	}
}

// read takes a function's values at the states, and stores its central value and its slopes along the columns.
func (b *bundle) read(centre []float64, slopes *linalg.Matrix, values linalg.Matrix) {
	n := len(b.reach)
	slopes.Resize(values.Rows, n)
	for i := range centre {
		row := values.Row(i)
		centre[i] = row[n]
		linalg.Affine(slopes.Row(i), 1, row[:n], -row[n])
		linalg.Div(slopes.Row(i), slopes.Row(i), b.reach)
	}
}
