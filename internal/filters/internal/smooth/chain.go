package smooth

import (
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
)

// Chain is the memory of every smoother whose analysis is linear in the state.
//
// A filter's state is x = mean + root·w, in coordinates w ~ N(0, I): the columns
// of a Gaussian's root, or a sample's members. The chain keeps that mean and root
// for each time, with a link to the coordinates w′ of the next,
//
//	w = shift + link·w′ + N(0, rest).
//
// The newest link leads to the filter's present coordinates, and an analysis updates
// it as if it were more variables. A backward pass then gives what Rauch, Tung and
// Striebel's would, but inverts nothing, and no link can magnify an error. Inflation
// scales the present root and not w, so it never reaches the past.
//
// Cost: O(n²) for a kept time's mean and O(n³ + dn²) for its variances, with n coordinates.
type Chain struct {
	Queue
	bounds models.Bounds

	// The links from one kept time to the present, composed.
	shift                 []float64
	link, rest            linalg.Matrix
	product, frame, small linalg.Matrix
	moved                 []float64
	qr                    linalg.Orthonormaliser
	lent                  []analysis.Target
}

// The matrices of a kept time. An empty link is the identity, and an empty rest is 0.
const (
	meanOf  = iota // 1×d
	rootOf         // d×n
	lostOf         // 1×d: variance that root no longer holds, and no reading can reduce
	shiftOf        // 1×n
	linkOf
	restOf
	chainWidth
)

// Attach makes the chain a filter's memory.
func (c *Chain) Attach(filter *method.Base) {
	c.Width, c.bounds, filter.Past = chainWidth, filter.Shape.Bounds, c
}

// ChainCost is the cost of keeping estimates in n coordinates, for a filter that has so many of its own.
func ChainCost(size method.Sizes, n, own float64, local bool) method.Cost {
	if size.Kept == 0 {
		return method.Cost{}
	}
	const headers = 80
	cost := method.Cost{}.Plus((size.Kept+2)*(size.D*(n+4)+2*n*n+headers)+5*n*own, 2*size.D*n*n+12*n*n*own)
	if local {
		return cost.Plus(0, size.Kept*8*size.D*n*n)
	}
	return cost
}

// Keep remembers mean + root·w, for the present coordinates w.
func (c *Chain) Keep(mean []float64, root linalg.Matrix) {
	kept := c.Push()
	kept[meanOf].SetCopy(linalg.AsRow(mean))
	kept[rootOf].SetCopy(root)
	setZero(&kept[lostOf], 1, len(mean))
	open(kept)
}

func open(kept []linalg.Matrix) {
	n := kept[rootOf].Cols
	setZero(&kept[shiftOf], 1, n)
	kept[linkOf].SetIdentity(n)
	kept[restOf].Resize(0, 0)
}

// KeepSample remembers a sample, whose coordinates are its members. Unless it is
// to be localised, only the members' span is kept: at most a coordinate for each row of points.
func (c *Chain) KeepSample(mean []float64, basis, points linalg.Matrix, local bool) {
	c.frame.SetCopy(points)
	c.moved = linalg.Resized(c.moved, points.Rows)
	linalg.Centre(c.frame, c.moved)
	linalg.ScaleMatrix(c.frame, 1/math.Sqrt(float64(points.Cols-1)))
	root, narrow := c.frame, !local && points.Rows < points.Cols-1
	if narrow {
		c.small.Resize(points.Rows, points.Rows)
		c.qr.Rows(c.frame, c.small) // a filter whose members are not finite has failed
		c.Project(c.frame)
		root = c.small
	}
	if !basis.Empty() {
		c.product.SetProductTN(1, basis, root)
		root = c.product
	}
	c.Keep(mean, root)
	if narrow {
		c.Expand(c.frame)
	}
}

// Link is the newest link, with a column for each present coordinate. It is empty if nothing is kept.
func (c *Chain) Link() linalg.Matrix {
	if len(c.Records) == 0 {
		return linalg.Matrix{}
	}
	return c.Newest()[linkOf]
}

// Relink replaces the newest link, given a root of what the present coordinates no longer explain.
func (c *Chain) Relink(link, unexplained linalg.Matrix) {
	kept := c.Newest()
	if kept == nil {
		return
	}
	kept[linkOf].SetCopy(link)
	if unexplained.Empty() {
		return
	}
	if kept[restOf].Empty() {
		setZero(&kept[restOf], link.Rows, link.Rows)
	}
	linalg.MulNT(kept[restOf], 1, unexplained, unexplained, 1)
}

// Project changes to the coordinates frame·w, for orthonormal rows. Columns of
// the frame beyond the present coordinates stand for noise that is new.
func (c *Chain) Project(frame linalg.Matrix) {
	old := c.Link()
	if old.Empty() {
		return
	}
	c.link.SetProductNT(1, old, frame.ColRange(0, old.Cols))
	c.rest.SetProduct(-1, c.link, frame)
	linalg.AddScaled(c.rest.ColRange(0, old.Cols), 1, old)
	c.Relink(c.link, c.rest)
}

// Expand changes to coordinates w′ with w = frame·w′, for orthonormal rows.
func (c *Chain) Expand(frame linalg.Matrix) {
	if len(c.Records) > 0 {
		c.link.SetProduct(1, c.Link(), frame)
		c.Relink(c.link, linalg.Matrix{})
	}
}

// Targets appends what an analysis has to update besides the present state. For
// a local one that is every kept state, since each site has its own update.
func (c *Chain) Targets(targets []analysis.Target, local bool) []analysis.Target {
	if len(c.Records) == 0 {
		return targets
	}
	if !local {
		return append(targets, analysis.Target{Mean: c.Newest()[shiftOf].Data, Root: c.Link()})
	}
	c.flatten()
	for _, kept := range c.Records {
		targets = append(targets, analysis.Target{Mean: kept[meanOf].Data, Root: kept[rootOf]})
	}
	return targets
}

// LendMembers is Targets for a sample: the roots are as large as its anomalies,
// and may be moved off centre, until ReclaimMembers.
func (c *Chain) LendMembers(local bool) []analysis.Target {
	c.lent = c.Targets(c.lent[:0], local)
	for _, target := range c.lent {
		c.moved = linalg.Resized(c.moved, target.Root.Rows)
		linalg.Centre(target.Root, c.moved) // a change that is the same in every member is no coordinate
		linalg.ScaleMatrix(target.Root, math.Sqrt(float64(target.Root.Cols-1)))
	}
	return c.lent
}

// ReclaimMembers ends LendMembers.
func (c *Chain) ReclaimMembers() {
	for _, target := range c.lent {
		c.moved = linalg.Resized(c.moved, target.Root.Rows)
		linalg.Centre(target.Root, c.moved)
		linalg.Add(target.Mean, target.Mean, c.moved)
		linalg.ScaleMatrix(target.Root, 1/math.Sqrt(float64(target.Root.Cols-1)))
	}
	c.lent = c.lent[:0]
}
