package smooth

import (
	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
)

// Ancestry is the memory of a particle smoother. A kept particle weighs as much as
// its present descendants together. Resampling thins the ancestors out, so that
// the estimate of a distant time rests on a few of them.
//
// Cost: the particles of each kept time, and O(M) to pass through one.
type Ancestry struct {
	Queue
	present *[]float64 // the filter's weights; empty while they are equal
	bounds  models.Bounds

	weights, earlier []float64
	view             estimate.Estimate
}

// The matrices of a kept time.
const (
	originOf  = iota // 1×d
	basisOf          // empty at full order
	pointsOf         // the particles' coordinates
	parentsOf        // 1×M: for each particle of the next time, the one here that it descends from
	ancestryWidth
)

// fewestAncestors is the effective number under which a mean is rough, and a spread far too small.
const fewestAncestors = 10

const fewAncestors = "its smoothed estimates rest on fewer than 10 ancestors at some times, so they are noisy and too sure; use a shorter lag or more particles"

// Attach makes the ancestry the memory of a filter with these weights.
func (a *Ancestry) Attach(filter *method.Base, weights *[]float64) {
	a.Width, a.present, a.bounds, filter.Past = ancestryWidth, weights, filter.Shape.Bounds, a
}

// AncestryCost is the cost of keeping particles of so many coordinates, and their basis if there is one.
func AncestryCost(n method.Sizes, coordinates float64) method.Cost {
	const headers = 60
	return method.Cost{}.Plus(n.Kept*((coordinates+1)*n.M+(n.K+3)*n.D+headers), 0)
}

// Keep remembers the particles origin + basisᵀ·points, or points at full order.
func (a *Ancestry) Keep(origin []float64, basis, points linalg.Matrix) {
	kept := a.Push()
	kept[originOf].SetCopy(linalg.AsRow(origin))
	kept[basisOf].SetCopy(basis)
	kept[pointsOf].SetCopy(points)
	kept[parentsOf].Resize(1, points.Cols)
	for j := range kept[parentsOf].Data {
		kept[parentsOf].Data[j] = float64(j)
	}
}

// Branch follows a resampling, if there was one.
func (a *Ancestry) Branch(parents []int) {
	if parents == nil || len(a.Records) == 0 {
		return
	}
	lineage := a.Newest()[parentsOf]
	a.earlier = append(a.earlier[:0], lineage.Data...)
	linalg.GatherCols(lineage, linalg.AsRow(a.earlier), parents)
}

// Recall implements method.Memory.
func (a *Ancestry) Recall(first int, mean, variance linalg.Matrix) (warning string) {
	if mean.Rows == 0 {
		return ""
	}
	members := a.Newest()[pointsOf].Cols
	a.weights, a.earlier = linalg.Resized(a.weights, members), linalg.Resized(a.earlier, members)
	linalg.Fill(a.weights, 1/float64(members))
	copy(a.weights, *a.present)
	for i := len(a.Records) - 1; i >= first; i-- {
		kept, row := a.Records[i], i-first
		clear(a.earlier)
		for j, parent := range kept[parentsOf].Data {
			a.earlier[int(parent)] += a.weights[j]
		}
		a.weights, a.earlier = a.earlier, a.weights
		if row >= mean.Rows {
			continue
		}
		a.view.Expire()
		a.view.OfSample(kept[originOf].Data, kept[basisOf], kept[pointsOf], a.weights)
		copy(mean.Row(row), a.view.Mean)
		a.bounds.Clip(linalg.AsColumn(mean.Row(row))) // low-rank particles may lie outside
		if !variance.Empty() {
			a.view.Variances(variance.Row(row))
		}
		if fewestAncestors*linalg.Dot(a.weights, a.weights) > 1 {
			warning = fewAncestors
		}
	}
	return warning
}
