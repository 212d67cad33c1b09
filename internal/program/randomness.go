package program

import (
	"cmp"
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

// A program only declares its noise and its prior. Filterscope draws from them, so that the seed fixes a run.

// noise is a Wiener process for each mode or, where there are none, for each variable.
type noise struct {
	modes      linalg.Matrix // r×d
	amplitudes []float64
	parameter  string // multiplies the amplitudes, unless it is empty
}

func (g *greeting) noise(size int, specs []param.Spec) (n noise, err error) {
	n.modes, err = modes("noise_modes", g.NoiseModes, size)
	if err != nil {
		return n, err
	}
	count, things, amplitude := size, "variables", any(0.0)
	if n.modes.Rows > 0 {
		count, things, amplitude = n.modes.Rows, "modes", 1.0
	}
	switch name, named := g.Noise.(string); {
	case named && !slices.Contains(param.Names(specs), name):
		return n, param.Under("noise", param.Unknown("parameter", name, param.Names(specs)))
	case named:
		n.parameter, amplitude = name, 1.0
	case g.Noise != nil:
		amplitude = g.Noise
	}
	n.amplitudes, err = numbers("noise", amplitude, count, things, 0)
	return n, err
}

func (n *noise) independent() bool { return n.modes.Rows == 0 }

// strength is what the parameters make of the amplitudes.
func (n *noise) strength(values param.Values) float64 {
	if n.parameter == "" {
		return 1
	}
	return values.Float(n.parameter)
}

// active lists the modes or variables that have noise.
func (n *noise) active(values param.Values) (indices []int) {
	strength := n.strength(values)
	for i, amplitude := range n.amplitudes {
		if amplitude*strength != 0 {
			indices = append(indices, i)
		}
	}
	return indices
}

// prior is a mean, plus each mode with a standard normal coefficient, plus independent normal departures.
type prior struct {
	mean, variance []float64
	modes          linalg.Matrix
	// spreadGiven is false if the variance of 1 is only the default.
	spreadGiven bool
}

func (g *greeting) prior(size int) (p prior, err error) {
	p.modes, err = modes("prior_modes", g.PriorModes, size)
	if err != nil {
		return p, err
	}
	p.spreadGiven = g.PriorVariance != nil || p.modes.Rows > 0
	mean, variance := g.PriorMean, g.PriorVariance
	if mean == nil {
		mean = 0.0
	}
	if !p.spreadGiven {
		variance = 1.0
	} else if variance == nil {
		variance = 0.0
	}
	var meanErr error
	p.mean, meanErr = numbers("prior_mean", mean, size, "variables", -hugeValue)
	p.variance, err = numbers("prior_variance", variance, size, "variables", 0)
	return p, cmp.Or(meanErr, err)
}

// Prior is the program's own initial distribution.
func (d *Description) Prior() models.Prior { return d.prior }

// FullRankPrior reports whether the exact moments of the prior take d×d numbers.
func (d *Description) FullRankPrior() bool { return d.prior.fullRank() }

// DeclaresSpread reports whether the program says how uncertain its start is.
func (d *Description) DeclaresSpread() bool { return d.prior.spreadGiven }

func (p prior) fullRank() bool { return p.modes.Rows == 0 || slices.Max(p.variance) > 0 }

func (p prior) Sample(dst linalg.Matrix, rng *random.Stream) {
	if p.fullRank() {
		models.Gaussian(p.mean, p.variance).Sample(dst, rng)
	} else {
		dst.Zero()
		linalg.ShiftRows(dst, 1, p.mean)
	}
	if p.modes.Rows > 0 {
		coefficients := linalg.New(p.modes.Rows, dst.Cols)
		rng.Normals(coefficients.Data)
		linalg.MulTN(dst, 1, p.modes, coefficients, 1)
	}
}

func (p prior) Moments() ([]float64, linalg.Matrix) {
	if !p.fullRank() {
		return slices.Clone(p.mean), p.modes.Clone()
	}
	mean, factor := models.Gaussian(p.mean, p.variance).Moments()
	factor.Data, factor.Rows = append(factor.Data, p.modes.Data...), factor.Rows+p.modes.Rows
	return mean, factor
}
