package method

import (
	"errors"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/random"
)

// The ways in which a filter blows up.
var (
	ErrForecast = errors.New("the forecast grew without bound: the time step may be too long for the states that the filter has reached")
	ErrAnalysis = errors.New("the analysis ran out of range: the observations may be far too precise, or too far from the forecast, or the inflation too strong")
	ErrSensor   = errors.New("a sensor's formula has no value at a state that the filter has reached: give the model bounds that keep its variables where the formula is defined")
	ErrPrior    = errors.New("the prior is too large to compute with: give it a smaller mean or variance")
)

// HugeSquare bounds squared norms, low enough that scores can square them again.
const HugeSquare = 1e140

// Bounded is false for NaN too. A member that overflows takes the mean with it.
func Bounded(v []float64) bool { return linalg.Dot(v, v) < HugeSquare }

// Snapshot is a filter's saved state. It never changes, so it can be restored many times.
type Snapshot struct {
	Stream   random.Stream
	Matrices []linalg.Matrix
	Vectors  [][]float64
	Fixed    linalg.Matrix
	Past     []linalg.Matrix
}

// Bytes is the memory that the snapshot holds on its own.
func (s Snapshot) Bytes() int {
	const headers, headerNumbers = 512, 6
	count := 0
	for _, m := range s.Matrices {
		count += len(m.Data)
	}
	for _, m := range s.Past {
		count += len(m.Data) + headerNumbers
	}
	for _, v := range s.Vectors {
		count += len(v)
	}
	return 8*count + headers
}

// Base is what every filter has, and implements Save and Restore for all of
// them: a filter registers the arrays that make up its state, and whatever else
// it holds is scratch.
type Base struct {
	Model *models.Runner
	Shape models.Shape
	Rng   *random.Stream
	Mean  []float64
	// Fixed is set by Start and never changed, so snapshots share it.
	Fixed linalg.Matrix
	View  estimate.Estimate
	// Past is nil unless the filter is a Smoother.
	Past Memory

	matrices []*linalg.Matrix
	vectors  []*[]float64
}

// Init takes the setup, and registers the mean and the given matrices as state.
func (b *Base) Init(s Setup, state ...*linalg.Matrix) {
	b.Model, b.Shape, b.Rng = models.NewRunner(s.Context, s.Model), s.Model.Shape(), s.Random
	b.Mean = make([]float64, b.Shape.Size)
	b.View.Bounds = b.Shape.Bounds
	b.HoldMatrices(state...)
	b.HoldVectors(&b.Mean)
}

// HoldMatrices registers more state.
func (b *Base) HoldMatrices(state ...*linalg.Matrix) { b.matrices = append(b.matrices, state...) }

// HoldVectors registers more state.
func (b *Base) HoldVectors(state ...*[]float64) { b.vectors = append(b.vectors, state...) }

// ModelRuns implements Filter.
func (b *Base) ModelRuns() int { return b.Model.Runs() }

// Memory implements Smoother.
func (b *Base) Memory() Memory { return b.Past }

// Save implements Filter.
func (b *Base) Save() Snapshot {
	s := Snapshot{Stream: *b.Rng, Fixed: b.Fixed}
	for _, m := range b.matrices {
		s.Matrices = append(s.Matrices, m.Clone())
	}
	for _, v := range b.vectors {
		s.Vectors = append(s.Vectors, slices.Clone(*v))
	}
	if b.Past != nil {
		s.Past = b.Past.Save()
	}
	return s
}

// Restore implements Filter.
func (b *Base) Restore(s Snapshot) {
	*b.Rng, b.Fixed = s.Stream, s.Fixed
	for i, m := range b.matrices {
		m.SetCopy(s.Matrices[i])
	}
	for i, v := range b.vectors {
		*v = append((*v)[:0], s.Vectors[i]...)
	}
	if b.Past != nil {
		b.Past.Restore(s.Past)
	}
	b.View.Expire()
}

// Settle ends every change of state. It returns failure if the state has blown up.
func (b *Base) Settle(failure error) error {
	b.View.Expire()
	if !Bounded(b.Mean) {
		return failure
	}
	b.Shape.Bounds.Clip(linalg.AsColumn(b.Mean))
	return nil
}

// SettleWith is Settle for a filter that holds a covariance, of the given trace.
func (b *Base) SettleWith(trace float64, failure error) error {
	if !(math.Abs(trace) < HugeSquare) {
		return failure
	}
	return b.Settle(failure)
}
