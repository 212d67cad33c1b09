package filters

import (
	"errors"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/random"
)

var (
	errForecast = errors.New("the forecast grew without bound: the time step may be too long for the states that the filter has reached")
	errAnalysis = errors.New("the analysis ran out of range: the observations may be far too precise, or too far from the forecast, or the inflation too strong")
	errBasis    = errors.New("the subspace could not be advanced: the time step may be too long, or the spread has grown without bound")
	errPrior    = errors.New("the prior is too large to compute with: give it a smaller mean or variance")
	errVariance = errors.New("an observation's noise variance is not positive")
)

// hugeSquare bounds squared norms, low enough that scores can square them again.
const hugeSquare = 1e140

// bounded is false for NaN too. A member that overflows takes the mean with it.
func bounded(v []float64) bool { return linalg.Dot(v, v) < hugeSquare }

// Snapshot is a filter's saved state. It never changes, so it can be restored many times.
type Snapshot struct {
	stream   random.Stream
	matrices []linalg.Matrix
	vectors  [][]float64
	fixed    linalg.Matrix
}

// Bytes is the memory that the snapshot holds on its own.
func (s Snapshot) Bytes() int {
	const headers = 512
	count := 0
	for _, m := range s.matrices {
		count += len(m.Data)
	}
	for _, v := range s.vectors {
		count += len(v)
	}
	return 8*count + headers
}

// core is what every filter has, and implements Save and Restore for all of
// them: a filter registers the arrays that make up its state, and whatever else
// it holds is scratch.
type core struct {
	stepper *models.Stepper
	shape   models.Shape
	rng     *random.Stream
	mean    []float64
	// fixed is set by Start and never changed, so snapshots share it.
	fixed linalg.Matrix

	matrices []*linalg.Matrix
	vectors  []*[]float64
	estimate Estimate
}

func (c *core) init(s Setup, state ...*linalg.Matrix) {
	c.stepper, c.shape, c.rng = s.Stepper, s.Stepper.SDE.Shape(), s.Random
	c.mean = make([]float64, c.shape.Size)
	c.matrices = state
	c.vectors = []*[]float64{&c.mean}
}

// Save implements Filter.
func (c *core) Save() Snapshot {
	s := Snapshot{stream: *c.rng, fixed: c.fixed}
	for _, m := range c.matrices {
		s.matrices = append(s.matrices, m.Clone())
	}
	for _, v := range c.vectors {
		s.vectors = append(s.vectors, slices.Clone(*v))
	}
	return s
}

// Restore implements Filter.
func (c *core) Restore(s Snapshot) {
	*c.rng, c.fixed = s.stream, s.fixed
	for i, m := range c.matrices {
		assign(m, s.matrices[i])
	}
	for i, v := range c.vectors {
		*v = append((*v)[:0], s.vectors[i]...)
	}
	c.estimate.current = false
}

// settle ends every change of state. It returns failure if the state has blown up.
func (c *core) settle(failure error) error {
	c.estimate.current = false
	if !bounded(c.mean) {
		return failure
	}
	return nil
}

// settleWith is settle for a filter that holds a covariance.
func (c *core) settleWith(covariance linalg.Matrix, failure error) error {
	if err := c.settle(failure); err != nil || math.Abs(trace(covariance)) < hugeSquare {
		return err
	}
	return failure
}
