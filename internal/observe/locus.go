package observe

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
)

// Locus is where a reading places the state, in the plane of two variables: on a
// ray from the sensor if it is a bearing, and on a circle about it if it is a range.
type Locus struct {
	Sensor    int        `json:"sensor"`
	Variables [2]int     `json:"variables"`
	Origin    [2]float64 `json:"origin"`
	Shape     string     `json:"shape"` // ray or circle
	// Extent is the ray's angle in radians, from the first variable's axis towards the second's, or the circle's radius.
	Extent float64 `json:"extent"`
	// Deviation is the standard deviation of that, or 0 if it is not known.
	Deviation float64 `json:"deviation"`
}

// Loci finds the readings that are bearings or ranges. It goes by a formula's values
// and not by its text, so any spelling, any unit and a moving sensor will do.
func Loci(network Network, r *Readings) []Locus {
	f, ok := network.(*formulas)
	if !ok || f.plan.Shared != nil || f.plan.Layout.Geometry != models.Point {
		return nil
	}
	var loci []Locus
	state, result := make([]float64, f.plan.Layout.Size), linalg.New(1, 1)
	for i, sensor := range r.Sensor {
		g := f.turnTo(r, i)
		if len(g.Mean.Reads) != 2 || g.Mean.Affine {
			continue
		}
		variables := [2]int(g.Mean.Reads)
		at := func(x, y float64) float64 {
			state[variables[0]], state[variables[1]] = x, y
			g.mean.Evaluate(result, linalg.AsColumn(state), f.t, f.inputs)
			return result.Data[0]
		}
		deviation := 0.0
		if r.Variance[i] > 0 {
			deviation = math.Sqrt(r.Variance[i])
		}
		locus, found := circleOf(at, r.Value[i], deviation)
		if !found {
			locus, found = rayOf(at, r.Value[i], deviation, g.Period)
		}
		if found {
			locus.Sensor, locus.Variables = sensor, variables
			loci = append(loci, locus)
		}
	}
	return loci
}

// probes are offsets from a sensor, one in each quadrant and none on an axis.
var probes = [][2]float64{{0.9, 0.3}, {-0.2, 0.5}, {-1.3, -0.7}, {0.6, -1.9}}

const probeTolerance = 1e-5

// circleOf tries f = scale·√((x − a)² + (y − b)² + height²).
func circleOf(f func(x, y float64) float64, reading, deviation float64) (Locus, bool) {
	square := func(x, y float64) float64 { return f(x, y) * f(x, y) }
	const far = 1e12
	scale := f(far, 0) / far
	reach := max(f(0, 0)/scale, 1)
	a := (square(-reach, 0) - square(reach, 0)) / (4 * reach * scale * scale)
	b := (square(0, -reach) - square(0, reach)) / (4 * reach * scale * scale)
	height := f(a, b) / scale
	for _, p := range probes {
		want := scale * math.Hypot(reach*math.Hypot(p[0], p[1]), height)
		if !(math.Abs(f(a+reach*p[0], b+reach*p[1])-want) < probeTolerance*want) {
			return Locus{}, false
		}
	}
	slant := max(reading/scale, height)
	return Locus{Origin: [2]float64{a, b}, Shape: "circle", Extent: math.Sqrt(slant*slant - height*height), Deviation: deviation / scale}, true
}

// rayOf tries f = offset + unit·atan2(y − b, x − a), give or take whole turns.
func rayOf(f func(x, y float64) float64, reading, deviation, period float64) (Locus, bool) {
	const far, degree = 1e18, 180 / math.Pi
	offset := f(far, 0)
	for _, unit := range []float64{1, -1, degree, -degree, period / (2 * math.Pi), -period / (2 * math.Pi)} {
		angle := func(x, y float64) float64 { return (f(x, y) - offset) / unit }
		agrees := func(got, want float64) bool { return math.Abs(math.Remainder(got-want, 2*math.Pi)) < probeTolerance }
		if !agrees(angle(0, far), math.Pi/2) {
			continue
		}
		// Two lines of sight cross at the sensor. The second pair is as far apart as the first found it to be.
		a, b := crossing(angle, 1)
		reach := max(math.Hypot(a, b), 1)
		a, b = crossing(angle, reach)
		for _, p := range probes {
			if !agrees(angle(a+reach*p[0], b+reach*p[1]), math.Atan2(p[1], p[0])) {
				return Locus{}, false
			}
		}
		return Locus{Origin: [2]float64{a, b}, Shape: "ray", Extent: (reading - offset) / unit, Deviation: deviation / math.Abs(unit)}, true
	}
	return Locus{}, false
}

// crossing is where the lines through two points meet, each at the angle that it has there.
func crossing(angle func(x, y float64) float64, reach float64) (x, y float64) {
	x1, y1, x2, y2 := 1.37*reach, 0.291*reach, -0.413*reach, 1.73*reach
	sin1, cos1 := math.Sincos(angle(x1, y1))
	sin2, cos2 := math.Sincos(angle(x2, y2))
	along := ((x2-x1)*sin2 - (y2-y1)*cos2) / (cos1*sin2 - sin1*cos2)
	return x1 + along*cos1, y1 + along*sin1
}
