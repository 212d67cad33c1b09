package filters

import (
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

// drawFlops is the arithmetic that takes as long as one normal draw, exp or tanh.
const drawFlops = 40

// scoring is the numbers, for each member, that an estimate takes to sort one variable.
const scoring = 4.5

func eigenFlops(n float64) float64 { return 50 * n * n * n } // about 9n³, at a fraction of a product's speed

// plus adds room for some numbers, and some arithmetic.
func (c Cost) plus(numbers, flops float64) Cost { return Cost{c.Bytes + 8*numbers, c.Flops + flops} }

func (c Cost) add(other Cost) Cost { return Cost{c.Bytes + other.Bytes, c.Flops + other.Flops} }

// sizes is what costs depend on, in floating point so that products cannot overflow.
type sizes struct {
	d, m, k, h, r  float64
	drift          float64 // flops of one member's increment
	stages         float64 // arrays that the integrator holds for the members it is given
	degree         models.Degree
	additive       bool
	rotate, jitter bool
}

func modelSizes(shape models.Shape, integrator models.Integrator) sizes {
	d, evaluations := float64(shape.Size), float64(integrator.Evaluations())
	return sizes{
		d: d, r: float64(shape.NoiseRank), drift: evaluations * (shape.DriftFlops + 4*d), stages: min(evaluations, 3),
		degree: integrator.Degree(shape.Degree), additive: shape.Additive || shape.NoiseRank == 0,
	}
}

func sizesOf(p Problem, v param.Values) sizes {
	n := modelSizes(p.Shape, p.Integrator)
	n.m, n.k, n.h = float64(v.Int("members")), float64(v.Int("rank")), float64(p.Observed)
	n.rotate, n.jitter = v.Bool("rotate"), v.Float("jitter") > 0
	return n
}

// block is the number of elements in a block of members of the given length.
func (n sizes) block(length float64) float64 {
	return length * min(n.m, float64(blockWidth(int(length))))
}

// amplitudes is the cost of one member's noise amplitudes.
func (n sizes) amplitudes() float64 {
	if n.additive {
		return 0
	}
	return n.r * (2*n.d + drawFlops)
}

func (n sizes) memberStep() float64 { return n.drift + n.amplitudes() + n.r*(2*n.d+drawFlops) }

func (n sizes) ensemble() Cost {
	return Cost{}.plus(n.d*n.m+(2+n.stages)*n.block(n.d)+(n.r+4)*n.d+scoring*n.m, n.m*n.memberStep())
}

func (n sizes) ensembleKalman() Cost {
	s := min(n.h, n.m)
	cost := n.ensemble().plus(n.h*n.m+s*n.d+2*s*s, s*n.m*(4*n.d+s+drawFlops)+s*s*(s+2*n.d))
	if n.h > n.m {
		cost = cost.plus(2*n.h*n.m+2*s*s, 6*s*s*n.h)
	}
	return cost
}

func (n sizes) rotation() Cost {
	if !n.rotate {
		return Cost{}
	}
	s := min(n.d, n.m)
	return Cost{}.plus(s*(2*n.m+n.d+2*s), s*n.m*(4*n.d+8*s+2*drawFlops))
}

// resampling is the cost of a particle analysis of so many coordinates and observations.
func (n sizes) resampling(coordinates, observed float64) Cost {
	cost := Cost{}.plus(5*n.m, n.m*(2*drawFlops+4*observed+4*coordinates))
	if n.jitter {
		s := min(coordinates, n.m)
		cost = cost.plus(s*(coordinates+4*s)+2*n.block(coordinates), s*(n.m*(4*coordinates+drawFlops)+s*s))
	}
	return cost
}

// basis is the cost of advancing the basis.
func (n sizes) basis() Cost {
	return Cost{}.plus((4*n.k+n.r)*n.d+12*n.k*n.k, n.k*n.d*(10*n.k+4*n.r)+eigenFlops(n.k))
}

func (n sizes) directFlops() float64 { return n.m * (n.drift + 6*n.k*n.d) }

func (n sizes) terms() float64 { return float64(termCount(n.degree, int(n.k))) }

func (n sizes) expansionFlops() float64 {
	const polarising = 24 // scalar work, for each variable of each point
	p := n.terms()
	flops := (p+1)*(n.drift+(4*n.k+polarising)*n.d) + n.m*p*(4*n.k+4)
	if !n.additive {
		flops += 2 * n.m * n.k * n.d
	}
	return flops
}

func (n sizes) expansionPays() bool {
	return n.degree != models.General && n.expansionFlops() < n.directFlops()
}

// lowRank is the cost of the low-rank forecast, and the memory of its start.
func (n sizes) lowRank(expanded bool) Cost {
	cost := n.basis().add(Cost{Bytes: n.truncation().Bytes}).
		plus((2*n.k+n.r+scoring)*n.m, n.m*(n.amplitudes()+n.r*(2*n.k+drawFlops)+4*n.k*n.k))
	if expanded {
		return cost.plus((1+n.stages)*n.d*(n.terms()+1)+n.block(n.terms())+n.block(n.d), n.expansionFlops())
	}
	return cost.plus((1+n.stages)*n.block(n.d), n.directFlops())
}

// truncation is the cost of finding an ensemble's leading k directions.
func (n sizes) truncation() Cost {
	s := min(n.d, n.m)
	if s <= exactLimit {
		return Cost{}.plus(n.block(n.d)+2*n.k*n.d+4*s*s, 2*s*n.d*n.m+eigenFlops(s))
	}
	const passes = 6
	s = min(n.d, n.k+32)
	return Cost{}.plus(n.block(n.d)+4*s*n.d+4*s*s, passes*(4*s*n.d*(n.m+2*s)+eigenFlops(s)))
}

// subspaceKalman is the cost of an analysis in so many coordinates.
func (n sizes) subspaceKalman(coordinates float64) Cost {
	c, s := coordinates, min(n.h, coordinates)
	return Cost{}.plus(2*c*n.h+6*c*c+2*s*n.m, 6*c*s*(n.h+c)+n.m*(n.k*n.k+s*(4*n.k+drawFlops)))
}

// dense is the cost of holding and analysing a whole covariance.
func (n sizes) dense() Cost {
	return Cost{}.plus(n.d*(2*n.d+2*n.h+n.r)+2*n.h*n.h, n.h*(4*n.d*n.d+2*n.h*n.d+n.h*n.h))
}

// linearised adds a forecast that evaluates the drift so many times for each variable.
func (n sizes) linearised(points float64) Cost {
	return n.dense().plus((3+points*(1+n.stages))*n.d*n.d, (points*n.d+1)*n.drift+n.d*n.d*(4*n.d+2*n.r))
}
