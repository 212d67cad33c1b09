package estimate

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/random"
)

// ExactLimit is the largest eigenproblem that is solved whole to find a few directions.
const ExactLimit = 256

// Principal finds a cloud's leading variances and their directions. It is exact
// if the cloud has few variables, few members, or a rank not far above the one
// asked for. Otherwise subspace iteration stops once the variance captured
// gains under 0.01% in a pass.
type Principal struct {
	Variances  []float64     // descending; zero beyond the cloud's rank
	Directions linalg.Matrix // orthonormal rows
	Total      float64       // the cloud's whole variance

	eigen                      linalg.Eigen
	qr                         linalg.Orthonormaliser
	square, part, trial, image linalg.Matrix
}

// Find finds k ≤ n directions. Those beyond the cloud's rank are drawn at
// random, since a special choice may lie at right angles to the model's noise
// and then never move.
func (p *Principal) Find(z Cloud, k int, rng *random.Stream) bool {
	n, members := z.Size()
	p.Directions.Resize(k, n)
	var ok bool
	switch {
	case n <= ExactLimit && n <= members:
		ok = p.byVariables(z)
	case members <= ExactLimit:
		ok = p.byMembers(z.Block(0, members))
	default:
		ok = p.byIteration(z, rng)
	}
	if !ok {
		return false
	}
	p.Variances = linalg.Resized(p.Variances, k)
	for i := range k {
		if i < len(p.eigen.Values) && p.eigen.Values[i] > 1e-14*p.Total {
			p.Variances[i] = p.eigen.Values[i]
		} else {
			p.Variances[i] = 0
			rng.Normals(p.Directions.Row(i))
		}
	}
	p.square.Resize(k, k)
	return p.qr.Rows(p.Directions, p.square)
}

func (p *Principal) byVariables(z Cloud) bool {
	sumOuter(&p.square, &p.part, z, BlockWidth(p.Directions.Cols))
	p.Total = linalg.Trace(p.square)
	if !p.eigen.Factor(p.square) {
		return false
	}
	p.Directions.CopyFrom(p.eigen.Vectors.RowRange(0, p.Directions.Rows))
	return true
}

func (p *Principal) byMembers(z linalg.Matrix) bool {
	p.square.SetProductTN(1, z, z)
	p.Total = linalg.Trace(p.square)
	if !p.eigen.Factor(p.square) {
		return false
	}
	for i := range min(p.Directions.Rows, z.Cols) {
		value := p.eigen.Values[i]
		if value > 0 {
			linalg.Scale(p.eigen.Vectors.Row(i), 1/math.Sqrt(value))
		}
	}
	known := min(p.Directions.Rows, z.Cols)
	linalg.MulNT(p.Directions.RowRange(0, known), 1, p.eigen.Vectors.RowRange(0, known), z, 0)
	return true
}

func (p *Principal) byIteration(z Cloud, rng *random.Stream) bool {
	const spare, mostPasses = 32, 12
	n, members := z.Size()
	k, width := p.Directions.Rows, BlockWidth(n)
	size := min(n, k+spare)
	// Random mixtures of the first members span a cloud of low rank at once.
	first := z.Block(0, min(width, members))
	DrawNormals(&p.part, size, first.Cols, rng)
	p.image.SetProductNT(1, p.part, first)
	captured := 0.0
	for range mostPasses {
		p.trial.SetCopy(p.image)
		p.square.Resize(size, size)
		if !p.qr.Rows(p.trial, p.square) {
			return false
		}
		p.image.Zero()
		p.Total = 0
		for from := 0; from < members; from += width {
			block := z.Block(from, min(from+width, members))
			p.Total += linalg.SquaredNorm(block)
			p.part.SetProduct(1, p.trial, block)
			linalg.MulNT(p.image, 1, p.part, block, 1)
		}
		p.square.SetProductNT(1, p.image, p.trial)
		linalg.Symmetrise(p.square)
		if !p.eigen.Factor(p.square) {
			return false
		}
		before := captured
		captured = linalg.Sum(p.eigen.Values[:k])
		if linalg.Sum(p.eigen.Values) >= (1-1e-12)*p.Total || captured <= (1+1e-4)*before {
			break
		}
	}
	linalg.Mul(p.Directions, 1, p.eigen.Vectors.RowRange(0, k), p.trial, 0)
	return true
}
