package lowrank

import (
	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/filters/internal/smooth"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

// sizes adds the costs of the low-rank filters.
type sizes struct{ method.Sizes }

func sizesOf(p method.Problem, v param.Values) sizes { return sizes{method.SizesOf(p, v)} }

// basis is the cost of advancing the basis.
func (n sizes) basis() method.Cost {
	return method.Cost{}.Plus(4*n.K*n.D+n.Modes+2*n.K*n.R+12*n.K*n.K, n.K*(10*n.K*n.D+4*n.Modes)+method.EigenFlops(n.K))
}

func (n sizes) directFlops() float64 { return n.M * (n.Drift + 6*n.K*n.D) }

func (n sizes) terms() float64 { return float64(termCount(n.Degree, int(n.K))) }

func (n sizes) expansionFlops() float64 {
	const polarising = 24 // scalar work, for each variable of each point
	p := n.terms()
	flops := (p+1)*(n.Drift+(4*n.K+polarising)*n.D) + n.M*p*(4*n.K+4)
	if !n.Additive {
		flops += 2 * n.M * n.K * n.D
	}
	return flops
}

func (n sizes) expansionPays() bool {
	return n.Degree != models.General && n.expansionFlops() < n.directFlops()
}

// lowRank is the cost of the low-rank forecast, and the memory of its start.
func (n sizes) lowRank(expanded bool) method.Cost {
	cost := n.basis().Add(method.Cost{Bytes: n.truncation().Bytes}).
		Plus((2*n.K+n.R+method.Scoring)*n.M, n.M*(n.Amplitudes()+n.R*(2*n.K+method.DrawFlops)+4*n.K*n.K))
	if expanded {
		return cost.Plus((1+n.Stages)*n.D*(n.terms()+1)+n.Block(n.terms())+n.Block(n.D), n.expansionFlops())
	}
	return cost.Plus((1+n.Stages)*n.Block(n.D), n.directFlops())
}

// truncation is the cost of finding an ensemble's leading k directions.
func (n sizes) truncation() method.Cost {
	s := min(n.D, n.M)
	if s <= estimate.ExactLimit {
		return method.Cost{}.Plus(n.Block(n.D)+2*n.K*n.D+4*s*s, 2*s*n.D*n.M+method.EigenFlops(s))
	}
	const passes = 6
	s = min(n.D, n.K+32)
	return method.Cost{}.Plus(n.Block(n.D)+4*s*n.D+4*s*s, passes*(4*s*n.D*(n.M+2*s)+method.EigenFlops(s)))
}

// subspaceKalman is the cost of an analysis in so many coordinates.
func (n sizes) subspaceKalman(coordinates float64) method.Cost {
	c, s := coordinates, min(n.H, coordinates)
	cost := method.Cost{}.Plus(2*c*n.H+6*c*c+2*s*n.M, 6*c*s*(n.H+c)+n.M*(n.K*n.K+s*(4*n.K+method.DrawFlops)))
	if n.Nonlinear {
		s = min(n.H, n.M)
		cost = cost.Plus(3*n.H*n.M+4*s*s+n.Block(n.D), n.M*(2*n.K*n.D+n.H*(6*s+method.DrawFlops)))
	}
	return cost
}

// localAnalysis is the cost that a radius adds.
func (n sizes) localAnalysis(p method.Problem, v param.Values) method.Cost {
	if !v.Has("radius") || v.Float("radius") == 0 {
		return method.Cost{}
	}
	return analysis.LocalCost(p, v.Float("radius"), n.K).Plus(n.K*(n.D+n.M)+n.D+n.H, 8*n.K*n.K*(n.D+n.M))
}

// memory is the cost of smoothing, for a filter with so many coordinates of its own.
func (n sizes) memory(v param.Values, own float64) method.Cost {
	return smooth.ChainCost(n.Sizes, n.K, own, v.Has("radius") && v.Float("radius") > 0)
}

// sampleAnalysis is the cost of jmco's analysis, with its radius and its lag.
func (n sizes) sampleAnalysis(p method.Problem, v param.Values) method.Cost {
	return n.subspaceKalman(n.K).Add(n.localAnalysis(p, v)).Add(n.memory(v, n.M))
}
