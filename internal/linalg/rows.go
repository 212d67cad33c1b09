package linalg

// contiguous reports whether m's rows follow each other without gaps.
func (m Matrix) contiguous() bool { return m.Stride == m.Cols || m.Rows == 1 }

// flat views a contiguous matrix as one row, so that an elementwise operation
// takes one call. Any other matrix is returned as it is.
func (m Matrix) flat() Matrix {
	if m.Empty() {
		return Matrix{}
	}
	if m.contiguous() {
		return AsRow(m.Data[:m.Rows*m.Cols])
	}
	return m
}

// RowMeans stores the mean of each row of a in dst. An empty row has mean 0.
func RowMeans(dst []float64, a Matrix) {
	clear(dst[:a.Rows])
	(&elementwise{kind: averaging, dst: a, perRow: dst}).run()
}

// Centre subtracts from each row of a its mean, which it stores in means.
func Centre(a Matrix, means []float64) {
	clear(means[:a.Rows])
	(&elementwise{kind: centring, dst: a, perRow: means}).run()
}

// ShiftRows adds alpha·v[i] to row i of a.
func ShiftRows(a Matrix, alpha float64, v []float64) {
	(&elementwise{kind: shiftingRows, dst: a, alpha: alpha, perRow: v}).run()
}

// AddScaled adds alpha·a to dst.
func AddScaled(dst Matrix, alpha float64, a Matrix) {
	if dst.Rows != a.Rows || dst.Cols != a.Cols {
		panic(shapeError("AddScaled", dst, a))
	}
	(&elementwise{kind: adding, dst: dst, a: a, alpha: alpha}).run()
}

// AddRows adds aᵀ·v to dst.
func AddRows(dst []float64, a Matrix, v []float64) {
	if a.Cols < shortRow {
		MulTN(AsRow(dst[:a.Cols]), 1, AsColumn(v[:a.Rows]), a, 1)
		return
	}
	(&elementwise{kind: combining, dst: a, perRow: v, perCol: dst}).run()
}

// ScaleMatrix multiplies a by alpha.
func ScaleMatrix(a Matrix, alpha float64) { (&elementwise{kind: scaling, dst: a, alpha: alpha}).run() }

// ScaleRows multiplies row i of a by v[i].
func ScaleRows(a Matrix, v []float64) { ScaledRows(a, 1, v, a) }

// ScaledRows stores alpha·v[i] times row i of a in row i of dst, which may be a.
func ScaledRows(dst Matrix, alpha float64, v []float64, a Matrix) {
	if dst.Rows != a.Rows || dst.Cols != a.Cols {
		panic(shapeError("ScaledRows", dst, a))
	}
	(&elementwise{kind: scalingRows, dst: dst, a: a, alpha: alpha, perRow: v}).run()
}

// ColumnSquares stores the sum of the squares of each column of a in dst.
func ColumnSquares(dst []float64, a Matrix) {
	clear(dst[:a.Cols])
	(&elementwise{kind: squaring, dst: a, perCol: dst}).run()
}

// ScaleCols multiplies column j of a by v[j].
func ScaleCols(a Matrix, v []float64) { (&elementwise{kind: scalingCols, dst: a, perCol: v}).run() }

// SquaredNorm returns the sum of the squares of a's elements.
func SquaredNorm(a Matrix) float64 {
	a = a.flat()
	total := 0.0
	for i := range a.Rows {
		total += SquaredDeviation(a.Row(i), 0)
	}
	return total
}

// FiniteMatrix reports whether a is free of NaN and infinities.
func FiniteMatrix(a Matrix) bool {
	a = a.flat()
	for i := range a.Rows {
		if !Finite(a.Row(i)) {
			return false
		}
	}
	return true
}

// GatherCols stores column index[j] of a in column j of dst. They must not overlap.
func GatherCols(dst, a Matrix, index []int) {
	if dst.Empty() {
		return
	}
	for i := range dst.Rows {
		to, from := dst.Row(i), a.Row(i)
		for j, source := range index[:len(to)] {
			to[j] = from[source]
		}
	}
}

// Transpose stores aᵀ in dst. They must not overlap.
func Transpose(dst, a Matrix) {
	if dst.Rows != a.Cols || dst.Cols != a.Rows {
		panic(shapeError("Transpose", dst, a))
	}
	if !a.Empty() {
		transpose(dst, a)
	}
}

func transposePortable(dst, a Matrix) {
	i := 0
	for ; i+4 <= a.Rows; i += 4 {
		r0, r1, r2, r3 := a.Row(i), a.Row(i+1), a.Row(i+2), a.Row(i+3)
		for j := range r0 {
			to := dst.Data[j*dst.Stride+i:][:4]
			to[0], to[1], to[2], to[3] = r0[j], r1[j], r2[j], r3[j]
		}
	}
	for ; i < a.Rows; i++ {
		for j, v := range a.Row(i) {
			dst.Data[j*dst.Stride+i] = v
		}
	}
}
