package filters

import (
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
)

// gaussian is the state and analysis of the filters that hold a whole covariance:
//
//	m += K(y − Hm),  C ← (I − KH)C(I − KH)ᵀ + KRKᵀ,  K = CHᵀ(HCHᵀ + R)⁻¹.
//
// That is Joseph's form, which keeps C accurate when R is far smaller than it.
// Cost: O(d²h + h³).
type gaussian struct {
	core
	c linalg.Matrix // d×d

	obs  whitened
	gain kalmanGain
	rows linalg.Matrix // h×d
}

func (g *gaussian) init(s Setup) {
	g.core.init(s, &g.c)
	g.c = linalg.New(g.shape.Size, g.shape.Size)
}

// Start takes the prior's exact mean and covariance.
func (g *gaussian) Start(prior models.Prior) error {
	mean, factor := prior.Moments()
	copy(g.mean, mean)
	linalg.MulTN(g.c, 1, factor, factor, 0)
	return g.settleWith(g.c, errPrior)
}

// Analyse implements Filter.
func (g *gaussian) Analyse(obs Observation) (Update, error) {
	h := len(obs.Index)
	if h == 0 {
		return Update{}, nil
	}
	if err := g.obs.whiten(obs, g.mean); err != nil {
		return Update{}, err
	}
	g.observeCovariance(obs)
	g.gain.s.Resize(h, h)
	linalg.GatherCols(g.gain.s, g.rows, obs.Index)
	linalg.ScaleCols(g.gain.s, g.obs.precision)
	update, err := g.gain.factor(&g.obs)
	if err != nil {
		return update, err
	}
	assign(&g.gain.k, g.rows)
	g.gain.solve()
	linalg.AddRows(g.mean, g.gain.k, g.obs.innovation)

	linalg.MulTN(g.c, -1, g.rows, g.gain.k, 1) // C(I − KH)ᵀ
	g.observeCovariance(obs)
	linalg.AddScaled(g.rows, -1, g.gain.k)
	linalg.MulTN(g.c, -1, g.gain.k, g.rows, 1)
	symmetrise(g.c)
	return update, g.settleWith(g.c, errAnalysis)
}

// observeCovariance sets rows = R^-½HC.
func (g *gaussian) observeCovariance(obs Observation) {
	g.rows.Resize(len(obs.Index), g.c.Cols)
	for i, variable := range obs.Index {
		copy(g.rows.Row(i), g.c.Row(variable))
	}
	linalg.ScaleRows(g.rows, g.obs.precision)
}

// Estimate implements Filter.
func (g *gaussian) Estimate() *Estimate { return g.estimate.ofGaussian(g.mean, linalg.Matrix{}, g.c) }
