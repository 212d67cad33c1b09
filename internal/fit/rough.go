package fit

import (
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/random"
)

// This file finds the top of a rough log-likelihood. Resampling makes a particle filter's jump at
// the least change of a setting, whatever its random numbers. The highest run is then only
// the luckiest, so the estimate is the top of a quadratic fitted through many runs.

// smoothBelow is the roughness under which slopes can be trusted.
const smoothBelow = 0.005

// otherDraws is how many more sets of random numbers measure the sampling error.
const otherDraws = 5

// samplingNoise is the standard deviation of the log-likelihood over sets of random numbers.
func (l *landscape) samplingNoise(p point) float64 {
	draws := make([]int, otherDraws)
	for k := range draws {
		draws[k] = k + 1
	}
	return roughnessOf(append(l.withDraws(draws, slices.Repeat([][]float64{p.x}, otherDraws)), p), func(int) []float64 { return []float64{1} })
}

// jaggedness is the scatter about a parabola of the log-likelihood on a very short line.
func (l *landscape) jaggedness(p point) float64 {
	const count, step = 6, 1e-5
	places := make([][]float64, count)
	for k := range places {
		places[k] = scaled(p.x, 1+step*float64(k+1))
		for i, value := range places[k] {
			places[k][i] = l.clamp(i, value)
			if places[k][i] != value {
				places[k][i] = p.x[i]
			}
		}
	}
	const rounding = 1e-9
	return roughnessOf(l.atAll(places...), func(k int) []float64 { return quadraticTerms(float64(k)) }) - rounding*math.Abs(p.height)
}

func roughnessOf(points []point, terms func(k int) []float64) float64 {
	var rows [][]float64
	var heights []float64
	for k, p := range points {
		if p.possible() {
			rows, heights = append(rows, terms(k)), append(heights, p.height)
		}
	}
	if len(rows) <= len(terms(0)) {
		return 0
	}
	linalg.Shift(heights, -heights[0])
	coefficients, _ := regress(rows, heights)
	return scatter(rows, heights, coefficients)
}

// clearDrop is a fall in log-likelihood that stands out from the noise.
func clearDrop(noise float64) float64 { return 2 + 2*noise }

// trust weighs a run by its depth below the highest. Deep ones are noisier, and lie where no parabola holds.
func trust(depth, usual float64) float64 { return 1 / (1 + depth*depth/(usual*usual)) }

// approach comes near the top with a simplex that is too wide for the noise to mislead.
func (l *landscape) approach(p point, widths []float64, noise func(point) float64) point {
	const mostRounds = 6
	drop := clearDrop(noise(p))
	for range mostRounds {
		before, dropBefore := p, drop
		p = l.measureWidths(p, widths, l.every(), 2*drop)
		p = l.crawl(p, l.chartAt(p.x, widths, l.every(), true), drop/2)
		// The noise is mostly largest far from the top, and may have stopped the simplex early.
		drop = clearDrop(noise(p))
		if p.height < before.height+4*drop && drop > dropBefore/1.5 {
			break
		}
	}
	return p
}

// dome is a quadratic fitted to the runs about a centre. Its vectors are offsets in the chart.
type dome struct {
	chart
	top    []float64
	height float64
	noise  float64 // the runs' scatter about it
	// shape has the standard deviations of the estimate that the data leave, and wobble those that the noise adds.
	shape, wobble shape
}

// settle moves and reshapes a region until the top of its dome lies well inside, and the dome falls clearly towards the edge.
func (l *landscape) settle(p point, widths []float64, noise float64) (d dome, converged bool) {
	const mostRounds = 5
	l.measureWidths(p, widths, l.every(), clearDrop(noise))
	n := len(widths)
	r := &region{l: l, chart: l.chartAt(p.x, widths, l.every(), false), middle: make([]float64, n), rng: random.New(0, "fit")}
	r.reshape(roundShape(n))
	count := 2*len(quadraticTerms(r.middle...)) + 6
	d = dome{chart: r.chart, top: r.middle, height: p.height, noise: noise, shape: r.reach, wobble: r.reach}
	for round := 0; round < mostRounds && l.stopped == nil; round++ {
		if !r.sample(count) {
			continue
		}
		d = r.fit(noise)
		converged = r.follow(d, clearDrop(noise))
		if converged {
			break
		}
	}
	if l.stopped == nil && r.sample(2*count) {
		d = r.fit(noise)
	}
	return d, converged && l.stopped == nil
}

// region is an ellipsoid in a chart, with all the runs that were made while it moved.
type region struct {
	l      *landscape
	chart  chart
	middle []float64
	reach  shape
	runs   []point
	rng    *random.Stream
}

// reshape limits each direction, since one that the data leave open would grow without end.
func (r *region) reshape(reach shape) {
	const longest = 1.2 // in v
	for k, direction := range reach {
		excess := 1.0
		for i, length := range direction {
			excess = max(excess, math.Abs(length)*r.chart.spans[i]/longest)
		}
		reach[k] = scaled(direction, 1/excess)
	}
	r.reach = reach
}

