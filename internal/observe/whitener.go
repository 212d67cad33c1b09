package observe

import (
	"errors"
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
)

// ErrVariance is the failure to whiten a reading that has no noise.
var ErrVariance = errors.New("an observation's noise variance is not positive")

// Whitener multiplies readings by R^-½, which makes their errors independent and
// of unit variance. The zero value is ready for Set, and its storage is reused.
type Whitener struct {
	// LogScale is the part of a Gaussian log-likelihood that depends on R alone.
	LogScale float64

	precision   []float64 // 1/σ
	correlation Correlation
	transposed  linalg.Matrix
}

// Set takes R from the variances of an observation's errors and their correlation, which may be nil.
func (w *Whitener) Set(variances []float64, correlation Correlation) error {
	w.precision, w.correlation, w.LogScale = linalg.Resized(w.precision, len(variances)), correlation, 0
	previous, precision, logScale := math.NaN(), 0.0, 0.0
	for i, variance := range variances {
		if variance != previous { // mostly all alike, and a logarithm is slow
			if !(variance > 0) {
				return ErrVariance
			}
			previous, precision, logScale = variance, 1/math.Sqrt(variance), -math.Log(2*math.Pi*variance)/2
		}
		w.precision[i] = precision
		w.LogScale += logScale
	}
	if correlation != nil {
		w.LogScale -= correlation.LogDet() / 2
	}
	return nil
}

// Vector whitens h readings.
func (w *Whitener) Vector(v []float64) {
	linalg.Times(v, v, w.precision)
	if w.correlation != nil {
		w.correlation.Decorrelate(linalg.AsColumn(v))
	}
}

// Rows replaces a (h×n) with alpha·R^-½·a.
func (w *Whitener) Rows(a linalg.Matrix, alpha float64) {
	linalg.ScaledRows(a, alpha, w.precision, a)
	if w.correlation != nil {
		w.correlation.Decorrelate(a)
	}
}

// Columns whitens a (n×h), whose columns are the readings.
func (w *Whitener) Columns(a linalg.Matrix) {
	linalg.ScaleCols(a, w.precision)
	if w.correlation != nil {
		w.transposed.SetTranspose(a)
		w.correlation.Decorrelate(w.transposed)
		linalg.Transpose(a, w.transposed)
	}
}
