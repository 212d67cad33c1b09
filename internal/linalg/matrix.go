// Package linalg holds the tuned kernels under the models and filters.
//
// An ensemble is stored with one row per variable and one column per member,
// so that every loop over members runs along contiguous memory.
package linalg

//go:generate go run ./gen -out kernels_amd64.s

// Matrix is a row-major view of float64 storage. Copying a Matrix shares the
// storage. The zero value is an empty matrix.
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// New returns a zeroed matrix.
func New(rows, cols int) Matrix {
	return Matrix{rows, cols, cols, allocate[float64](rows * cols)}
}

// AsRow views v as a 1×n matrix.
func AsRow(v []float64) Matrix { return Matrix{1, len(v), len(v), v} }

// AsColumn views v as an n×1 matrix: an ensemble of one.
func AsColumn(v []float64) Matrix { return Matrix{len(v), 1, 1, v} }

// Empty reports whether m has no elements.
func (m Matrix) Empty() bool { return m.Rows == 0 || m.Cols == 0 }

// Row returns row i, sharing storage.
func (m Matrix) Row(i int) []float64 { return m.Data[i*m.Stride : i*m.Stride+m.Cols] }

// At returns the element in row i and column j.
func (m Matrix) At(i, j int) float64 { return m.Data[i*m.Stride+j] }

// Set stores v in row i and column j.
func (m Matrix) Set(i, j int, v float64) { m.Data[i*m.Stride+j] = v }

// RowRange views rows [from, to).
func (m Matrix) RowRange(from, to int) Matrix {
	if from == to {
		return Matrix{Cols: m.Cols, Stride: m.Stride}
	}
	return Matrix{to - from, m.Cols, m.Stride, m.Data[from*m.Stride:]}
}

// ColRange views columns [from, to).
func (m Matrix) ColRange(from, to int) Matrix {
	if m.Rows == 0 {
		return Matrix{Cols: to - from, Stride: m.Stride}
	}
	return Matrix{m.Rows, to - from, m.Stride, m.Data[from:]}
}

// Resize reshapes a scratch matrix, allocating only when it has to grow.
// The contents are then unspecified.
func (m *Matrix) Resize(rows, cols int) {
	*m = Matrix{rows, cols, cols, Resized(m.Data, rows*cols)}
}

// Resized returns v with length n, allocating only when it has to grow.
// The contents are then unspecified.
func Resized[T any](v []T, n int) []T {
	if cap(v) < n {
		return allocate[T](n)
	}
	return v[:n]
}

func allocate[T any](n int) []T {
	v := make([]T, n)
	adviseHugePages(v)
	return v
}

// CopyFrom copies src, which has m's shape, into m.
func (m Matrix) CopyFrom(src Matrix) {
	if m.Stride == m.Cols && src.Stride == m.Cols && src.Cols == m.Cols {
		copy(m.Data[:m.Rows*m.Cols], src.Data[:m.Rows*m.Cols])
		return
	}
	for i := range m.Rows {
		copy(m.Row(i), src.Row(i))
	}
}

// Clone returns a copy with storage of its own.
func (m Matrix) Clone() Matrix {
	c := New(m.Rows, m.Cols)
	c.CopyFrom(m)
	return c
}

// Zero clears m.
func (m Matrix) Zero() {
	m = m.flat()
	for i := range m.Rows {
		clear(m.Row(i))
	}
}
