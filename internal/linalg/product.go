package linalg

import "fmt"

// In a product, dst must not overlap an operand, and a beta of 0 ignores what
// dst held. Large products use the free cores, with the same result.

// Mul stores alpha·a·b + beta·dst in dst.
func Mul(dst Matrix, alpha float64, a, b Matrix, beta float64) {
	if a.Rows != dst.Rows || a.Cols != b.Rows || b.Cols != dst.Cols {
		panic(shapeError("Mul", dst, a, b))
	}
	p := block{dst.Rows, dst.Cols, a.Cols, dst.Data, a.Data, b.Data, dst.Stride, a.Stride, 1, b.Stride, 1, alpha, beta, 0, nil}
	p.run()
}

// MulTN stores alpha·aᵀ·b + beta·dst in dst.
func MulTN(dst Matrix, alpha float64, a, b Matrix, beta float64) {
	if a.Cols != dst.Rows || a.Rows != b.Rows || b.Cols != dst.Cols {
		panic(shapeError("MulTN", dst, a, b))
	}
	p := block{dst.Rows, dst.Cols, a.Rows, dst.Data, a.Data, b.Data, dst.Stride, 1, a.Stride, b.Stride, 1, alpha, beta, 0, nil}
	p.run()
}

// MulNT stores alpha·a·bᵀ + beta·dst in dst.
func MulNT(dst Matrix, alpha float64, a, b Matrix, beta float64) {
	if a.Rows != dst.Rows || a.Cols != b.Cols || b.Rows != dst.Cols {
		panic(shapeError("MulNT", dst, a, b))
	}
	p := block{dst.Rows, dst.Cols, a.Cols, dst.Data, a.Data, b.Data, dst.Stride, a.Stride, 1, 1, b.Stride, alpha, beta, 0, nil}
	p.run()
}

// Gram stores alpha·a·aᵀ in dst, exactly symmetric.
func Gram(dst Matrix, alpha float64, a Matrix) {
	n := a.Rows
	if dst.Rows != n || dst.Cols != n {
		panic(shapeError("Gram", dst, a))
	}
	p := block{n, n, a.Cols, dst.Data, a.Data, a.Data, dst.Stride, a.Stride, 1, 1, a.Stride, alpha, 0, n - 1, nil}
	p.run()
	mirrorLower(dst)
}

func mirrorLower(m Matrix) {
	for i := range m.Rows {
		for j, v := range m.Row(i)[:i] {
			m.Data[j*m.Stride+i] = v
		}
	}
}

func shapeError(operation string, operands ...Matrix) string {
	text := "linalg: " + operation + " got mismatched shapes"
	for _, m := range operands {
		text += fmt.Sprintf(" %d×%d", m.Rows, m.Cols)
	}
	return text
}
