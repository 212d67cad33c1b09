package filters

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/random"
)

// particles weighs and resamples a cloud, in whatever coordinates it is given.
type particles struct {
	threshold, jitter float64

	misfit  []float64 // ‖y − Hxⱼ‖² in R⁻¹
	row     []float64
	parents []int

	cloud              sampleCloud
	centre             []float64
	covariance, factor linalg.Matrix
	draws              linalg.Matrix
	chol               linalg.Cholesky
}

func newParticles(s Setup) particles {
	m := s.Params.Int("members")
	return particles{
		threshold: s.Params.Float("threshold"), jitter: s.Params.Float("jitter"),
		misfit: make([]float64, m), row: make([]float64, m), parents: make([]int, m+1),
	}
}

// addMisfit counts one observation, given what each particle predicts for it.
func (p *particles) addMisfit(predicted []float64, value, precision float64) {
	copy(p.row, predicted)
	linalg.Shift(p.row, -value)
	linalg.Scale(p.row, precision)
	linalg.AddTimes(p.misfit, p.row, p.row)
}

// assimilate multiplies the weights by exp(−misfit/2), and resamples the columns
// of points if too few of them then count. Empty weights are equal weights.
func (p *particles) assimilate(points linalg.Matrix, weights *[]float64, logScale float64, rng *random.Stream) (Update, error) {
	update, err := report(logScale + p.reweigh(weights))
	if err != nil {
		return update, err
	}
	w, members := *weights, float64(points.Cols)
	update.EffectiveSize = min(1/linalg.Dot(w, w), members)
	if update.EffectiveSize > p.threshold*members {
		return update, nil
	}
	if p.jitter > 0 && !p.measureSpread(points, w) {
		return Update{}, errAnalysis
	}
	update.Parents = branch(p.parents, w, rng.Float64())
	for i := range points.Rows {
		copy(p.row, points.Row(i))
		linalg.GatherCols(points.RowRange(i, i+1), linalg.AsRow(p.row), update.Parents)
	}
	if p.jitter > 0 {
		p.shakeCopies(points, update.Parents, rng)
	}
	*weights = w[:0]
	return update, nil
}

// reweigh works in logarithms, so that the best particle's weight never
// underflows. It returns log Σ wⱼ·exp(−misfitⱼ/2), and clears the misfits.
func (p *particles) reweigh(weights *[]float64) float64 {
	logs := p.misfit
	linalg.Scale(logs, -0.5)
	offset := 0.0
	if len(*weights) == 0 {
		offset = -math.Log(float64(len(logs)))
	}
	for j, w := range *weights {
		logs[j] += math.Log(w)
	}
	best := linalg.Max(logs)
	linalg.Shift(logs, -best)
	// Smaller weights change no sum, and subnormal ones would slow every product.
	const negligible = -300
	for j, x := range logs {
		logs[j] = max(x, negligible)
	}
	*weights = linalg.Resized(*weights, len(logs))
	linalg.Exp(*weights, logs)
	total := linalg.Sum(*weights)
	linalg.Scale(*weights, 1/total)
	clear(p.misfit)
	return offset + best + math.Log(total)
}

// branch is systematic resampling: child i descends from the particle whose
// stretch of the cumulative weight holds (i + 1 − u)/M, so that particle j has
// ⌊Mwⱼ⌋ or ⌈Mwⱼ⌉ children. scratch has M+1 elements. Each particle marks where
// its children would start and a running maximum fills the gaps, which avoids
// a loop whose length the processor cannot predict.
func branch(scratch []int, weights []float64, u float64) []int {
	m := len(weights)
	clear(scratch)
	position := u
	for j, w := range weights {
		scratch[min(int(position), m)] = j
		position += w * float64(m)
	}
	parents, parent := scratch[:m], 0
	for i, mark := range parents {
		parent = max(parent, mark)
		parents[i] = parent
	}
	return parents
}

// measureSpread finds a factor of the weighted covariance, with min(n, M) columns.
func (p *particles) measureSpread(points linalg.Matrix, weights []float64) bool {
	if 1-linalg.Max(weights) < 1e-10 {
		weights = nil // one particle has no spread, and its copies need it most
	}
	p.centre = linalg.Resized(p.centre, points.Rows)
	weightedMeans(p.centre, points, weights)
	p.cloud.view(points, p.centre, weights)
	if points.Rows > points.Cols {
		assign(&p.factor, p.cloud.block(0, points.Cols))
		return true
	}
	p.cloud.covariance(&p.covariance)
	if !factorSemidefinite(&p.chol, p.covariance) {
		return false
	}
	assign(&p.factor, p.chol.Lower())
	return true
}

// shakeCopies adds N(0, b²C) to every child but the first of each parent, where
// b = jitter·M^(−1/(n+4)) is Scott's bandwidth for n coordinates.
func (p *particles) shakeCopies(points linalg.Matrix, parents []int, rng *random.Stream) {
	bandwidth := p.jitter * math.Pow(float64(points.Cols), -1/float64(points.Rows+4))
	width := blockWidth(points.Rows)
	for from := 0; from < points.Cols; from += width {
		to := min(from+width, points.Cols)
		isCopy := p.row[from:to]
		for j := from; j < to; j++ {
			p.row[j] = 0
			if j > 0 && parents[j] == parents[j-1] {
				p.row[j] = 1
			}
		}
		drawNormals(&p.draws, p.factor.Cols, to-from, rng)
		linalg.ScaleCols(p.draws, isCopy)
		linalg.Mul(points.ColRange(from, to), bandwidth, p.factor, p.draws, 1)
	}
}
