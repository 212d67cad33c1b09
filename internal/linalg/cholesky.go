package linalg

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg/simd"
)

// Cholesky factors a symmetric positive definite matrix as L·Lᵀ.
// The zero value is ready, and its storage is reused.
type Cholesky struct {
	upper       Matrix // Lᵀ, whose rows the factorisation builds
	lower       Matrix
	reciprocals []float64 // of the diagonal
}

// cornerRows is how many rows the factorisation brings up to date with one matrix product.
const cornerRows = 4

// Factor reads the upper triangle of a. It reports false if a is not finite
// and positive definite.
func (c *Cholesky) Factor(a Matrix) bool {
	n := a.Rows
	c.upper.SetCopy(a)
	c.reciprocals = Resized(c.reciprocals, n)
	r := c.upper.Data
	for top := 0; top < n; top += cornerRows {
		rows := min(cornerRows, n-top)
		corner := r[top*n+top:]
		if top > 0 {
			(&block{
				rows: rows, cols: n - top, depth: top, dst: corner, a: r[top:], b: r[top:], dstStride: n,
				aRowStride: 1, aDepthStride: n, bDepthStride: n, bColStride: 1, alpha: -1, beta: 1,
			}).run()
		}
		if !factorCorner(corner, n, c.reciprocals[top:top+rows]) {
			return false
		}
		if rest := n - top - rows; rest > 0 {
			substituteDown(Matrix{rows, rest, n, corner[rows:]}, corner, n, c.reciprocals[top:])
		}
	}
	for i := 1; i < n; i++ {
		clear(r[i*n:][:i])
	}
	c.lower.SetTranspose(c.upper)
	return true
}

// factorCorner factors up to four rows and columns. Their square roots wait until
// the end, so that no pivot waits for one.
func factorCorner(corner []float64, stride int, reciprocals []float64) bool {
	a := [cornerRows][cornerRows]float64{{0: 1}, {1: 1}, {2: 1}, {3: 1}}
	for i := range reciprocals {
		for j, x := range corner[i*stride+i : i*stride+len(reciprocals)] {
			a[i][i+j] = x
		}
	}
	l1, l2, l3 := a[0][1]/a[0][0], a[0][2]/a[0][0], a[0][3]/a[0][0]
	a[1][1], a[1][2], a[1][3] = a[1][1]-l1*a[0][1], a[1][2]-l1*a[0][2], a[1][3]-l1*a[0][3]
	m2, m3 := a[1][2]/a[1][1], a[1][3]/a[1][1]
	a[2][2], a[2][3] = a[2][2]-l2*a[0][2]-m2*a[1][2], a[2][3]-l2*a[0][3]-m2*a[1][3]
	a[3][3] = a[3][3] - l3*a[0][3] - m3*a[1][3] - a[2][3]/a[2][2]*a[2][3]
	for i := range reciprocals {
		if !(a[i][i] > 0 && a[i][i] <= math.MaxFloat64) {
			return false
		}
		row, root := corner[i*stride+i:i*stride+len(reciprocals)], math.Sqrt(a[i][i])
		reciprocal := 1 / root
		reciprocals[i], row[0] = reciprocal, root
		for j := 1; j < len(row); j++ {
			row[j] = a[i][i+j] * reciprocal
		}
	}
	return true
}

// Lower returns L, which is valid until the next Factor.
func (c *Cholesky) Lower() Matrix { return c.lower }

// LogDet returns the logarithm of the factored matrix's determinant.
func (c *Cholesky) LogDet() float64 { return -2 * SumOfLogs(c.reciprocals) }

// Solve replaces b with (L·Lᵀ)⁻¹·b.
func (c *Cholesky) Solve(b Matrix) {
	c.SolveLower(b)
	c.SolveUpper(b)
}

// SolveLower replaces b with L⁻¹·b.
func (c *Cholesky) SolveLower(b Matrix) {
	l, n := c.lower, c.lower.Rows
	if b.Rows != n {
		panic(shapeError("SolveLower", l, b))
	}
	if b.Empty() {
		return
	}
	for top := 0; top < n; top += simd.SolvedRows {
		rows := b.RowRange(top, min(top+simd.SolvedRows, n))
		if top > 0 {
			(&block{
				rows: rows.Rows, cols: b.Cols, depth: top, dst: rows.Data, a: l.Data[top*n:], b: b.Data, dstStride: b.Stride,
				aRowStride: n, aDepthStride: 1, bDepthStride: b.Stride, bColStride: 1, alpha: -1, beta: 1,
			}).run()
		}
		substituteDown(rows, c.upper.Data[top*n+top:], n, c.reciprocals[top:])
	}
}

// SolveUpper replaces b with L⁻ᵀ·b.
func (c *Cholesky) SolveUpper(b Matrix) {
	r, n := c.upper, c.upper.Rows
	if b.Rows != n {
		panic(shapeError("SolveUpper", r, b))
	}
	if b.Empty() {
		return
	}
	for end := n; end > 0; end -= simd.SolvedRows {
		top := max(end-simd.SolvedRows, 0)
		rows := b.RowRange(top, end)
		if end < n {
			(&block{
				rows: rows.Rows, cols: b.Cols, depth: n - end, dst: rows.Data, a: r.Data[top*n+end:], b: b.Data[end*b.Stride:], dstStride: b.Stride,
				aRowStride: n, aDepthStride: 1, bDepthStride: b.Stride, bColStride: 1, alpha: -1, beta: 1,
			}).run()
		}
		substituteUp(rows, c.lower.Data[top*n+top:], n, c.reciprocals[top:])
	}
}

// substituteDown solves a lower triangular system of a few rows in place. It takes
// the matrix transposed, and the reciprocals of its diagonal.
func substituteDown(b Matrix, transposed []float64, stride int, reciprocals []float64) {
	last := b.Rows - 1
	if simd.Active != simd.Portable {
		_, _, _ = b.Row(last), transposed[last*stride+last], reciprocals[last] // the kernel checks no bounds
		substituteDownX4(&b.Data[0], &transposed[0], &reciprocals[0], b.Rows, b.Cols, b.Stride, stride)
		return
	}
	for j := range b.Rows {
		Scale(b.Row(j), reciprocals[j])
		for i := j + 1; i <= last; i++ {
			axpyPortable(b.Row(i), b.Row(j), -transposed[j*stride+i])
		}
	}
}

// substituteUp does the same for an upper triangular one.
func substituteUp(b Matrix, transposed []float64, stride int, reciprocals []float64) {
	last := b.Rows - 1
	if simd.Active != simd.Portable {
		substituteUpX4(&b.Row(last)[0], &transposed[last*stride+last], &reciprocals[last], b.Rows, b.Cols, -b.Stride, -stride)
		return
	}
	for j := last; j >= 0; j-- {
		Scale(b.Row(j), reciprocals[j])
		for i := range j {
			axpyPortable(b.Row(i), b.Row(j), -transposed[j*stride+i])
		}
	}
}

// invertLower stores L⁻¹ in dst.
func (c *Cholesky) invertLower(dst *Matrix) {
	dst.SetIdentity(c.lower.Rows)
	c.SolveLower(*dst)
}
