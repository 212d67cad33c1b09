package live

import (
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/live/wire"
)

// densities are a method's own prior and posterior of one variable, as means over even cells.
type densities struct {
	variable         int
	low, high        float64
	prior, posterior []float64
}

// densitiesOf takes a filter whose forecast awaits its analysis. It covers those of the variables that
// were just read directly, with a Gaussian error, and sets each against its own reading alone.
func densitiesOf(s *sim.Simulation, track *sim.Track, variables []int) (all []densities) {
	o := s.Observation()
	if track.Method.Densities == nil || !s.Due() || s.Network().Observation(&o.Readings).Likelihood() != nil {
		return nil
	}
	estimate, bounds := track.Estimate(), s.Current().Believed.Shape.Bounds
	members := make([]float64, estimate.Members())
	for _, v := range variables {
		at := slices.IndexFunc(o.Sensor, func(sensor int) bool { return s.Network().Variable(sensor) == v })
		sd := math.Sqrt(estimate.Variance(v))
		if at < 0 || !(o.Variance[at] > 0 && sd > 1e-9*math.Abs(estimate.Mean[v])) {
			continue
		}
		room := [2]float64{math.Inf(-1), math.Inf(1)}
		if v < len(bounds) {
			room = bounds[v]
		}
		estimate.Values(members, v)
		// The posterior lies between the members and where a Kalman update would put it.
		const reach = 3 // standard deviations
		drawn := estimate.Mean[v] + (o.Value[at]-estimate.Mean[v])*sd*sd/(sd*sd+o.Variance[at])
		d := densities{
			variable: v,
			low:      max(min(slices.Min(members)-sd, drawn-reach*sd), room[0]),
			high:     min(max(slices.Max(members)+sd, drawn+reach*sd), room[1]),
		}
		d.average(func(prior, posterior, points []float64) {
			track.Method.Densities(prior, posterior, points, members, room, o.Value[at], o.Variance[at])
		})
		if linalg.Finite(d.prior) && linalg.Finite(d.posterior) {
			all = append(all, d)
		}
	}
	return all
}

// average samples each cell several times, since close members make a step that is narrower than it.
func (d *densities) average(sample func(prior, posterior, points []float64)) {
	const cells, perCell = 512, 8
	points, prior, posterior := make([]float64, cells*perCell), make([]float64, cells*perCell), make([]float64, cells*perCell)
	for i := range points {
		points[i] = d.low + (d.high-d.low)*(float64(i)+0.5)/float64(len(points))
	}
	sample(prior, posterior, points)
	for first := 0; first < len(points); first += perCell {
		d.prior = append(d.prior, linalg.Sum(prior[first:][:perCell])/perCell)
		d.posterior = append(d.posterior, linalg.Sum(posterior[first:][:perCell])/perCell)
	}
}

func (c *camera) densities(all []densities) (encoded []wire.Densities) {
	for _, d := range all {
		encoded = append(encoded, wire.Densities{
			Variable: d.variable, Low: d.low, High: d.high,
			Prior: c.encoder.Packed(d.prior, anyTolerance), Posterior: c.encoder.Packed(d.posterior, anyTolerance),
		})
	}
	return encoded
}
