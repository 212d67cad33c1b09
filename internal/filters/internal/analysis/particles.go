package analysis

import (
	"errors"
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/random"
)

// Particles weighs and resamples a cloud, in whatever coordinates it is given.
type Particles struct {
	threshold, jitter float64

	misfit                []float64 // −2·log p(y | xⱼ), but for a constant
	predicted             linalg.Matrix
	variances, innovation []float64
	noise                 observe.Whitener
	row                   []float64
	parents               []int

	cloud              estimate.SampleCloud
	centre             []float64
	covariance, factor linalg.Matrix
	draws              linalg.Matrix
	chol               linalg.Cholesky
}

// NewParticles reads the settings members, threshold and jitter.
func NewParticles(s method.Setup) Particles {
	m := s.Params.Int("members")
	return Particles{
		threshold: s.Params.Float("threshold"), jitter: s.Params.Float("jitter"),
		misfit: make([]float64, m), row: make([]float64, m), parents: make([]int, m+1),
	}
}

// AddMisfit counts one reading, given what each particle predicts for it.
func (p *Particles) AddMisfit(predicted []float64, value, precision float64) {
	copy(p.row, predicted)
	linalg.Shift(p.row, -value)
	linalg.Scale(p.row, precision)
	linalg.AddTimes(p.misfit, p.row, p.row)
}

// Weigh counts a whole observation by its true likelihood. It returns the part
// of the log-likelihood that the misfits leave out.
func (p *Particles) Weigh(obs observe.Observation, sample *estimate.States) (logScale float64, err error) {
	law := obs.Likelihood()
	if law == nil {
		sample.NoiseVariances(&p.variances, obs)
		if err := p.noise.Set(p.variances, obs.Correlation()); err != nil {
			return 0, err
		}
		logScale = p.noise.LogScale
	}
	for first, states := range sample.Blocks {
		for from, width := 0, estimate.BlockWidth(len(obs.Values())); from < states.Cols; from += width {
			block := states.ColRange(from, min(from+width, states.Cols))
			misfit := p.misfit[first+from:][:block.Cols]
			if law == nil {
				p.addGaussian(misfit, obs, block)
			} else {
				law.LogDensity(misfit, block)
				linalg.Scale(misfit, -2)
			}
		}
	}
	return logScale, p.dropUndefined()
}

func (p *Particles) addGaussian(misfit []float64, obs observe.Observation, states linalg.Matrix) {
	p.predicted.Resize(len(obs.Values()), states.Cols)
	obs.Predict(p.predicted, states)
	p.addSquares(misfit, obs.Values())
}

// WeighAnomalies is Weigh for linear sensors with Gaussian noise, and particles mean + anomalies.
func (p *Particles) WeighAnomalies(obs observe.Observation, mean []float64, anomalies linalg.Matrix) (logScale float64, err error) {
	h := len(obs.Values())
	p.variances, p.innovation = linalg.Resized(p.variances, h), linalg.Resized(p.innovation, h)
	obs.Variances(p.variances, linalg.AsColumn(mean))
	if err := p.noise.Set(p.variances, obs.Correlation()); err != nil {
		return 0, err
	}
	obs.Predict(linalg.AsColumn(p.innovation), linalg.AsColumn(mean))
	linalg.Sub(p.innovation, obs.Values(), p.innovation)
	p.predicted.Resize(h, anomalies.Cols)
	obs.Linear().Apply(p.predicted, anomalies)
	p.addSquares(p.misfit, p.innovation)
	return p.noise.LogScale, nil
}

// addSquares adds each particle's whitened squared distance from its predictions to the values.
func (p *Particles) addSquares(misfit, values []float64) {
	linalg.ShiftRows(p.predicted, -1, values)
	p.noise.Rows(p.predicted, 1)
	for i := range p.predicted.Rows {
		linalg.AddTimes(misfit, p.predicted.Row(i), p.predicted.Row(i))
	}
}

var errImpossible = errors.New("no particle could have given the reading: it may lie outside the range of the sensor's law, or the particles have lost the truth")

// dropUndefined gives no weight to a particle at which a sensor has no value.
func (p *Particles) dropUndefined() error {
	if linalg.Finite(p.misfit) {
		return nil
	}
	err := errImpossible
	for j, misfit := range p.misfit {
		if misfit < math.Inf(1) {
			err = nil
		} else {
			p.misfit[j] = math.Inf(1)
		}
	}
	return err
}

// Assimilate multiplies the weights by exp(−misfit/2), and resamples the columns
// of points if too few of them then count. Empty weights are equal weights.
func (p *Particles) Assimilate(points linalg.Matrix, weights *[]float64, logScale float64, rng *random.Stream) (method.Update, error) {
	update, err := method.Report(logScale + p.reweigh(weights))
	if err != nil {
		return update, err
	}
	w, members := *weights, float64(points.Cols)
	update.EffectiveSize = min(1/linalg.Dot(w, w), members)
	if update.EffectiveSize > p.threshold*members {
		return update, nil
	}
	if p.jitter > 0 && !p.measureSpread(points, w) {
		return method.Update{}, method.ErrAnalysis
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
func (p *Particles) reweigh(weights *[]float64) float64 {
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
func (p *Particles) measureSpread(points linalg.Matrix, weights []float64) bool {
	if 1-linalg.Max(weights) < 1e-10 {
		weights = nil // one particle has no spread, and its copies need it most
	}
	p.centre = linalg.Resized(p.centre, points.Rows)
	estimate.WeightedMeans(p.centre, points, weights)
	p.cloud.View(points, p.centre, weights)
	if points.Rows > points.Cols {
		p.factor.SetCopy(p.cloud.Block(0, points.Cols))
		return true
	}
	p.cloud.Covariance(&p.covariance)
	if !p.chol.FactorSemidefinite(p.covariance) {
		return false
	}
	p.factor.SetCopy(p.chol.Lower())
	return true
}

// shakeCopies adds N(0, b²C) to every child but the first of each parent, where
// b = jitter·M^(−1/(n+4)) is Scott's bandwidth for n coordinates.
func (p *Particles) shakeCopies(points linalg.Matrix, parents []int, rng *random.Stream) {
	bandwidth := p.jitter * math.Pow(float64(points.Cols), -1/float64(points.Rows+4))
	width := estimate.BlockWidth(points.Rows)
	for from := 0; from < points.Cols; from += width {
		to := min(from+width, points.Cols)
		isCopy := p.row[from:to]
		for j := from; j < to; j++ {
			p.row[j] = 0
			if j > 0 && parents[j] == parents[j-1] {
				p.row[j] = 1
			}
		}
		estimate.DrawNormals(&p.draws, p.factor.Cols, to-from, rng)
		linalg.ScaleCols(p.draws, isCopy)
		linalg.Mul(points.ColRange(from, to), bandwidth, p.factor, p.draws, 1)
	}
}
