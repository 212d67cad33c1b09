package live

import (
	"math"
	"time"

	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/sim/live/wire"
)

const (
	shortestDetail = time.Second / 4
	// Details are spaced out to take a twentieth of a run's time at most, and so many bytes a second.
	restPerDetail        = 20
	detailBytesPerSecond = 90e3
	mostModes            = 4
	fewestEigenvalues    = 16
)

// details encodes the diagnostics that cost too much for every frame.
type details struct {
	stale   bool
	nextAt  time.Time
	encoder wire.Encoder
	modes   []linalg.Matrix // each filter's, as last sent
	turns   basisTurns

	covariances, variances []float64
}

func (d *details) due() bool { return !time.Now().Before(d.nextAt) }

func (d *details) encode(e *engine) []byte {
	began, tracks := time.Now(), e.simulation.Tracks()
	detail := wire.Detail{
		Type: "detail", Epoch: e.config.Epoch, Step: e.shownStep(), T: e.simulation.Time(),
		Variable: e.config.Focus[0], Filters: make([]wire.FilterDetail, len(tracks)),
	}
	if d.modes == nil {
		d.modes = make([]linalg.Matrix, len(tracks))
	}
	// Enough eigenvalues to see what lies beyond the largest subspace.
	eigenvalues := fewestEigenvalues
	for _, track := range tracks {
		if estimate := track.Estimate(); estimate != nil {
			eigenvalues = max(eigenvalues, 3*estimate.Rank()/2+4)
		}
	}
	for i, track := range tracks {
		estimate, f := track.Estimate(), &detail.Filters[i]
		if estimate == nil {
			continue
		}
		f.Correlation = d.encoder.Packed(d.correlations(estimate, detail.Variable), anyTolerance)
		f.Eigenvalues = d.encoder.Rounded(estimate.Eigenvalues(eigenvalues))
		if estimate.Rank() > 0 {
			d.modes[i] = steadyModes(estimate, d.modes[i])
			f.Modes = d.encoder.Packed(d.modes[i].Data, anyTolerance)
			f.Turn = d.turns.encode(&d.encoder, i, d.modes[i])
		}
		if counts := track.RankHistogram(); counts != nil {
			f.RankHistogram = d.encoder.Rounded(counts)
		}
	}
	message := d.encoder.Finish(detail)
	rest := max(shortestDetail, restPerDetail*time.Since(began), seconds(float64(len(message))/detailBytesPerSecond))
	d.stale, d.nextAt = false, began.Add(rest)
	return message
}

// correlations gives 0 for a variable without spread.
func (d *details) correlations(estimate *filters.Estimate, variable int) []float64 {
	size := len(estimate.Mean)
	d.covariances, d.variances = linalg.Resized(d.covariances, size), linalg.Resized(d.variances, size)
	estimate.CovarianceWith(d.covariances, variable)
	estimate.Variances(d.variances)
	own := math.Sqrt(d.variances[variable])
	for i, covariance := range d.covariances {
		d.covariances[i] = 0
		if scale := own * math.Sqrt(d.variances[i]); scale > 0 && !math.IsInf(scale, 0) {
			d.covariances[i] = min(max(covariance/scale, -1), 1)
		}
	}
	return d.covariances
}

// steadyModes gives each leading mode the sign that agrees with the one shown before.
func steadyModes(estimate *filters.Estimate, previous linalg.Matrix) linalg.Matrix {
	modes := linalg.New(min(estimate.Rank(), mostModes), len(estimate.Mean))
	estimate.Modes(modes)
	for i := range min(modes.Rows, previous.Rows) {
		if linalg.Dot(modes.Row(i), previous.Row(i)) < 0 {
			linalg.Scale(modes.Row(i), -1)
		}
	}
	return modes
}