// sample makes runs in opposite pairs. If the filter fails in many, it shrinks the region and reports false.
func (r *region) sample(count int) bool {
	var places [][]float64
	z := make([]float64, len(r.middle))
	for pair := range count / 2 {
		r.rng.Normals(z)
		radius := []float64{1, 0.3, 1, 0.7}[pair%4]
		step := r.reach.along(scaled(z, radius/math.Sqrt(linalg.Dot(z, z))))
		// No two runs share a place, since they would share their noise.
		places = append(places, r.chart.place(plus(r.middle, 1-0.1*r.rng.Float64(), step)), r.chart.place(plus(r.middle, 0.1*r.rng.Float64()-1, step)))
	}
	runs := slices.DeleteFunc(r.l.atAll(places...), func(p point) bool { return !p.possible() })
	r.runs = append(r.runs, runs...)
	if 4*len(runs) >= 3*len(places) {
		return true
	}
	for k := range r.reach {
		linalg.Scale(r.reach[k], 0.5)
	}
	return false
}

// round gives an offset's coordinates in the region, whose edge is at distance 1.
func (r *region) round(offset []float64) []float64 {
	inverse := r.reach.inverse()
	return r.reach.across(inverse.along(inverse.across(plus(offset, -1, r.middle))))
}

func (r *region) fit(noise float64) dome {
	const pooledWithin = 1.25
	var rows [][]float64
	var heights []float64
	for _, run := range r.runs {
		z := r.round(r.chart.offset(run.x))
		if linalg.Dot(z, z) <= pooledWithin*pooledWithin {
			rows, heights = append(rows, quadraticTerms(z...)), append(heights, run.height)
		}
	}
	if len(rows) == 0 {
		return dome{chart: r.chart, top: r.middle, height: math.Inf(-1), noise: noise, shape: r.reach, wobble: r.reach}
	}
	highest := slices.Max(heights)
	for k := range heights {
		weight := trust(highest-heights[k], 3*clearDrop(noise))
		rows[k], heights[k] = scaled(rows[k], weight), weight*(heights[k]-highest)
	}
	coefficients, root := regress(rows, heights)
	n := len(r.middle)
	slope, curvature, term := coefficients[1:1+n], newSquare(n), 1+n
	for j := range n {
		for k := range j + 1 {
			curvature[j][k] -= coefficients[term]
			curvature[k][j] -= coefficients[term]
			term++
		}
	}
	d := dome{chart: r.chart, noise: scatter(rows, heights, coefficients)}
	// A curvature that the noise could hide is taken as the most that it could be.
	round := shapeOf(curvature, func(bend float64) float64 { return max(bend, 0.5+noise) })
	for _, direction := range round {
		d.shape = append(d.shape, r.reach.along(direction))
	}
	toTop := func(slope []float64) []float64 { return d.shape.along(round.across(slope)) }
	for _, direction := range root {
		d.wobble = append(d.wobble, scaled(toTop(direction[1:1+n]), d.noise))
	}
	d.top = r.within(plus(r.middle, 1, toTop(slope)), d.shape)
	d.height = highest + linalg.Dot(coefficients, quadraticTerms(r.round(d.top)...))
	return d
}

// within gives the highest place of a dome that the bounds allow, drawn back to the region's edge if it lies beyond.
func (r *region) within(top []float64, s shape) []float64 {
	const sweeps = 500
	curvature, best := s.inverse().outer(), slices.Clone(top)
	for range sweeps {
		for i, row := range curvature {
			a, ends := r.chart.axes[i], [2]float64{}
			for k, bound := range []float64{a.low, a.high} {
				ends[k] = (a.coordinate(bound) - r.chart.centre[i]) / r.chart.spans[i]
			}
			best[i] = min(max(best[i]-finiteOr(linalg.Dot(row, plus(best, -1, top))/row[i], 0), min(ends[0], ends[1])), max(ends[0], ends[1]))
		}
	}
	z := r.round(best)
	return plus(r.middle, 1/max(1, math.Sqrt(linalg.Dot(z, z))), plus(best, -1, r.middle))
}

// follow centres the region on a dome's top and sizes it for the drop given. It reports whether that changed little.
func (r *region) follow(d dome, drop float64) (still bool) {
	const mostGrowth, mostShrinkage, little = 2.0, 0.4, 1.6
	length := func(direction []float64) float64 {
		z := r.round(plus(r.middle, 1, direction))
		return math.Sqrt(linalg.Dot(z, z))
	}
	next := &region{chart: r.chart}
	var reach shape
	for _, direction := range d.shape {
		reach = append(reach, scaled(direction, min(max(math.Sqrt(2*drop), mostShrinkage/length(direction)), mostGrowth/length(direction))))
	}
	next.reshape(reach)
	step := d.shape.inverse().across(plus(d.top, -1, r.middle))
	still = linalg.Dot(step, step)/2 < drop/4
	for _, direction := range next.reach {
		still = still && length(direction) < little && length(direction) > 1/little
	}
	r.middle, r.reach = d.top, next.reach
	return still
}
