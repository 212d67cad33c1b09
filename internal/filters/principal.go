package filters

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/random"
)

// exactLimit is the largest eigenproblem that is solved whole to find a few directions.
const exactLimit = 256

// principal finds a cloud's leading variances and their directions. It is exact
// if the cloud has few variables, few members, or a rank not far above the one
// asked for. Otherwise subspace iteration stops once the variance captured
// gains under 0.01% in a pass.
type principal struct {
	variances  []float64     // descending; zero beyond the cloud's rank
	directions linalg.Matrix // orthonormal rows
	total      float64       // the cloud's whole variance

	eigen                      linalg.Eigen
	qr                         linalg.Orthonormaliser
	square, part, trial, image linalg.Matrix
}

// find finds k ≤ n directions. Those beyond the cloud's rank are drawn at
// random, since a special choice may lie at right angles to the model's noise
// and then never move.
func (p *principal) find(z cloud, k int, rng *random.Stream) bool {
	n, members := z.size()
	p.directions.Resize(k, n)
	var ok bool
	switch {
	case n <= exactLimit && n <= members:
		ok = p.byVariables(z)
	case members <= exactLimit:
		ok = p.byMembers(z.block(0, members))
	default:
		ok = p.byIteration(z, rng)
	}
	if !ok {
		return false
	}
	p.variances = linalg.Resized(p.variances, k)
	for i := range k {
		if i < len(p.eigen.Values) && p.eigen.Values[i] > 1e-14*p.total {
			p.variances[i] = p.eigen.Values[i]
		} else {
			p.variances[i] = 0
			rng.Normals(p.directions.Row(i))
		}
	}
	p.square.Resize(k, k)
	return p.qr.Rows(p.directions, p.square)
}

func (p *principal) byVariables(z cloud) bool {
	sumOuter(&p.square, &p.part, z, blockWidth(p.directions.Cols))
	p.total = trace(p.square)
	if !p.eigen.Factor(p.square) {
		return false
	}
	p.directions.CopyFrom(p.eigen.Vectors.RowRange(0, p.directions.Rows))
	return true
}

func (p *principal) byMembers(z linalg.Matrix) bool {
	productTN(&p.square, 1, z, z)
	p.total = trace(p.square)
	if !p.eigen.Factor(p.square) {
		return false
	}
	for i := range min(p.directions.Rows, z.Cols) {
		if value := p.eigen.Values[i]; value > 0 {
			linalg.Scale(p.eigen.Vectors.Row(i), 1/math.Sqrt(value))
		}
	}
	known := min(p.directions.Rows, z.Cols)
	linalg.MulNT(p.directions.RowRange(0, known), 1, p.eigen.Vectors.RowRange(0, known), z, 0)
	return true
}

func (p *principal) byIteration(z cloud, rng *random.Stream) bool {
	const spare, mostPasses = 32, 12
	n, members := z.size()
	k, width := p.directions.Rows, blockWidth(n)
	size := min(n, k+spare)
	// Random mixtures of the first members span a cloud of low rank at once.
	first := z.block(0, min(width, members))
	drawNormals(&p.part, size, first.Cols, rng)
	productNT(&p.image, 1, p.part, first)
	captured := 0.0
	for range mostPasses {
		assign(&p.trial, p.image)
		p.square.Resize(size, size)
		if !p.qr.Rows(p.trial, p.square) {
			return false
		}
		p.image.Zero()
		p.total = 0
		for from := 0; from < members; from += width {
			block := z.block(from, min(from+width, members))
			p.total += linalg.SquaredNorm(block)
			product(&p.part, 1, p.trial, block)
			linalg.MulNT(p.image, 1, p.part, block, 1)
		}
		productNT(&p.square, 1, p.image, p.trial)
		symmetrise(p.square)
		if !p.eigen.Factor(p.square) {
			return false
		}
		before := captured
		captured = linalg.Sum(p.eigen.Values[:k])
		if linalg.Sum(p.eigen.Values) >= (1-1e-12)*p.total || captured <= (1+1e-4)*before {
			break
		}
	}
	linalg.Mul(p.directions, 1, p.eigen.Vectors.RowRange(0, k), p.trial, 0)
	return true
}
