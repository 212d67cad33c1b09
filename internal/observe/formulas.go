package observe

import (
	"fmt"
	"math"

	"github.com/filterscope/filterscope/internal/equations"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/random"
)

// formulas is the Network of a Set.
type formulas struct {
	*Set
	gauges []gauge
	t      float64
	inputs []float64
	fault  error

	near             linalg.Matrix // what a shared formula reads
	means, variances []float64     // of one reading, at each state
	roots            roots
	bits             uniformBits
	observation      formulaObservation
}

// gauge is a kind of sensor with the space to evaluate it.
type gauge struct {
	Sensor
	mean, variance, coefficients equations.Evaluator
}

// Network returns the sensors with scratch space for one goroutine.
func (s *Set) Network() Network {
	f := &formulas{Set: s, gauges: make([]gauge, len(s.kinds)), inputs: make([]float64, len(s.plan.Inputs))}
	for i, k := range s.kinds {
		f.gauges[i] = gauge{Sensor: k.Sensor, mean: k.mean.Evaluator()}
		if k.Variance != nil {
			f.gauges[i].variance = k.variance.Evaluator()
		}
		if k.Mean.Affine {
			f.gauges[i].coefficients = k.coefficients.Evaluator()
		}
	}
	return f
}

func (f *formulas) gauge(sensor int) *gauge { return &f.gauges[f.kindIndex(sensor)] }

// turnTo takes up the time and the inputs of reading i, and gives its gauge.
func (f *formulas) turnTo(r *Readings, i int) *gauge {
	f.t = r.T
	for input, column := range f.plan.Inputs {
		if column != nil {
			f.inputs[input] = column[r.Row[i]]
		}
	}
	return f.gauge(r.Sensor[i])
}

// seenBy gives the rows of x as a sensor's formulas number them.
func (f *formulas) seenBy(sensor int, x linalg.Matrix) linalg.Matrix {
	if f.plan.Shared == nil || x.Rows == 0 {
		return x
	}
	f.near.Resize(len(f.offsets), x.Cols)
	if f.matrix != nil {
		f.matrix.ApplyRow(f.near.Row(0), sensor, x)
		return f.near
	}
	for row, offset := range f.offsets {
		copy(f.near.Row(row), x.Row(f.lattice.neighbour(sensor, offset)))
	}
	return f.near
}

// noState serves formulas that do not read the state.
var noState = linalg.Matrix{Cols: 1}

// evaluateMeans fills f.means from the states as a sensor sees them.
func (f *formulas) evaluateMeans(g *gauge, seen linalg.Matrix) []float64 {
	f.means = linalg.Resized(f.means, seen.Cols)
	g.mean.Evaluate(linalg.AsRow(f.means), seen, f.t, f.inputs)
	return f.means
}

// evaluateVariances fills f.variances. A reading's own variance stands in for a missing formula.
func (f *formulas) evaluateVariances(g *gauge, seen linalg.Matrix, own float64) []float64 {
	f.variances = linalg.Resized(f.variances, seen.Cols)
	if g.Variance == nil {
		linalg.Fill(f.variances, own)
	} else {
		g.variance.Evaluate(linalg.AsRow(f.variances), seen, f.t, f.inputs)
		linalg.Scale(f.variances, f.plan.VarianceScale)
	}
	if g.Law.Counts() {
		for j, mean := range f.evaluateMeans(g, seen) {
			f.variances[j] = g.Noise.variance(mean, f.variances[j])
		}
	}
	return f.variances
}

// Measure implements Network.
func (f *formulas) Measure(r *Readings, truth []float64, rng *random.Stream) {
	f.fault = nil
	f.bits.stream = rng
	rng.Normals(r.Value)
	if !f.plan.Correlations.independent() {
		f.roots.of(f.Set, r.Sensor).correlate(r.Value)
	}
	for i, sensor := range r.Sensor {
		g, seen := f.turnTo(r, i), f.seenBy(sensor, linalg.AsColumn(truth))
		variance := f.evaluateVariances(g, seen, r.Variance[i])[0]
		mean := f.evaluateMeans(g, seen)[0]
		f.check(sensor, g.Mean, f.means, seen)
		f.check(sensor, g.Variance, f.variances, seen)
		switch {
		case f.fault != nil:
		case variance < 0:
			f.fault = fmt.Errorf("the variance of sensor %s is negative, %.4g", f.Name(sensor), variance)
		case g.Law == Lognormal && mean <= 0:
			f.fault = fmt.Errorf("sensor %s is lognormal, so what it measures must be positive, and it is %.4g", f.Name(sensor), mean)
		default:
			r.Value[i], r.Variance[i] = g.draw(mean, variance, r.Value[i], &f.bits), variance
		}
	}
}

// SetVariances implements Network.
func (f *formulas) SetVariances(r *Readings) {
	f.fault = nil
	for i := range r.Sensor {
		g := f.turnTo(r, i)
		switch {
		case !g.varies():
			r.Variance[i] = f.evaluateVariances(g, noState, r.Variance[i])[0]
		case g.Variance != nil || g.Law == Poisson:
			r.Variance[i] = math.NaN()
		}
	}
}

// check records why a formula's values are not all finite, unless there is a fault already.
func (f *formulas) check(sensor int, formula *equations.Formula, values []float64, seen linalg.Matrix) {
	if f.fault != nil || formula == nil || linalg.Finite(values) {
		return
	}
	column := 0
	for linalg.Finite(values[column : column+1]) {
		column++
	}
	state := make([]float64, seen.Rows)
	for row := range state {
		state[row] = seen.At(row, column)
	}
	cause := formula.Text + " has no finite value"
	if undefined := formula.ExplainNear(f.offsets, state, f.t, f.inputs); undefined != nil {
		cause = undefined.Message
	}
	f.fault = fmt.Errorf("in sensor %s, %s", f.Name(sensor), cause)
}

// Fault implements Network.
func (f *formulas) Fault() error { return f.fault }

// Observation implements Network.
func (f *formulas) Observation(r *Readings) Observation {
	f.fault = nil
	o := &f.observation
	o.network, o.Readings, o.hasOperator = f, *r, false
	o.linear, o.plain = true, true
	for _, sensor := range r.Sensor {
		g := f.gauge(sensor)
		o.linear, o.plain = o.linear && g.Mean.Affine, o.plain && g.plain()
	}
	return o
}
