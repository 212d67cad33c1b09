package observe

import (
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
)

// Correlations says how the errors of two sensors go together. The zero value is independence.
type Correlations struct {
	// Matrix is positive definite. Its row i is about sensor Sensors[i], which ascend.
	Matrix  [][]float64
	Sensors []int
	// Length, in place of Matrix, makes the correlation exp(−distance/Length).
	Length float64
}

func (c Correlations) independent() bool { return c.Matrix == nil && c.Length == 0 }

// correlation is that of the errors of two different sensors.
func (s *Set) correlation(a, b int) float64 {
	c := &s.plan.Correlations
	if c.Matrix != nil {
		row, _ := slices.BinarySearch(c.Sensors, a)
		column, _ := slices.BinarySearch(c.Sensors, b)
		return c.Matrix[row][column]
	}
	if s.Site(a) == Nowhere || s.Site(b) == Nowhere {
		return 0
	}
	return math.Exp(-s.lattice.distance(s.Site(a), s.Site(b)) / c.Length)
}

// markov reports whether, given the errors on either side of a site, those further off
// add nothing. On a ring that needs the correlation to vanish halfway round.
func (s *Set) markov() bool {
	const lengthsToVanish = 37 // exp(−37) is below rounding
	length := s.plan.Correlations.Length
	return length > 0 && (s.lattice.geometry == models.Line || s.lattice.geometry == models.Ring && float64(s.lattice.columns)/2 > lengthsToVanish*length)
}

// root is a triangular L with L·Lᵀ = P.
type root interface {
	Correlation
	// correlate multiplies independent standard normal draws by L.
	correlate(draws []float64)
}

// roots factors the correlation of some readings, and keeps the factor while the same sensors report.
type roots struct {
	sensors []int
	latest  root
	dense   denseRoot
	chain   chainRoot
}

func (r *roots) of(set *Set, sensors []int) root {
	if r.latest != nil && slices.Equal(r.sensors, sensors) {
		return r.latest
	}
	r.sensors = append(r.sensors[:0], sensors...)
	if set.markov() && inSiteOrder(set, sensors) {
		r.chain.factor(set, sensors)
		r.latest = &r.chain
	} else {
		r.dense.factor(set, sensors)
		r.latest = &r.dense
	}
	return r.latest
}

func inSiteOrder(set *Set, sensors []int) bool {
	previous := Nowhere
	for _, sensor := range sensors {
		if set.Site(sensor) <= previous {
			return false
		}
		previous = set.Site(sensor)
	}
	return true
}

// denseRoot is Cholesky's factor. Cost: h³/3 to find, and h² a state to apply.
type denseRoot struct {
	linalg.Cholesky
	matrix linalg.Matrix
	round  []int
}

// factor takes a sensor's second reading of one time to start a second round, independent of the first.
func (d *denseRoot) factor(set *Set, sensors []int) {
	h := len(sensors)
	d.matrix.SetIdentity(h)
	d.round = linalg.Resized(d.round, h)
	for j, b := range sensors {
		d.round[j] = 0
		for _, a := range sensors[:j] {
			if a == b {
				d.round[j]++
			}
		}
		for i, a := range sensors[:j] {
			if d.round[i] == d.round[j] {
				d.matrix.Set(i, j, set.correlation(a, b))
			}
		}
	}
	// Each round is part of a positive definite matrix, but rounding can spoil one that is nearly singular.
	for nugget := 1e-12; !d.Factor(d.matrix); nugget *= 10 {
		linalg.AddToDiagonal(d.matrix, nugget)
	}
}

func (d *denseRoot) Decorrelate(rows linalg.Matrix) { d.SolveLower(rows) }

func (d *denseRoot) correlate(draws []float64) {
	for i := len(draws) - 1; i >= 0; i-- {
		draws[i] = linalg.Dot(d.Lower().Row(i)[:i+1], draws)
	}
}

// chainRoot regresses each error on the one before it and on the first, which
// closes a ring. It is exact where the errors are Markov. Cost: O(h) a state.
type chainRoot struct {
	links  []link
	logDet float64
}

type link struct{ onPrevious, onFirst, deviation float64 }

func (c *chainRoot) factor(set *Set, sensors []int) {
	c.links, c.logDet = linalg.Resized(c.links, len(sensors)), 0
	for i := 1; i < len(sensors); i++ {
		withPrevious, withFirst := set.correlation(sensors[i], sensors[i-1]), set.correlation(sensors[i], sensors[0])
		l := link{onPrevious: withPrevious}
		if i > 1 {
			between := set.correlation(sensors[i-1], sensors[0])
			l.onFirst = (withFirst - between*withPrevious) / (1 - between*between)
			l.onPrevious -= between * l.onFirst
		}
		left := 1 - l.onPrevious*withPrevious - l.onFirst*withFirst
		l.deviation = math.Sqrt(left)
		c.links[i], c.logDet = l, c.logDet+math.Log(left)
	}
}

func (c *chainRoot) LogDet() float64 { return c.logDet }

func (c *chainRoot) Decorrelate(rows linalg.Matrix) {
	for i := rows.Rows - 1; i > 0; i-- {
		l, row := c.links[i], rows.Row(i)
		linalg.Combine(row, 1/l.deviation, row, -l.onPrevious/l.deviation, rows.Row(i-1))
		linalg.Axpy(row, -l.onFirst/l.deviation, rows.Row(0))
	}
}

func (c *chainRoot) correlate(draws []float64) {
	for i := 1; i < len(draws); i++ {
		l := c.links[i]
		draws[i] = l.deviation*draws[i] + l.onPrevious*draws[i-1] + l.onFirst*draws[0]
	}
}
