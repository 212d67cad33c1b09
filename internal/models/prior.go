package models

import (
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/random"
)

// Gaussian returns the prior of independent normal variables with these means
// and variances.
func Gaussian(mean, variance []float64) Prior {
	deviation := make([]float64, len(variance))
	linalg.Sqrt(deviation, variance)
	return independentPrior{slices.Clone(mean), deviation}
}

type independentPrior struct{ mean, deviation []float64 }

func (p independentPrior) Sample(dst linalg.Matrix, rng *random.Stream) {
	for i := range dst.Rows {
		rng.Normals(dst.Row(i))
	}
	linalg.ScaleRows(dst, p.deviation)
	linalg.ShiftRows(dst, 1, p.mean)
}

func (p independentPrior) Moments() ([]float64, linalg.Matrix) {
	factor := linalg.New(len(p.mean), len(p.mean))
	for i, deviation := range p.deviation {
		factor.Set(i, i, deviation)
	}
	return slices.Clone(p.mean), factor
}

// modalPrior is the sum of its rows, each with a standard normal coefficient.
type modalPrior struct{ modes linalg.Matrix }

func (p modalPrior) Sample(dst linalg.Matrix, rng *random.Stream) {
	coefficients := linalg.New(p.modes.Rows, dst.Cols)
	rng.Normals(coefficients.Data)
	linalg.MulTN(dst, 1, p.modes, coefficients, 0)
}

func (p modalPrior) Moments() ([]float64, linalg.Matrix) {
	return make([]float64, p.modes.Cols), p.modes.Clone()
}

// cubePrior is uniform on [1, 2]ᵈ, then projected on the orthonormal rows of
// subspace. An empty subspace means no projection.
type cubePrior struct {
	size     int
	subspace linalg.Matrix
}

// newCubePrior draws a uniformly random subspace of the given rank.
func newCubePrior(size, rank int, rng *random.Stream) Prior {
	if rank >= size {
		return cubePrior{size: size}
	}
	return cubePrior{size, randomBasis(rank, size, rng)}
}

func randomBasis(rank, size int, rng *random.Stream) linalg.Matrix {
	basis := linalg.New(rank, size)
	rng.Normals(basis.Data)
	new(linalg.Orthonormaliser).Rows(basis, linalg.New(rank, rank))
	return basis
}

func (p cubePrior) Sample(dst linalg.Matrix, rng *random.Stream) {
	for i := range dst.Rows {
		rng.Uniforms(dst.Row(i))
		linalg.Shift(dst.Row(i), 1)
	}
	p.project(dst)
}

func (p cubePrior) project(x linalg.Matrix) {
	if p.subspace.Empty() {
		return
	}
	coordinates := linalg.New(p.subspace.Rows, x.Cols)
	linalg.Mul(coordinates, 1, p.subspace, x, 0)
	linalg.MulTN(x, 1, p.subspace, coordinates, 0)
}

func (p cubePrior) Moments() ([]float64, linalg.Matrix) {
	const centre, variance = 1.5, 1.0 / 12
	mean := slices.Repeat([]float64{centre}, p.size)
	if p.subspace.Empty() {
		return Gaussian(mean, slices.Repeat([]float64{variance}, p.size)).Moments()
	}
	p.project(linalg.AsColumn(mean))
	factor := p.subspace.Clone()
	linalg.ScaleMatrix(factor, math.Sqrt(variance))
	return mean, factor
}
