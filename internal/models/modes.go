package models

import "github.com/filterscope/filterscope/internal/linalg"

// Sparse is the extra of a model whose Shape has SparseNoise.
type Sparse interface {
	// NoisyVariables gives each mode's one variable, and its value there, for a step of dt. The caller must not change them.
	NoisyVariables(dt float64) (variables []int, values []float64)
}

// Modes is Bᵀ (r×d), for those who need only its products. If each mode is one
// variable it holds r numbers, so that independent noise on a large model takes no d×d matrix.
type Modes struct {
	Dense linalg.Matrix

	variables []int
	values    []float64
}

// Modes returns the noise's modes for a step of dt.
func (r *Runner) Modes(dt float64) (m Modes) {
	if sparse, ok := r.model.(Sparse); ok && r.Shape().SparseNoise {
		m.variables, m.values = sparse.NoisyVariables(dt)
		return m
	}
	return Modes{Dense: r.NoiseModes(dt)}
}

// Count is r.
func (m Modes) Count() int { return m.Dense.Rows + len(m.variables) }

// SquaredNorm is that of mode j.
func (m Modes) SquaredNorm(j int) float64 {
	if len(m.variables) > 0 {
		return m.values[j] * m.values[j]
	}
	return linalg.Dot(m.Dense.Row(j), m.Dense.Row(j))
}

// InBasis makes dst the k×r matrix UB.
func (m Modes) InBasis(dst *linalg.Matrix, u linalg.Matrix) {
	if m.Dense.Rows > 0 {
		dst.SetProductNT(1, u, m.Dense)
		return
	}
	dst.Resize(u.Rows, len(m.variables))
	for i := range u.Rows {
		from, to := u.Row(i), dst.Row(i)
		for j, variable := range m.variables {
			to[j] = m.values[j] * from[variable]
		}
	}
}

// AddMixtures adds weights·Bᵀ to dst (k×d).
func (m Modes) AddMixtures(dst, weights linalg.Matrix) {
	if m.Dense.Rows > 0 {
		linalg.Mul(dst, 1, weights, m.Dense, 1)
		return
	}
	for i := range weights.Rows {
		from, to := weights.Row(i), dst.Row(i)
		for j, variable := range m.variables {
			to[variable] += m.values[j] * from[j]
		}
	}
}

// AddNoise adds scale·B·draws to the states x (d×n).
func (m Modes) AddNoise(x linalg.Matrix, scale float64, draws linalg.Matrix) {
	if m.Dense.Rows > 0 {
		linalg.MulTN(x, scale, m.Dense, draws, 1)
		return
	}
	for j, variable := range m.variables {
		linalg.Axpy(x.Row(variable), scale*m.values[j], draws.Row(j))
	}
}
