package linalg

import "math"

// negligibleEigenvalue is the share of the largest eigenvalue below which the
// pseudo-inverse drops a direction.
const negligibleEigenvalue = 1e-10

// PseudoInverse applies C⁺ for a symmetric positive semidefinite C. The zero
// value is ready, and its storage is reused.
type PseudoInverse struct {
	inverse  Matrix
	root     Matrix // C⁺ = rootᵀ·root
	cholesky Cholesky
	eigen    Eigen
}

// Factor reports false if c is not finite.
func (p *PseudoInverse) Factor(c Matrix) bool {
	if !p.rootByCholesky(c) && !p.rootByEigen(c) {
		return false
	}
	p.inverse.Resize(c.Rows, c.Rows)
	MulTN(p.inverse, 1, p.root, p.root, 0)
	return true
}

// rootByCholesky succeeds if no eigenvalue can be negligible: the trace of C
// bounds the largest, and the trace of C⁻¹ the reciprocal of the smallest.
func (p *PseudoInverse) rootByCholesky(c Matrix) bool {
	if !p.cholesky.Factor(c) {
		return false
	}
	p.cholesky.invertLower(&p.root)
	return SquaredNorm(p.cholesky.lower)*SquaredNorm(p.root) < 1/negligibleEigenvalue
}

func (p *PseudoInverse) rootByEigen(c Matrix) bool {
	if !p.eigen.Factor(c) {
		return false
	}
	values := p.eigen.Values
	// The floor keeps the reciprocals finite when C has collapsed altogether.
	kept := 0
	for kept < len(values) && values[kept] > max(negligibleEigenvalue*values[0], 1e-300) {
		kept++
	}
	p.root.Resize(kept, c.Rows)
	for i := range kept {
		Affine(p.root.Row(i), 1/math.Sqrt(values[i]), p.eigen.Vectors.Row(i), 0)
	}
	return true
}

// Rank returns the number of directions that were kept.
func (p *PseudoInverse) Rank() int { return p.root.Rows }

// Matrix returns C⁺, which is valid until the next Factor.
func (p *PseudoInverse) Matrix() Matrix { return p.inverse }

// Apply stores C⁺·b in dst, which must not overlap b.
func (p *PseudoInverse) Apply(dst, b Matrix) { Mul(dst, 1, p.inverse, b, 0) }
