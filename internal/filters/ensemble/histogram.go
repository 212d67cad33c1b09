package ensemble

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/filterscope/filterscope/internal/linalg"
)

// histogram is the rank histogram of one variable. M members cut its range into
// M+1 pieces of equal probability. Those between members are flat, and the outer
// two are tails of a bell curve with the members' variance, cut off at the bounds.
// Multiplied by a Gaussian likelihood, each piece is a stretch of a bell curve.
type histogram struct {
	order  []int // the members, from lowest to highest
	pieces []piece
}

// piece has the density exp(logMass) × that of N(centre, deviation²) restricted to [from, to].
type piece struct {
	from, to          float64
	centre, deviation float64 // the deviation is +Inf for a flat piece
	logMass           float64
}

func (h *histogram) set(values []float64, bounds [2]float64) {
	members := len(values)
	h.order, h.pieces = linalg.Resized(h.order, members), linalg.Resized(h.pieces, members+1)
	for j := range h.order {
		h.order[j] = j
	}
	slices.SortFunc(h.order, func(a, b int) int { return cmp.Or(cmp.Compare(values[a], values[b]), a-b) })
	share := 1 / float64(members+1)
	logShare := math.Log(share)
	for rank := 1; rank < members; rank++ {
		h.pieces[rank] = piece{values[h.order[rank-1]], values[h.order[rank]], 0, math.Inf(1), logShare}
	}
	lowest, highest := values[h.order[0]], values[h.order[members-1]]
	deviation := math.Sqrt(linalg.SquaredDeviation(values, linalg.Sum(values)/float64(members)) / float64(members-1))
	inwards := -deviation * distuv.UnitNormal.Quantile(share)
	h.pieces[0] = piece{min(bounds[0], lowest), lowest, lowest + inwards, deviation, logShare}
	h.pieces[members] = piece{highest, max(bounds[1], highest), highest - inwards, deviation, logShare}
}

// multiply applies the likelihood N(value; x, variance), and returns the logarithm of its mean.
func (h *histogram) multiply(value, variance float64) float64 {
	most := math.Inf(-1)
	for i := range h.pieces {
		h.pieces[i].multiply(value, variance)
		most = max(most, h.pieces[i].logMass)
	}
	total := 0.0
	for _, p := range h.pieces {
		total += math.Exp(p.logMass - most)
	}
	logTotal := most + math.Log(total)
	for i := range h.pieces {
		h.pieces[i].logMass -= logTotal
	}
	return logTotal
}

func (p *piece) multiply(value, variance float64) {
	deviation := math.Sqrt(variance)
	switch {
	case p.to-p.from <= 1e-7*min(deviation, p.deviation): // too narrow for the likelihood to vary across it
		p.logMass += logNormal(value-(p.from+p.to)/2, variance)
	case math.IsInf(p.deviation, 1):
		p.centre, p.deviation = value, deviation
		p.logMass += p.logWithin() - math.Log(p.to-p.from)
	default:
		own := p.deviation * p.deviation
		p.logMass += logNormal(value-p.centre, own+variance) - p.logWithin()
		p.centre += (value - p.centre) * own / (own + variance)
		p.deviation *= deviation / math.Sqrt(own+variance)
		p.logMass += p.logWithin()
	}
}

// quantiles stores, for the member of each rank r, the point below which lies r/(M+1) of the probability.
func (h *histogram) quantiles(dst []float64) {
	at, below, mass := 0, 0.0, math.Exp(h.pieces[0].logMass)
	for rank, member := range h.order {
		wanted := float64(rank+1) / float64(len(h.pieces))
		for below+mass < wanted && at < len(h.pieces)-1 {
			at++
			below, mass = below+mass, math.Exp(h.pieces[at].logMass)
		}
		dst[member] = h.pieces[at].quantile((wanted - below) / mass)
	}
}

// normalScores stores the standard normal value that has each member's rank.
func (h *histogram) normalScores(dst []float64) {
	for rank, member := range h.order {
		dst[member] = distuv.UnitNormal.Quantile(float64(rank+1) / float64(len(h.pieces)))
	}
}

// atScore reverses normalScores, for any score.
func (h *histogram) atScore(score float64) float64 {
	position := distuv.UnitNormal.CDF(score) * float64(len(h.pieces))
	at := min(max(int(position), 0), len(h.pieces)-1)
	return h.pieces[at].quantile(position - float64(at))
}

// density is the probability density at x.
func (h *histogram) density(x float64) float64 {
	for _, p := range h.pieces {
		switch {
		case x < p.from || x >= p.to:
		case math.IsInf(p.deviation, 1):
			return math.Exp(p.logMass) / (p.to - p.from)
		default:
			return math.Exp(p.logMass + logNormal(x-p.centre, p.deviation*p.deviation) - p.logWithin())
		}
	}
	return 0
}

// RankDensities stores, at the given points, the prior that rhf makes of some members
// of one variable, and its posterior after a reading of that variable. The members must differ.
func RankDensities(prior, posterior, points, members []float64, bounds [2]float64, value, variance float64) {
	var h histogram
	h.set(members, bounds)
	for i, x := range points {
		prior[i] = h.density(x)
	}
	h.multiply(value, variance)
	for i, x := range points {
		posterior[i] = h.density(x)
	}
}

// standard gives the piece's ends in deviations from its centre, mirrored if need be so that b ≥ |a|.
func (p *piece) standard() (a, b float64, mirrored bool) {
	a, b = (p.from-p.centre)/p.deviation, (p.to-p.centre)/p.deviation
	if -a > b {
		return -b, -a, true
	}
	return a, b, false
}

// logWithin is the logarithm of the bell curve's probability between the piece's ends.
func (p *piece) logWithin() float64 {
	a, b, _ := p.standard()
	if b-a < 1e-6 {
		return logNormal((a+b)/2, 1) + math.Log((p.to-p.from)/p.deviation)
	}
	above := logAbove(a)
	return above + math.Log(-math.Expm1(logAbove(b)-above))
}

// quantile is the point below which lies this share of the piece.
func (p *piece) quantile(share float64) float64 {
	share = min(max(share, 1e-12), 1-1e-12)
	a, b, mirrored := p.standard()
	if !(b-a >= 1e-6) {
		return p.from + share*(p.to-p.from)
	}
	sign := 1.0
	if mirrored {
		sign, share = -1, 1-share
	}
	above := logAbove(a)
	z := zAbove(above + math.Log1p(share*math.Expm1(logAbove(b)-above)))
	return min(max(p.centre+sign*p.deviation*z, p.from), p.to)
}

func logNormal(miss, variance float64) float64 {
	return -(math.Log(2*math.Pi*variance) + miss*miss/variance) / 2
}

// farTail is where a bell curve's tail is about to underflow, and its asymptotic series is accurate.
const farTail = 35

// logAbove is log P(Z > z) for a standard normal Z.
func logAbove(z float64) float64 {
	if z < farTail {
		return math.Log(math.Erfc(z/math.Sqrt2) / 2)
	}
	s := 1 / (z * z)
	return logNormal(z, 1) - math.Log(z) + math.Log1p(s*(-1+s*(3-15*s)))
}

// zAbove reverses logAbove.
func zAbove(logTail float64) float64 {
	if logTail > -farTail*farTail/2 {
		return -distuv.UnitNormal.Quantile(min(math.Exp(logTail), 1))
	}
	z := math.Sqrt(-2 * logTail)
	for range 4 {
		z += (logAbove(z) - logTail) / (z + 1/z)
	}
	return z
}
