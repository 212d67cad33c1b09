package fit

import (
	"math"

	"github.com/filterscope/filterscope/internal/experiment"
)

// scan tries each free setting at other orders of magnitude, with the other sign, and across a
// range that the user gave. A variance that is far too small has no slope for an optimiser to
// follow. The scan moves only for more than the gain given, which keeps it from shrinking a setting for nothing.
func (l *landscape) scan(p point, free []int, gain float64) point {
	const passes, rung = 3, 3.0
	for range passes {
		before := p
		for _, i := range free {
			p = highest(l.scanMagnitudes(p, i, rung, gain), l.scanMagnitudes(p, i, 1/rung, gain))
			other := highest(p, l.atAll(l.elsewhere(p.x, i)...)...)
			if other.height > p.height+gain {
				p = other
			}
		}
		if !(p.height > before.height) {
			break
		}
	}
	return p
}

// scanMagnitudes multiplies a setting by a factor again and again, until that is clearly for the worse.
func (l *landscape) scanMagnitudes(p point, i int, factor, gain float64) point {
	const mostRungs, mostFailures, mostIdleShrinks = 40, 10, 3
	value, failures, idle := p.x[i], 0, 0
	if value == 0 {
		value = math.Copysign(l.size[i]*1e-3, l.high[i]+l.low[i])
	}
	for range mostRungs {
		next := l.clamp(i, value*factor)
		if next == value || next == 0 {
			break
		}
		value = next
		tried := l.at(moved(p.x, i, value))
		switch {
		case tried.height > p.height+gain:
			p, idle = tried, 0
		case !tried.possible():
			failures++
		default:
			idle++
		}
		if tried.height < p.height-gain-2 || failures == mostFailures || factor < 1 && idle == mostIdleShrinks {
			break
		}
	}
	return p
}

// elsewhere lists places that steps by a factor would miss.
func (l *landscape) elsewhere(x []float64, i int) (places [][]float64) {
	const steps = 12
	low, high := l.low[i], l.high[i]
	if l.narrow(i) {
		for k := range steps {
			places = append(places, moved(x, i, low+(high-low)*(float64(k)+0.5)/steps))
		}
	} else if x[i] != 0 && -x[i] >= low && -x[i] <= high {
		places = append(places, moved(x, i, -x[i]))
	}
	return places
}

// comb tries a setting at close steps: about a value, or across bounds that are near. It is for
// a peak too narrow for scan, as that of a cycle's period is.
func (l *landscape) comb(p point, i int, about float64) point {
	const teeth, reach = 72, 3.0
	low, high := l.clamp(i, about/reach), l.clamp(i, about*reach)
	if l.narrow(i) {
		low, high = l.low[i], l.high[i]
	}
	var places [][]float64
	for k := 0.5; k < teeth && low != high; k++ {
		tooth := low + (high-low)*k/teeth
		if low*high > 0 {
			tooth = low * math.Pow(high/low, k/teeth)
		}
		places = append(places, moved(p.x, i, tooth))
	}
	return highest(p, l.atAll(places...)...)
}

// narrow reports whether a setting's bounds are near enough to search all between them.
func (l *landscape) narrow(i int) bool {
	return l.high[i]-l.low[i] < min(100*l.size[i], experiment.Unlimited)
}

// keepSigns bounds at 0 each positive setting whose sign says nothing, or that cannot be negative,
// as one under a square root cannot.
func (l *landscape) keepSigns(p point) {
	for i, value := range p.x {
		if value < 0 || l.low[i] > -experiment.Unlimited || l.high[i] <= 0 || !p.possible() {
			continue
		}
		same := p
		if value == 0 {
			value = l.size[i]
			same = l.at(moved(p.x, i, value))
		}
		negative := l.atAll(moved(p.x, i, -value), moved(p.x, i, -1e-9*value))
		even := negative[0].height == same.height && negative[1].height != same.height
		if even || !negative[0].possible() && !negative[1].possible() {
			l.low[i] = 0
		}
	}
}
