package linalg

import "math"

// Cholesky factors a symmetric positive definite matrix as L·Lᵀ.
// The zero value is ready, and its storage is reused.
type Cholesky struct {
	upper Matrix // Lᵀ, whose rows the factorisation builds
	lower Matrix
}

// panelRows is how many rows the triangular algorithms bring up to date with
// one matrix product, before they finish those rows one by one.
const panelRows = 12

// Factor reads the upper triangle of a. It reports false if a is not finite
// and positive definite.
func (c *Cholesky) Factor(a Matrix) bool {
	n := a.Rows
	c.upper.Resize(n, n)
	r := c.upper
	r.CopyFrom(a)
	for top := 0; top < n; top += panelRows {
		end := min(top+panelRows, n)
		if top > 0 {
			done := r.RowRange(0, top)
			MulTN(r.RowRange(top, end).ColRange(top, n), -1, done.ColRange(top, end), done.ColRange(top, n), 1)
		}
		for i := top; i < end; i++ {
			row := r.Row(i)
			if i > top {
				above := r.Data[top*n+i:]
				addRows(row[i:], -1, above, n, above, n, i-top, 1)
			}
			if !(row[i] > 0 && row[i] <= math.MaxFloat64) {
				return false
			}
			root := math.Sqrt(row[i])
			Scale(row[i+1:], 1/root)
			row[i] = root
			clear(row[:i])
		}
	}
	c.lower.Resize(n, n)
	Transpose(c.lower, r)
	return true
}

// Lower returns L, which is valid until the next Factor.
func (c *Cholesky) Lower() Matrix { return c.lower }

// LogDet returns the logarithm of the factored matrix's determinant.
func (c *Cholesky) LogDet() float64 {
	total := 0.0
	for i := range c.lower.Rows {
		total += math.Log(c.lower.At(i, i))
	}
	return 2 * total
}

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
	for top := 0; top < n; top += panelRows {
		end := min(top+panelRows, n)
		if top > 0 {
			Mul(b.RowRange(top, end), -1, l.RowRange(top, end).ColRange(0, top), b.RowRange(0, top), 1)
		}
		for i := top; i < end; i++ {
			scale := 1 / l.At(i, i)
			addRows(b.Row(i), -scale, l.Row(i)[top:], 1, b.Data[top*b.Stride:], b.Stride, i-top, scale)
		}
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
	for end := n; end > 0; end -= panelRows {
		top := max(end-panelRows, 0)
		if end < n {
			Mul(b.RowRange(top, end), -1, r.RowRange(top, end).ColRange(end, n), b.RowRange(end, n), 1)
		}
		for i := end - 1; i >= top; i-- {
			scale := 1 / r.At(i, i)
			addRows(b.Row(i), -scale, r.Row(i)[i+1:], 1, b.RowRange(i+1, end).Data, b.Stride, end-i-1, scale)
		}
	}
}

// invertLower stores L⁻¹ in dst.
func (c *Cholesky) invertLower(dst *Matrix) {
	dst.setIdentity(c.lower.Rows)
	c.SolveLower(*dst)
}
