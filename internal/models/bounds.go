package models

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
)

// Bounds give each variable a lowest and a highest value, either of which may be
// infinite. Variables past the end of the list have none.
type Bounds [][2]float64

// Unbounded is the entry of a variable that may take any value.
var Unbounded = [2]float64{math.Inf(-1), math.Inf(1)}

// Limit reports whether a variable has a bound.
func (b Bounds) Limit(variable int) bool { return variable < len(b) && b[variable] != Unbounded }

func (b Bounds) reached(variable int, value float64) bool {
	return variable < len(b) && (value <= b[variable][0] || value >= b[variable][1])
}

// Clip moves every value of x (d×n) that is out of bounds to the nearer bound.
func (b Bounds) Clip(x linalg.Matrix) {
	for i, limits := range b {
		if limits == Unbounded {
			continue
		}
		row := x.Row(i)
		for j, value := range row {
			row[j] = min(max(value, limits[0]), limits[1])
		}
	}
}
