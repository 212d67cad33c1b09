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
	copyLowerToUpper(dst)
}

// LowerGramTN stores the lower triangle of aᵀ·a in dst, and anything above it.
func LowerGramTN(dst, a Matrix) {
	n := a.Cols
	if dst.Rows != n || dst.Cols != n {
		panic(shapeError("LowerGramTN", dst, a))
	}
	p := block{n, n, a.Rows, dst.Data, a.Data, a.Data, dst.Stride, 1, a.Stride, a.Stride, 1, 1, 0, n - 1, nil}
	p.run()
}

// GramTN stores aᵀ·a in dst, exactly symmetric.
func GramTN(dst, a Matrix) {
	LowerGramTN(dst, a)
	copyLowerToUpper(dst)
}

func copyLowerToUpper(m Matrix) {
	const strip = 4
	for i := 0; i < m.Rows; i += strip {
		top, end := max(0, min(i, m.Rows-strip)), min(i+strip, m.Rows)
		if top > 0 {
			transpose(Matrix{top, strip, m.Stride, m.Data[top:]}, Matrix{strip, top, m.Stride, m.Data[top*m.Stride:]})
		}
		for row := top + 1; row < end; row++ {
			for col := top; col < row; col++ {
				m.Data[col*m.Stride+row] = m.Data[row*m.Stride+col]
			}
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
