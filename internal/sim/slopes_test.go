package sim_test

import (
	"fmt"
	"testing"
)

func TestSlopesDoNotDependOnTheOrigin(t *testing.T) {
	// A range of 5 from a beacon, in coordinates as large as a map grid's.
	const text = `{model: {variables: [x, y], drift: {x: 0, y: 0}}, dt: 1, prior: {mean: [3, %[1]d], variance: 0.2}, filters: [ekf, 4dvar],
		observations: {data: "t,r\n0,5.5\n1,5.4", sensors: {r: {measures: "hypot(x, y + 4 - %[1]d)", variance: 0.01}}}}`
	const north = 5400000
	near, far := ended(t, fmt.Sprintf(text, 0)), ended(t, fmt.Sprintf(text, north))
	for i, track := range far.Tracks() {
		got, want := meanOf(t, track), meanOf(t, near.Tracks()[i])
		expectWithin(t, track.Label+": x", got[0], want[0], 1e-3)
		expectWithin(t, track.Label+": y", got[1]-north, want[1], 1e-3)
	}
}

func TestFourDVarLeavesABound(t *testing.T) {
	for _, start := range []float64{0, 1} {
		s := ended(t, fmt.Sprintf(`{model: {variables: [p], drift: {p: 0}, bounds: {p: [0, 1]}}, dt: 1, prior: {mean: %g, variance: 0.2},
			filters: [4dvar], observations: {data: "t,p\n0,\n1,0.5", variance: 0.2}}`, start))
		expectWithin(t, fmt.Sprint("the mean from ", start), meanOf(t, s.Tracks()[0])[0], (start+0.5)/2, 1e-6)
		expectWithin(t, fmt.Sprint("the variance from ", start), s.Tracks()[0].Estimate().Variance(0), 0.1, 1e-6)
	}
}

func TestFourDVarTakesAVarianceFromItsForecast(t *testing.T) {
	// The variance falls towards the reading, so a cost that followed it would rise at every step.
	s := ended(t, `{model: {variables: [x], drift: {x: 0}}, dt: 1, prior: {mean: 0, variance: 0.2}, filters: [4dvar, ekf],
		observations: {data: "t,y\n0,\n1,1", sensors: {y: {measures: x, variance: exp(-20*x)}}}}`)
	for _, track := range s.Tracks() {
		expectWithin(t, track.Label, meanOf(t, track)[0], 0.2/1.2, 1e-6)
	}
}
