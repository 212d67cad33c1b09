package lowrank

import (
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
)

// ties deals with noise modes that share a Wiener process. Their mean covariance
// is B·P·Bᵀ, where P is the mean of ccᵀ within each process and 0 between two.
type ties struct {
	tied         []int
	power, modes linalg.Matrix // P, and the modes that untie gives
	root         linalg.Matrix
	eigen        linalg.Eigen
}

// begin gives the modes of each process the same draws.
func (t *ties) begin(tied []int, draws linalg.Matrix) {
	t.tied = tied
	if tied == nil {
		return
	}
	for _, mode := range tied {
		copy(draws.Row(mode), draws.Row(mode-1))
	}
	t.power.Resize(draws.Rows, draws.Rows)
	t.power.Zero()
}

// add takes in the amplitudes of a block of the members.
func (t *ties) add(amplitudes linalg.Matrix, members int) {
	if t.tied == nil {
		return
	}
	first := 0 // mode of the present process
	for i := range amplitudes.Rows {
		if !slices.Contains(t.tied, i) {
			first = i
		}
		for j := first; j <= i; j++ {
			t.power.Row(j)[i] += linalg.Dot(amplitudes.Row(i), amplitudes.Row(j)) / float64(members)
		}
	}
}

// untie returns modes that have that covariance when they are independent and of amplitude 1.
func (t *ties) untie(modes linalg.Matrix) linalg.Matrix {
	if !t.eigen.Factor(t.power) {
		return modes // the members are not finite either, which ends the forecast
	}
	t.root.SetCopy(t.eigen.Vectors)
	for i, value := range t.eigen.Values {
		linalg.Scale(t.root.Row(i), math.Sqrt(max(value, 0)))
	}
	t.modes.SetProduct(1, t.root, modes)
	return t.modes
}
