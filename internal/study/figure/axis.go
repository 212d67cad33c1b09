package figure

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// Axis is a panel's scale.
type Axis struct {
	Label    string
	Min, Max float64
	Log      bool
	Ticks    []plot.Tick
}

// Spanning returns an axis that holds the finite values. It is logarithmic if they are positive and far apart.
func Spanning(label string, values []float64) Axis {
	values = slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return !drawable(x) })
	if len(values) == 0 {
		return Axis{Label: label, Max: 1}
	}
	low, high := slices.Min(values), slices.Max(values)
	axis := padded(label, low, high, low > 0 && high > 6*low)
	if axis.Log {
		axis.Ticks = logTicks(axis.Min, axis.Max)
	} else {
		axis.Ticks = linearTicks(axis.Min, axis.Max, 0)
	}
	return axis
}

// Counting returns an axis from 0 to most, with whole numbers for ticks.
func Counting(label string, most int) Axis {
	return Axis{Label: label, Max: float64(most), Ticks: linearTicks(0, float64(most), 1)}
}

// Through returns an axis with a tick at each of the ascending values. It is
// logarithmic if that spaces them more evenly.
func Through(label string, values []float64) Axis {
	low, high := values[0], values[len(values)-1]
	unevenness := func(scale func(float64) float64) (sum float64) {
		for i := range values[1:] {
			sum += math.Pow((scale(values[i+1])-scale(values[i]))/(scale(high)-scale(low)), 2)
		}
		return sum
	}
	axis := padded(label, low, high, low > 0 && high >= 4*low && unevenness(math.Log) < unevenness(func(x float64) float64 { return x }))
	for _, x := range values {
		axis.Ticks = append(axis.Ticks, plot.Tick{Value: x, Label: tickText(x)})
	}
	return axis
}

// Naming returns an axis with the names at 0, 1, 2 and so on.
func Naming(label string, names []string) Axis {
	axis := Axis{Label: label, Min: -0.5, Max: float64(len(names)) - 0.5}
	for i, name := range names {
		axis.Ticks = append(axis.Ticks, plot.Tick{Value: float64(i), Label: name})
	}
	return axis
}

// drawable leaves out magnitudes at which an axis's own arithmetic would overflow.
func drawable(x float64) bool { return math.Abs(x) < 1e150 }

func padded(label string, low, high float64, log bool) Axis {
	const share = 0.07
	if log {
		low = max(low, 1e-150)
		factor := math.Pow(max(high/low, 2), share)
		return Axis{Label: label, Min: low / factor, Max: max(high, low) * factor, Log: true}
	}
	pad := share * (high - low)
	if pad <= 1e-9*math.Abs(high) || pad < 1e-150 {
		pad = 0.1 * math.Abs(high)
		if pad < 1e-150 {
			pad = 1
		}
	}
	return Axis{Label: label, Min: low - pad, Max: high + pad}
}

// widened leaves room for a group of bars at the first and the last tick.
func (a Axis) widened() Axis {
	wider := padded(a.Label, a.Min, a.Max, a.Log)
	wider.Ticks = a.Ticks
	return wider
}

func linearTicks(low, high, least float64) []plot.Tick {
	rough := max((high-low)/6, least)
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if step*factor >= rough {
			step *= factor
			break
		}
	}
	var ticks []plot.Tick
	for i := math.Ceil(low / step); i*step <= high; i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: tickText(i * step)})
	}
	return ticks
}

func logTicks(low, high float64) []plot.Tick {
	decades := math.Log10(high / low)
	stride := int(math.Ceil(decades / 7))
	var ticks []plot.Tick
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		for digit := 1; digit <= 9 && (digit == 1 || decades < 6); digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			if digit == 1 && power%stride == 0 || decades < 2.4 && (digit == 2 || digit == 5) {
				tick.Label = tickText(tick.Value)
			}
			if tick.Value >= low && tick.Value <= high {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

func tickText(x float64) string {
	if x == 0 {
		return "0"
	}
	text := strconv.FormatFloat(x, 'g', 11, 64)
	if math.Abs(x) >= 1e6 {
		rounded, _ := strconv.ParseFloat(text, 64)
		text = strconv.FormatFloat(rounded, 'e', -1, 64)
	}
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e−", "-", "−").Replace(text)
}

func (a Axis) apply(to *plot.Axis) {
	to.Min, to.Max, to.Padding = a.Min, a.Max, 0
	if a.Log {
		to.Scale = plot.LogScale{}
	}
	to.Tick.Label.Font, to.Tick.Label.Color = textStyle(7.5, ink).Font, ink
	to.Tick.Marker, to.Tick.Length = plot.ConstantTicks(a.Ticks), 3
	to.Color, to.Tick.Color = muted, muted
}

func (a Axis) labelWidth() (width vg.Length) {
	for _, tick := range a.Ticks {
		width = max(width, textStyle(7.5, ink).Width(tick.Label))
	}
	return width
}

// thinned drops the labels that would run into each other along an axis of this length.
func (a Axis) thinned(length vg.Length) Axis {
	var scale plot.Normalizer = plot.LinearScale{}
	if a.Log {
		scale = plot.LogScale{}
	}
	style, free := textStyle(7.5, ink), -length
	a.Ticks = slices.Clone(a.Ticks)
	for i, tick := range a.Ticks {
		label := shorten(style, tick.Label, length/2)
		at, half := length*vg.Length(scale.Normalize(a.Min, a.Max, tick.Value)), style.Width(label)/2
		if label != "" && at-half >= free {
			a.Ticks[i].Label, free = label, at+half+3
		} else {
			a.Ticks[i].Label = ""
		}
	}
	return a
}
