package batch

import "github.com/filterscope/filterscope/internal/linalg/simd"

// Each of these runs a vector kernel if there is one. A symmetric matrix is its
// lower triangle, row after row. In a tridiagonal one, beside[i] joins i−1 and i,
// and beside[0] is 0.

func vectorised() bool { return simd.Active != simd.Portable }

// multiply stores a·v in w.
func multiply(w, a, v []Cell) {
	w, a = w[:len(v)], a[:triangle(len(v))]
	if vectorised() {
		multiplyX4(w, a, v)
		return
	}
	for i := range v {
		row := a[triangle(i):][:i+1]
		for lane := range Lanes {
			vi := v[i][lane]
			sum := vi * row[i][lane]
			for j := range i {
				sum += row[j][lane] * v[j][lane]
				w[j][lane] += row[j][lane] * vi
			}
			w[i][lane] = sum
		}
	}
}

// subtractOuter takes factor·(v·wᵀ + w·vᵀ) from a.
func subtractOuter(a, v, w []Cell, factor *Cell) {
	w, a = w[:len(v)], a[:triangle(len(v))]
	if vectorised() {
		subtractOuterX4(a, v, w, factor)
		return
	}
	for i := range v {
		row := a[triangle(i):][:i+1]
		for lane, f := range factor {
			vi, wi := v[i][lane]*f, w[i][lane]*f
			for j := range row {
				row[j][lane] -= vi*w[j][lane] + wi*v[j][lane]
			}
		}
	}
}

// reflect takes factor·(vᵀx)·v from x.
func reflect(x, v []Cell, factor *Cell) {
	x = x[:len(v)]
	if vectorised() {
		reflectX4(x, v, factor)
		return
	}
	for lane, f := range factor {
		sum := 0.0
		for i := range v {
			sum += x[i][lane] * v[i][lane]
		}
		sum *= f
		for i := range v {
			x[i][lane] -= sum * v[i][lane]
		}
	}
}

// eliminate finds the reciprocals of the pivots of a tridiagonal matrix plus shift·I.
func eliminate(reciprocals, diagonal, beside []Cell, shift float64) {
	reciprocals, beside = reciprocals[:len(diagonal)], beside[:len(diagonal)]
	if vectorised() {
		eliminateX4(reciprocals, diagonal, beside, shift)
		return
	}
	before := new(Cell)
	for i := range diagonal {
		for lane, b := range &beside[i] {
			reciprocals[i][lane] = 1 / (diagonal[i][lane] + shift - b*b*before[lane])
		}
		before = &reciprocals[i]
	}
}

// addSolution adds weight·T⁻¹x to sum, for a T that has been through eliminate.
func addSolution(sum, x, reciprocals, beside, work []Cell, weight float64) {
	n := len(x)
	sum, reciprocals, beside, work = sum[:n], reciprocals[:n], beside[:n], work[:n]
	if vectorised() && n > 0 {
		addSolutionX4(sum, x, reciprocals, beside, work, weight)
		return
	}
	var down, up Cell
	for i := range x {
		for lane := range Lanes {
			work[i][lane] = x[i][lane] - beside[i][lane]*down[lane]
			down[lane] = work[i][lane] * reciprocals[i][lane]
		}
	}
	for i := n - 1; i >= 0; i-- {
		for lane := range Lanes {
			solution := (work[i][lane] - up[lane]) * reciprocals[i][lane]
			sum[i][lane] += weight * solution
			up[lane] = beside[i][lane] * solution
		}
	}
}
