package observe

import (
	"fmt"
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
)

// formulaObservation is the Observation of a Set.
type formulaObservation struct {
	Readings
	network       *formulas
	linear, plain bool

	operator       Operator
	hasOperator    bool
	index, start   []int
	weight, slopes []float64
	standardised   linalg.Matrix
}

func (o *formulaObservation) Values() []float64 { return o.Value }

func (o *formulaObservation) Site(i int) int { return o.network.Site(o.Sensor[i]) }

func (o *formulaObservation) Predict(dst, x linalg.Matrix) {
	f := o.network
	for i, sensor := range o.Sensor {
		g, seen := f.turnTo(&o.Readings, i), f.seenBy(sensor, x)
		g.mean.Evaluate(dst.RowRange(i, i+1), seen, f.t, f.inputs)
		f.check(sensor, g.Mean, dst.Row(i), seen)
		g.unwrap(dst.Row(i), o.Value[i])
	}
}

// Variances takes a negative variance at some of the states as 0.
func (o *formulaObservation) Variances(dst []float64, x linalg.Matrix) {
	f := o.network
	for i, sensor := range o.Sensor {
		g, seen := f.turnTo(&o.Readings, i), noState
		if g.varies() {
			seen = f.seenBy(sensor, x)
		}
		variances := f.evaluateVariances(g, seen, o.Variance[i])
		f.check(sensor, g.Variance, variances, seen)
		total := 0.0
		for _, variance := range variances {
			total += max(variance, 0)
		}
		dst[i] = total / float64(len(variances))
		const leastCountVariance = 1e-9
		switch {
		case g.Law.Counts() && dst[i] < leastCountVariance:
			// The states expect no count at all, which must not make the reading exact.
			dst[i] = max(o.Value[i], leastCountVariance)
		case dst[i] == 0 && variances[0] < 0:
			dst[i] = math.NaN()
			f.fault = fmt.Errorf("the variance of sensor %s, %s, is negative at the forecast", f.Name(sensor), g.Variance.Text)
		}
	}
}

func (o *formulaObservation) Linear() *Operator {
	if !o.linear {
		return nil
	}
	if !o.hasOperator {
		o.buildOperator()
	}
	return &o.operator
}

func (o *formulaObservation) buildOperator() {
	f := o.network
	o.index, o.start, o.weight = o.index[:0], append(o.start[:0], 0), o.weight[:0]
	picks := true
	for i, sensor := range o.Sensor {
		g := f.turnTo(&o.Readings, i)
		if i == 0 || f.plan.Shared == nil || len(g.Mean.Inputs) > 0 {
			o.slopes = linalg.Resized(o.slopes, 1+len(g.Mean.Reads))
			g.coefficients.Evaluate(linalg.AsColumn(o.slopes), noState, f.t, f.inputs)
		}
		for k, row := range g.Mean.Reads {
			o.addTerm(sensor, row, o.slopes[1+k])
		}
		o.start = append(o.start, len(o.index))
		picks = picks && len(o.index) == i+1 && o.weight[i] == 1
	}
	o.operator, o.hasOperator = Operator{Index: o.index, Start: o.start, Weight: o.weight}, true
	if picks {
		o.operator = Operator{Index: o.index}
	}
}

// addTerm appends to H the slope along one row of what a sensor's formula reads.
func (o *formulaObservation) addTerm(sensor, row int, slope float64) {
	switch f := o.network; {
	case f.matrix != nil:
		variables, weights := f.matrix.row(sensor)
		for e, variable := range variables {
			o.index, o.weight = append(o.index, variable), append(o.weight, slope*weights[e])
		}
	case f.plan.Shared != nil:
		o.index, o.weight = append(o.index, f.lattice.neighbour(sensor, f.offsets[row])), append(o.weight, slope)
	default:
		o.index, o.weight = append(o.index, row), append(o.weight, slope)
	}
}

func (o *formulaObservation) Correlation() Correlation {
	if o.network.plan.Correlations.independent() {
		return nil
	}
	return o.network.roots.of(o.network.Set, o.Sensor)
}

// Likelihood also serves nonlinear sensors, so that a state at which one has no value is only impossible.
func (o *formulaObservation) Likelihood() Likelihood {
	if o.plain && o.linear {
		return nil
	}
	return o
}

func (o *formulaObservation) LogDensity(dst []float64, x linalg.Matrix) {
	f, correlation := o.network, o.Correlation()
	clear(dst)
	if correlation != nil {
		o.standardised.Resize(len(o.Sensor), x.Cols)
		o.standardised.Zero()
	}
	for i, sensor := range o.Sensor {
		g, seen := f.turnTo(&o.Readings, i), f.seenBy(sensor, x)
		if correlation == nil && !g.varies() {
			variance := f.evaluateVariances(g, noState, o.Variance[i])[0]
			g.addLogDensities(dst, o.Value[i], f.evaluateMeans(g, seen), variance)
			continue
		}
		variances, means := f.evaluateVariances(g, seen, o.Variance[i]), f.evaluateMeans(g, seen)
		if correlation != nil && g.Law == Gaussian {
			o.standardise(dst, i, g.Noise, means, variances)
			continue
		}
		for j, mean := range means {
			dst[j] += g.logDensity(o.Value[i], mean, variances[j])
		}
	}
	if correlation != nil {
		correlation.Decorrelate(o.standardised)
		linalg.Shift(dst, -correlation.LogDet()/2)
		for i := range o.Sensor {
			for j, z := range o.standardised.Row(i) {
				dst[j] -= z * z / 2
			}
		}
	}
	for j, value := range dst {
		if math.IsNaN(value) {
			dst[j] = math.Inf(-1)
		}
	}
}

// standardise stores the errors of a Gaussian reading in standard deviations, and adds its log density at no error to dst.
func (o *formulaObservation) standardise(dst []float64, i int, noise Noise, means, variances []float64) {
	row, y := o.standardised.Row(i), o.Value[i]
	for j, mean := range means {
		if noise.Period > 0 {
			mean = noise.nearest(mean, y)
		}
		row[j] = (y - mean) / math.Sqrt(variances[j])
		dst[j] += noise.logPeak(variances[j])
	}
}
