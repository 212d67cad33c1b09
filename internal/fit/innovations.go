package fit

import (
	"math"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/sim"
)

// An innovation is a reading less its forecast. Divided by the standard deviation that the filter
// expected, the innovations of a model that fits have mean 0 and variance 1, and no memory.

// innovations gathers the standardised innovations of a run.
type innovations struct {
	e *experiment.Experiment
	// pooled says that the sensors are too many to judge one by one.
	pooled   bool
	bySensor map[int]*series
	order    []int
	times    int
}

// series is the innovations of one sensor. Each has the number of its observation time.
type series struct {
	name  string
	z, t  []float64
	times []int
}

func newInnovations(e *experiment.Experiment) *innovations {
	const mostApart = 8
	moving := e.Observations.Network == experiment.NetworkMoving
	return &innovations{e: e, pooled: moving || len(e.HomeSensors()) > mostApart, bySensor: map[int]*series{}}
}

func (g *innovations) add(s *sim.Simulation) {
	observed, prediction := s.Observation(), s.Tracks()[0].Prediction(s.Steps())
	if observed == nil || observed.Step != s.Steps() || prediction == nil {
		return
	}
	for i, sensor := range observed.Sensor {
		z := prediction.Innovation[i] / math.Sqrt(prediction.Variance[i])
		if math.IsNaN(z) || math.IsInf(z, 0) {
			continue // an exact reading of what was known exactly
		}
		own := g.bySensor[sensor]
		if own == nil {
			own = &series{name: s.Network().Name(sensor)}
			g.bySensor[sensor], g.order = own, append(g.order, sensor)
		}
		const largest = 1e50 // so that fourth powers stay finite
		own.z, own.t, own.times = append(own.z, min(max(z, -largest), largest)), append(own.t, observed.T), append(own.times, g.times)
	}
	g.times++
}

// groups lists the sensors that are judged together.
func (g *innovations) groups() (groups []group) {
	for _, sensor := range g.order {
		if !g.pooled || groups == nil {
			groups = append(groups, group{name: g.bySensor[sensor].name, times: g.times, bellCurve: true})
		}
		last := &groups[len(groups)-1]
		last.sensors = append(last.sensors, g.bySensor[sensor])
		o := &g.e.Observations
		if o.Law != "" || sensor < len(o.Sensors) && o.Sensors[sensor].Law != "" {
			last.bellCurve = false
		}
		if g.pooled {
			last.name = "all sensors"
		}
	}
	return groups
}

// group is one sensor's innovations, or a whole network's.
type group struct {
	name      string
	sensors   []*series
	times     int
	bellCurve bool // the sensors' errors are meant to be Gaussian
}

// average is the mean of some terms, and how many standard errors it lies from 0.
type average struct {
	mean, score float64
	count       int
}

// average takes f of each innovation and of the same sensor's, some readings before. Terms of one time
// may be correlated, so they are summed first. The standard error is measured, and so assumes no law.
func (g group) average(lag int, f func(z, earlier float64) float64) (a average) {
	sums, total, squares := make([]float64, g.times), 0.0, 0.0
	for _, s := range g.sensors {
		for k := lag; k < len(s.z); k++ {
			sums[s.times[k]] += f(s.z[k], s.z[k-lag])
			a.count++
		}
	}
	for _, sum := range sums {
		total, squares = total+sum, squares+sum*sum
	}
	a.mean, a.score = finiteOr(total/float64(a.count), 0), finiteOr(total/math.Sqrt(squares), 0)
	return a
}

// autocorrelation is that of f(z) at lags from 1, with each lag's score.
func (g group) autocorrelation(lags int, f func(float64) float64) (correlations, scores []float64) {
	mean := g.average(0, func(z, _ float64) float64 { return f(z) }).mean
	product := func(z, earlier float64) float64 { return (f(z) - mean) * (f(earlier) - mean) }
	variance := g.average(0, product)
	correlations = []float64{}
	for lag := 1; lag <= lags; lag++ {
		a := g.average(lag, product)
		correlations = append(correlations, finiteOr(a.mean*float64(a.count)/(variance.mean*float64(variance.count)), 0))
		scores = append(scores, a.score)
	}
	return correlations, scores
}
