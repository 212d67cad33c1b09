package linalg

// The methods that begin with Set give a scratch matrix the shape of a result,
// and then store it there. They allocate only when the matrix has to grow.

// SetCopy makes m a copy of a.
func (m *Matrix) SetCopy(a Matrix) {
	m.Resize(a.Rows, a.Cols)
	m.CopyFrom(a)
}

// SetIdentity makes m the n×n identity.
func (m *Matrix) SetIdentity(n int) {
	m.Resize(n, n)
	m.Zero()
	AddToDiagonal(*m, 1)
}

// SetProduct makes m the matrix alpha·a·b.
func (m *Matrix) SetProduct(alpha float64, a, b Matrix) {
	m.Resize(a.Rows, b.Cols)
	Mul(*m, alpha, a, b, 0)
}

// SetProductNT makes m the matrix alpha·a·bᵀ.
func (m *Matrix) SetProductNT(alpha float64, a, b Matrix) {
	m.Resize(a.Rows, b.Rows)
	MulNT(*m, alpha, a, b, 0)
}

// SetProductTN makes m the matrix alpha·aᵀ·b.
func (m *Matrix) SetProductTN(alpha float64, a, b Matrix) {
	m.Resize(a.Cols, b.Cols)
	MulTN(*m, alpha, a, b, 0)
}

// SetGram makes m the matrix alpha·a·aᵀ.
func (m *Matrix) SetGram(alpha float64, a Matrix) {
	m.Resize(a.Rows, a.Rows)
	Gram(*m, alpha, a)
}

// SetTranspose makes m the matrix aᵀ.
func (m *Matrix) SetTranspose(a Matrix) {
	m.Resize(a.Cols, a.Rows)
	Transpose(*m, a)
}

// DotRows makes dst the vector a·v.
func DotRows(dst *[]float64, a Matrix, v []float64) {
	*dst = Resized(*dst, a.Rows)
	Mul(AsColumn(*dst), 1, a, AsColumn(v[:a.Cols]), 0)
}

// CombineRows makes dst the vector aᵀ·v.
func CombineRows(dst *[]float64, a Matrix, v []float64) {
	*dst = Resized(*dst, a.Cols)
	clear(*dst)
	AddRows(*dst, a, v)
}
