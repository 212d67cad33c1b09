package linalg

import "fmt"

// In a product, dst must not overlap an operand, and a beta of 0 ignores what
// dst held. Large products use the free cores, with the same result.

// Mul stores alpha·a·b + beta·dst in dst.
func Mul(dst Matrix, alpha float64, a, b Matrix, beta float64) {
	if a.Rows != dst.Rows || a.Cols != b.Rows || b.Cols != dst.Cols {
		panic(shapeError("Mul", dst, a, b))
	}
	p := block{dst.Rows, dst.Cols, a.Cols, dst.Data, a.Data, b.Data, dst.Stride, a.Stride, 1, b.Stride, alpha, beta}
	if p.ready() {
		mulBlock(&p)
	}
}

// MulTN stores alpha·aᵀ·b + beta·dst in dst.
func MulTN(dst Matrix, alpha float64, a, b Matrix, beta float64) {
	if a.Cols != dst.Rows || a.Rows != b.Rows || b.Cols != dst.Cols {
		panic(shapeError("MulTN", dst, a, b))
	}
	p := block{dst.Rows, dst.Cols, a.Rows, dst.Data, a.Data, b.Data, dst.Stride, 1, a.Stride, b.Stride, alpha, beta}
	if p.ready() {
		mulBlock(&p)
	}
}

// MulNT stores alpha·a·bᵀ + beta·dst in dst.
func MulNT(dst Matrix, alpha float64, a, b Matrix, beta float64) {
	if a.Rows != dst.Rows || a.Cols != b.Cols || b.Rows != dst.Cols {
		panic(shapeError("MulNT", dst, a, b))
	}
	p := block{dst.Rows, dst.Cols, a.Cols, dst.Data, a.Data, b.Data, dst.Stride, a.Stride, 1, b.Stride, alpha, beta}
	if p.ready() {
		dotBlock(&p)
	}
}

// Gram stores alpha·a·aᵀ in dst, exactly symmetric.
func Gram(dst Matrix, alpha float64, a Matrix) {
	MulNT(dst, alpha, a, a, 0)
	mirrorLower(dst)
}

func mirrorLower(m Matrix) {
	for i := range m.Rows {
		for j, v := range m.Row(i)[:i] {
			m.Data[j*m.Stride+i] = v
		}
	}
}

// ready deals with empty products, and reports whether any work is left.
func (p *block) ready() bool {
	if p.rows == 0 || p.cols == 0 {
		return false
	}
	if p.depth == 0 {
		dst := Matrix{p.rows, p.cols, p.dstStride, p.dst}
		if p.beta == 0 {
			dst.Zero()
		} else {
			ScaleMatrix(dst, p.beta)
		}
	}
	return p.depth > 0
}

func shapeError(operation string, operands ...Matrix) string {
	text := "linalg: " + operation + " got mismatched shapes"
	for _, m := range operands {
		text += fmt.Sprintf(" %d×%d", m.Rows, m.Cols)
	}
	return text
}
