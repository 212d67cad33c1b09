package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/filterscope/filterscope/internal/linalg"
)

// Check says whether a model accounts for its own forecast errors.
type Check struct {
	// Fits is nil if there are too few readings to tell.
	Fits     *bool         `json:"fits"`
	Verdict  string        `json:"verdict"`
	Findings []string      `json:"findings"`
	Sensors  []SensorCheck `json:"sensors"`
}

// SensorCheck describes the standardised innovations of one sensor, or of a whole network.
type SensorCheck struct {
	Name  string  `json:"name"`
	Count int     `json:"count"`
	Mean  float64 `json:"mean"`
	RMS   float64 `json:"rms"`
	// Autocorrelation is at lags from 1, counted in readings. By chance, 95% of it lies within ±Band.
	Autocorrelation []float64 `json:"autocorrelation"`
	Band            float64   `json:"band"`
	// Innovations holds pairs of a time and a value: all of them, or an even sample with the largest.
	Innovations [][2]float64 `json:"innovations"`
}

const (
	// falseAlarms is the chance that a right model is faulted by any of the tests.
	falseAlarms    = 0.02
	testsOfASensor = 6
	fewestTimes    = 12
)

func (g *innovations) check() *Check {
	c := &Check{Findings: []string{}, Sensors: []SensorCheck{}}
	groups, judged := g.groups(), false
	for _, group := range groups {
		described, findings := group.judge(falseAlarms / float64(testsOfASensor*len(groups)))
		c.Sensors, c.Findings = append(c.Sensors, described), append(c.Findings, findings...)
		judged = judged || group.longest() >= fewestTimes
	}
	switch {
	case len(c.Findings) > 0:
		c.Fits, c.Verdict = new(false), "The model does not fit."
	case judged:
		c.Fits, c.Verdict = new(true), "The model fits: its forecast errors are as large as it expects, and show no pattern."
	default:
		c.Verdict = "There are too few readings to say whether the model fits."
	}
	return c
}

func (g group) longest() (readings int) {
	for _, s := range g.sensors {
		readings = max(readings, len(s.z))
	}
	return readings
}

// judge reports a departure only if chance is unlikely to have made it, and it is large enough to matter.
func (g group) judge(chance float64) (c SensorCheck, findings []string) {
	const mostLags, leastBias, leastRatio, leastCorrelation, wild = 24, 0.1, 1.1, 0.1, 6
	found := func(format string, args ...any) { findings = append(findings, fmt.Sprintf(format, args...)) }
	unlikely := func(scores ...float64) bool {
		// The sum of squares is χ², but over many lags of a short record it scatters more widely.
		freedom := float64(len(scores))
		widening := 1 + 4*(freedom-1)/float64(g.longest())
		return freedom > 0 && mathext.GammaIncRegComp(freedom/widening/2, linalg.Dot(scores, scores)/widening/2) < chance
	}
	// A memory of the last reading is the usual fault, and would be lost among many lags.
	remembers := func(correlations, scores []float64) (lag int, found bool) {
		for k, correlation := range correlations {
			if math.Abs(correlation) > math.Abs(correlations[lag]) {
				lag = k
			}
		}
		found = len(scores) > 0 && math.Abs(correlations[lag]) > leastCorrelation && (unlikely(scores[0]) || unlikely(scores...))
		return lag + 1, found
	}
	bias := g.average(0, func(z, _ float64) float64 { return z })
	squares := g.average(0, func(z, _ float64) float64 { return z * z })
	c = SensorCheck{Name: g.name, Count: bias.count, Mean: bias.mean, RMS: math.Sqrt(squares.mean), Band: 1.96 / math.Sqrt(float64(bias.count))}
	lags := min(mostLags, g.longest()/4)
	var scores []float64
	c.Autocorrelation, scores = g.autocorrelation(lags, func(z float64) float64 { return z })
	c.Innovations = g.sample()

	if math.Abs(c.Mean) > leastBias && unlikely(bias.score) {
		found("The readings of %s lie %s their forecasts, by %.2g standard deviations on average. The model may lack an offset or a trend.",
			g.name, either(c.Mean > 0, "above", "below"), math.Abs(c.Mean))
	}
	if math.Max(c.RMS, 1/c.RMS) > leastRatio && unlikely(g.sizeScore(squares)) {
		found("The forecast errors of %s are %s times the size that the filter expects. A noise or an error variance is too %s.",
			g.name, figure(c.RMS), either(c.RMS > 1, "small", "large"))
	}
	if lag, follows := remembers(c.Autocorrelation, scores); follows {
		found("The forecast errors of %s follow a pattern, with a correlation of %.2f at lag %d. The model misses some dynamics or a cycle, or its noise is out of balance with the sensor's.",
			g.name, c.Autocorrelation[lag-1], lag)
	} else if _, clusters := remembers(g.autocorrelation(lags, math.Abs)); clusters {
		found("The forecast errors of %s come in calm and wild spells, which the filter does not expect. Their variance may depend on the state or on time.", g.name)
	}
	worst := slices.MaxFunc(c.Innovations, func(a, b [2]float64) int { return cmp.Compare(math.Abs(a[1]), math.Abs(b[1])) })
	if g.bellCurve && math.Abs(worst[1]) > wild && (findings == nil || math.Abs(worst[1]) > wild*c.RMS) {
		found("A reading of %s at t = %.6g lies %s standard deviations from its forecast. Check it, or allow for outliers with law: student.", g.name, worst[0], figure(math.Abs(worst[1])))
	}
	return c, findings
}

// sizeScore tests the mean square against 1. Its error is measured, and is at least that of a bell curve.
func (g group) sizeScore(squares average) float64 {
	sums := make([]float64, g.times)
	for _, s := range g.sensors {
		for k, z := range s.z {
			sums[s.times[k]] += z*z/squares.mean - 1
		}
	}
	count := float64(squares.count)
	variance := max(finiteOr(linalg.Dot(sums, sums), 0)/count, 2) / count
	// A few squares are skewed; this is Wilson and Hilferty's correction for that.
	return (math.Cbrt(squares.mean) - 1 + variance/9) / (math.Sqrt(variance) / 3)
}

// sample thins the innovations to what a plot can show, and keeps the largest of those that it skips.
func (g group) sample() (sample [][2]float64) {
	const most = 2000
	var all [][2]float64
	largest := 0
	for _, s := range g.sensors {
		for k, z := range s.z {
			all = append(all, [2]float64{s.t[k], z})
			if math.Abs(z) > math.Abs(all[largest][1]) {
				largest = len(all) - 1
			}
		}
	}
	for k := range all {
		if k == largest || (k+1)*most/len(all) > k*most/len(all) {
			sample = append(sample, all[k])
		}
	}
	slices.SortStableFunc(sample, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	return sample
}

func either(first bool, a, b string) string {
	if first {
		return a
	}
	return b
}

// figure writes two digits, or a whole number of up to six.
func figure(x float64) string {
	if x >= 10 && x < 1e6 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.2g", x)
}
