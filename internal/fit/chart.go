package fit

import (
	"math"
	"slices"
)

// axis gives a setting a coordinate v in which the log-likelihood is near a parabola. The setting
// is anchor + size·sinh(v): linear near the anchor and logarithmic far from it, so that an error of
// many decades is a short way. A folded axis has sinh²(v), which makes a bound an ordinary place to stop.
type axis struct {
	anchor, size float64 // size is negative if the anchor is an upper bound
	folded       bool
	width        float64 // how far the setting can move before the log-likelihood changes much
	low, high    float64
}

func (a axis) value(v float64) float64 {
	stretch := math.Sinh(v)
	if a.folded {
		stretch *= stretch
	}
	return min(max(a.anchor+a.size*stretch, a.low), a.high)
}

func (a axis) coordinate(value float64) float64 {
	stretch := (value - a.anchor) / a.size
	if a.folded {
		stretch = math.Sqrt(max(stretch, 0))
	}
	return math.Asinh(stretch)
}

// span is the length in v of one width, from a value away from the anchor.
func (a axis) span(value float64) float64 {
	away := math.Copysign(a.width, value-a.anchor)
	if value == a.anchor {
		away = math.Copysign(a.width, a.size)
	}
	return math.Abs(a.coordinate(value+away) - a.coordinate(value))
}

// axisAt anchors setting i at a bound that is near, or that keeps its sign; otherwise at 0.
func (l *landscape) axisAt(i int, value, width float64) axis {
	const near = 10 // widths
	a := axis{size: width, width: width, low: l.low[i], high: l.high[i]}
	below, above := value-a.low, a.high-value
	switch {
	case above < min(below, near*width), a.high <= 0 && below >= near*width:
		a.anchor, a.size, a.folded = a.high, -width, true
	case below < near*width, a.low >= 0:
		a.anchor, a.folded = a.low, true
	}
	return a
}

// chart holds the coordinates of some settings about a point, with the others held.
type chart struct {
	origin []float64
	free   []int
	axes   []axis
	centre []float64 // the origin's coordinates
	spans  []float64
}

func (l *landscape) chartAt(x, widths []float64, free []int, folded bool) chart {
	c := chart{origin: x, free: free}
	for _, i := range free {
		a := l.axisAt(i, x[i], widths[i])
		if a.folded && !folded {
			// Wide steps need the logarithm nearer to the bound, where a variance's likelihood falls steeply.
			a.folded, a.size = false, a.size/10
		}
		c.axes, c.centre, c.spans = append(c.axes, a), append(c.centre, a.coordinate(x[i])), append(c.spans, a.span(x[i]))
	}
	return c
}

// place gives the settings at an offset from the origin, counted in spans.
func (c chart) place(offset []float64) []float64 {
	x := slices.Clone(c.origin)
	for k, i := range c.free {
		if offset[k] != 0 && !math.IsNaN(offset[k]) {
			x[i] = c.axes[k].value(c.centre[k] + offset[k]*c.spans[k])
		}
	}
	return x
}

// offset undoes place.
func (c chart) offset(x []float64) []float64 {
	offset := make([]float64, len(c.free))
	for k, i := range c.free {
		offset[k] = (c.axes[k].coordinate(x[i]) - c.centre[k]) / c.spans[k]
	}
	return offset
}

// measureWidths finds how far each free setting must move, alone, to change the log-likelihood by
// about so much. It starts from the widths given, and returns the highest point that it came upon.
func (l *landscape) measureWidths(p point, widths []float64, free []int, change float64) point {
	const tries, slack, widest = 10, 4.0, 100.0
	best := p
	for _, i := range free {
		width := widths[i]
		for try := 1; try <= tries; try++ {
			sides := l.atAll(moved(p.x, i, l.shortOfBound(i, p.x[i], -width)), moved(p.x, i, l.shortOfBound(i, p.x[i], width)))
			best = highest(best, sides...)
			ratio := changeAt(p, sides) / change
			if ratio > 1/widest/widest {
				widths[i] = width // a setting without effect keeps the width it had
			}
			if ratio > 1/slack && ratio < slack || ratio < 1 && width > l.high[i]-l.low[i] {
				break
			}
			width *= min(max(math.Pow(ratio, -0.6), 1/widest), widest)
		}
	}
	return best
}

// changeAt is the larger change on two sides of p. A side at which the filter fails counts only if both do.
func changeAt(p point, sides []point) float64 {
	if !sides[0].possible() && !sides[1].possible() {
		return math.Inf(1)
	}
	change := 0.0
	for _, side := range sides {
		if side.possible() {
			change = max(change, math.Abs(side.height-p.height))
		}
	}
	return change
}

// shortOfBound takes a step, or most of the way to a bound that is nearer, since a filter may refuse the bound itself.
func (l *landscape) shortOfBound(i int, value, step float64) float64 {
	return value + min(max(step, 0.9*(l.low[i]-value)), 0.9*(l.high[i]-value))
}

// firstWidths guesses widths for measureWidths to start from.
func (l *landscape) firstWidths(x []float64) []float64 {
	widths := make([]float64, len(x))
	for i, value := range x {
		if value == 0 {
			value = l.size[i]
		}
		widths[i] = min(math.Abs(value), l.high[i]-l.low[i]) / 4
	}
	return widths
}
