// Package batch applies functions of eight small symmetric matrices at once.
//
// The same element of the eight lies side by side in a Cell, so each operation is
// a vector instruction. That needs a method without branches, which rules out an
// eigendecomposition. Householder's reflections make each matrix tridiagonal, and
// an inverse square root is then a short sum of tridiagonal solves (Hale, Higham
// and Trefethen, 2008).
package batch

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
)

//go:generate go run ./gen -out kernels_amd64.s

// Lanes is the number of matrices in a batch.
const Lanes = 8

// Cell holds one number of each lane. A slice of cells is a vector in each lane.
type Cell = [Lanes]float64

// Roots holds a matrix A = I + G in each lane, where G is positive semidefinite
// up to rounding. Call Reset, Set and Factor, and then the other methods, which
// work in place. The zero value is ready, and its storage is reused.
//
// Cost: O(n³) for Factor, and O(n² + n·log‖A‖) for each vector.
type Roots struct {
	n       int
	packed  []Cell // the lower triangles; row i ends as the normal of reflection i
	factors []Cell // reflection i is I − factors[i]·normal·normalᵀ
	scales  Cell   // by which Set multiplied each G
	top     float64

	diagonal, beside []Cell // of the tridiagonal G
	nodes            []node
	reciprocals      []Cell // of the pivots of A, and then of A + shift·I for each node
	sum, work        []Cell
}

// triangle counts the elements in n rows of a lower triangle.
func triangle(n int) int { return n * (n + 1) / 2 }

// Reset makes every G the n×n zero.
func (r *Roots) Reset(n int) {
	r.n, r.top = n, 1
	r.packed = linalg.Resized(r.packed, triangle(n))
	clear(r.packed)
	for lane := range r.scales {
		r.scales[lane] = 1
	}
}

// Set reads the lower triangle of one lane's G. A smaller G is filled out with zeros.
func (r *Roots) Set(lane int, g linalg.Matrix) {
	trace, scale := linalg.Trace(g), 1.0
	// Beside so large a G the identity is lost anyway, and squares might overflow.
	if trace > widest/2 {
		trace, scale = widest/2, widest/2/trace
	}
	// Rounding may take eigenvalues this far below zero. Once that rivals the
	// identity, a lift keeps A definite, and damps directions that rounding has hidden.
	lift := max(0, 2e-15*trace-0.01)
	for i := range g.Rows {
		row := r.packed[triangle(i):][:i+1]
		for j, x := range g.Row(i)[:len(row)] {
			row[j][lane] = scale * x
		}
		row[i][lane] += lift
	}
	r.scales[lane], r.top = scale, max(r.top, 1+trace+lift)
}

// Factor reports false if some G is not finite.
func (r *Roots) Factor() bool {
	n := r.n
	for _, vector := range []*[]Cell{&r.factors, &r.diagonal, &r.beside, &r.sum, &r.work} {
		*vector = linalg.Resized(*vector, n)
	}
	r.tridiagonalise()
	r.nodes = nodesUpTo(r.top)
	// With room for most rules, a step seldom allocates.
	const usualNodes = 32
	r.reciprocals = linalg.Resized(r.reciprocals, (1+max(len(r.nodes), usualNodes))*n)
	eliminate(r.reciprocals, r.diagonal, r.beside, 1)
	for j, term := range r.nodes {
		eliminate(r.reciprocals[(1+j)*n:], r.diagonal, r.beside, 1+term.shift)
	}
	for i := range n {
		for _, reciprocal := range &r.reciprocals[i] {
			if !(reciprocal > 0) {
				return false
			}
		}
	}
	return true
}

func (r *Roots) normal(i int) []Cell { return r.packed[triangle(i):][:i] }

// tridiagonalise works from the last row up, so that what is left stays a packed triangle.
func (r *Roots) tridiagonalise() {
	for i := r.n - 1; i >= 0; i-- {
		v := r.normal(i)
		r.diagonal[i], r.beside[i] = r.packed[triangle(i)+i], Cell{}
		if i == 1 {
			r.beside[i] = v[0]
		}
		if i < 2 {
			continue
		}
		// (I − fvvᵀ)·G·(I − fvvᵀ) = G − f(vwᵀ + wvᵀ), with w = Gv − ½f(vᵀGv)v.
		half := r.chooseReflection(i)
		multiply(r.work, r.packed, v)
		reflect(r.work, v, &half)
		subtractOuter(r.packed, v, r.work, &r.factors[i])
	}
}

// chooseReflection turns row i into the normal that clears it, and returns half its factor.
func (r *Roots) chooseReflection(i int) (half Cell) {
	const negligible = 1e-100 // beside the identity
	v := r.normal(i)
	for lane := 0; lane < Lanes; lane += 4 {
		var s0, s1, s2, s3 float64
		for j := range v {
			x := (*[4]float64)(v[j][lane:])
			s0, s1, s2, s3 = s0+x[0]*x[0], s1+x[1]*x[1], s2+x[2]*x[2], s3+x[3]*x[3]
		}
		half[lane], half[lane+1], half[lane+2], half[lane+3] = s0, s1, s2, s3
	}
	last := &v[i-1]
	for lane, square := range half {
		length, factor := math.Copysign(math.Sqrt(square), last[lane]), 0.0
		last[lane] += length
		if square > negligible {
			factor = 1 / (length * last[lane])
		}
		r.beside[i][lane], r.factors[i][lane], half[lane] = -length, factor, factor/2
	}
	return half
}

// Inverse replaces x with A⁻¹x.
func (r *Roots) Inverse(x []Cell) {
	r.enter(x)
	addSolution(r.sum, x, r.reciprocals, r.beside, r.work, 1)
	r.leave(x, &r.scales)
}

// InverseRoot replaces x with A^-½x.
func (r *Roots) InverseRoot(x []Cell) {
	r.enter(x)
	for j, term := range r.nodes {
		addSolution(r.sum, x, r.reciprocals[(1+j)*r.n:], r.beside, r.work, term.weight)
	}
	roots := r.scales
	linalg.Sqrt(roots[:], roots[:])
	r.leave(x, &roots)
}

// InverseRootSlope replaces x with (A^-½ − I)G⁻¹x, which needs no inverse of G. If
// G = VVᵀ, then (I + VᵀV)^-½ = I + Vᵀ(A^-½ − I)G⁻¹V.
func (r *Roots) InverseRootSlope(x []Cell) {
	r.enter(x)
	for j, term := range r.nodes {
		addSolution(r.sum, x, r.reciprocals[(1+j)*r.n:], r.beside, r.work, -term.weight/(1+term.shift))
	}
	r.leave(x, &r.scales)
}

// enter restates x in the basis where G is tridiagonal, and starts a sum.
func (r *Roots) enter(x []Cell) {
	if len(x) != r.n {
		panic("batch: the vector's length is not the matrix's size")
	}
	for i := r.n - 1; i >= 2; i-- {
		reflect(x, r.normal(i), &r.factors[i])
	}
	clear(r.sum)
}

// leave stores the scaled sum in x, in the first basis.
func (r *Roots) leave(x []Cell, scales *Cell) {
	for i := 2; i < r.n; i++ {
		reflect(r.sum, r.normal(i), &r.factors[i])
	}
	for i := range x {
		for lane, scale := range scales {
			x[i][lane] = scale * r.sum[i][lane]
		}
	}
}
