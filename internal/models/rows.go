package models

import "github.com/filterscope/filterscope/internal/linalg"

// contiguousRows says how many rows of a and b a kernel can take at once: all
// count if neither has gaps between rows, else one. Treating a narrow ensemble
// as one long vector is what makes a single member quick.
func contiguousRows(a, b linalg.Matrix, count int) int {
	if a.Stride == a.Cols && b.Stride == b.Cols {
		return max(count, 1)
	}
	return 1
}

// rows views count rows from row i on as one vector. Use contiguousRows for count.
func rows(a linalg.Matrix, i, count int) []float64 {
	return a.Data[i*a.Stride:][:count*a.Cols]
}
