// Package kalman holds the filters that carry a whole covariance.
package kalman

import (
	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
)

// Gaussian is the state and analysis of the filters that hold a whole covariance:
//
//	m += K(y − Hm),  C ← (I − KH)C(I − KH)ᵀ + KRKᵀ,  K = CHᵀ(HCHᵀ + R)⁻¹.
//
// That is Joseph's form, which keeps C accurate when R is far smaller than it.
// Cost: O(d²h + h³).
type Gaussian struct {
	method.Base
	C linalg.Matrix // d×d

	obs  analysis.Whitened
	gain analysis.Gain
	rows linalg.Matrix // h×d
}

// Init takes the setup.
func (g *Gaussian) Init(s method.Setup) {
	g.Base.Init(s, &g.C)
	g.C = linalg.New(g.Shape.Size, g.Shape.Size)
}

// Start takes the prior's exact mean and covariance.
func (g *Gaussian) Start(prior models.Prior) error {
	mean, factor := prior.Moments()
	copy(g.Mean, mean)
	linalg.MulTN(g.C, 1, factor, factor, 0)
	return g.SettleWith(linalg.Trace(g.C), method.ErrPrior)
}

// Analyse implements method.Filter.
func (g *Gaussian) Analyse(obs observe.Observation) (method.Update, error) {
	h := len(obs.Values())
	if h == 0 {
		return method.Update{}, nil
	}
	if err := g.obs.About(obs, g.Mean, nil); err != nil {
		return method.Update{}, err
	}
	g.observeCovariance(obs)
	g.gain.S.Resize(h, h)
	obs.Linear().ApplyToRows(g.gain.S, g.rows)
	g.obs.Noise.Columns(g.gain.S)
	update, err := g.gain.Factor(&g.obs)
	if err != nil {
		return update, err
	}
	g.gain.K.SetCopy(g.rows)
	g.gain.Solve()
	linalg.AddRows(g.Mean, g.gain.K, g.obs.Innovation)

	linalg.MulTN(g.C, -1, g.rows, g.gain.K, 1) // C(I − KH)ᵀ
	g.observeCovariance(obs)
	linalg.AddScaled(g.rows, -1, g.gain.K)
	linalg.MulTN(g.C, -1, g.gain.K, g.rows, 1)
	linalg.Symmetrise(g.C)
	return update, g.SettleWith(linalg.Trace(g.C), method.ErrAnalysis)
}

// observeCovariance sets rows = R^-½HC.
func (g *Gaussian) observeCovariance(obs observe.Observation) {
	g.rows.Resize(len(obs.Values()), g.C.Cols)
	obs.Linear().Apply(g.rows, g.C)
	g.obs.Noise.Rows(g.rows, 1)
}

// Estimate implements method.Filter.
func (g *Gaussian) Estimate() *estimate.Estimate {
	return g.View.OfGaussian(g.Mean, linalg.Matrix{}, g.C)
}
