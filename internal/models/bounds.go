package models

import "github.com/filterscope/filterscope/internal/linalg"

// Bounds give each variable a lowest and a highest value, either of which may be
// infinite. Variables past the end of the list have none.
type Bounds [][2]float64

// Clip moves every value of x (d×n) that is out of bounds to the nearer bound.
func (b Bounds) Clip(x linalg.Matrix) {
	for i, limits := range b {
		row := x.Row(i)
		for j, value := range row {
			row[j] = min(max(value, limits[0]), limits[1])
		}
	}
}
