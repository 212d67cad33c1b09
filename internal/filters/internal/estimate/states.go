package estimate

import (
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
)

// States are a sample's members as whole states, which may be too many to hold at once.
type States struct {
	Origin []float64     // of the subspace
	Basis  linalg.Matrix // empty at full order
	Points linalg.Matrix
	Bounds models.Bounds // a subspace cannot keep to them, so its states are clipped on the way out

	buffer linalg.Matrix
}

// Blocks yields the states a block at a time, each with the number of its first member.
func (s *States) Blocks(yield func(from int, block linalg.Matrix) bool) {
	if s.Basis.Empty() {
		yield(0, s.Points)
		return
	}
	for from, width := 0, BlockWidth(s.Basis.Cols); from < s.Points.Cols; from += width {
		s.buffer.SetProductTN(1, s.Basis, s.Points.ColRange(from, min(from+width, s.Points.Cols)))
		linalg.ShiftRows(s.buffer, 1, s.Origin)
		s.Bounds.Clip(s.buffer)
		if !yield(from, s.buffer) {
			return
		}
	}
}

// Predict makes dst (h×M) the readings that each member predicts.
func (s *States) Predict(dst *linalg.Matrix, obs observe.Observation) {
	dst.Resize(len(obs.Values()), s.Points.Cols)
	for from, block := range s.Blocks {
		obs.Predict(dst.ColRange(from, from+block.Cols), block)
	}
}

// NoiseVariances makes dst the variances of the readings' errors, averaged over the members.
func (s *States) NoiseVariances(dst *[]float64, obs observe.Observation) {
	h := len(obs.Values())
	both := linalg.Resized(*dst, 2*h)
	sum, part := both[:h], both[h:]
	*dst = sum
	if obs.Likelihood() == nil { // they are the same at every state
		obs.Variances(sum, linalg.AsColumn(s.Origin))
		return
	}
	clear(sum)
	for _, block := range s.Blocks {
		obs.Variances(part, block)
		linalg.Axpy(sum, float64(block.Cols)/float64(s.Points.Cols), part)
	}
}
