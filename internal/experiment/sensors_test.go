package experiment

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

const plane = `model: {variables: [x, y], drift: {x: -y, y: x}}, filters: []`

func TestRefusedSensorsNameTheRowOrKey(t *testing.T) {
	const counts = `sensors: {n: {measures: x, law: poisson}}`
	for observations, want := range map[string]string{
		`correlation: [[1, 0.5], [0.4, 1]]`: "observations.correlation: row 2, column 1 has 0.4",
		`correlation: [[4, 0.5], [0.5, 1]]`: "observations.correlation: row 1 has 4 on the diagonal",
		`correlation: [[1, 1.2], [1.2, 1]]`: "observations.correlation: row 2, column 1 has 1.2",
		`correlation: [[1, 0]]`:             "observations.correlation: this has 1 rows, and needs 2",
		`sensors: {a: x, b: y, c: x + y}, correlation: [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]`: "not positive definite",

		`data: "t,n\n0,1\n1,-2\n", ` + counts:                                  `row 3 of column "n" has -2, but a count (law: poisson) cannot be negative`,
		`data: "t,n\n0,1\n1,2\n2,2.5\n", ` + counts:                            `row 4 of column "n" has 2.5, but a count (law: poisson) is a whole number`,
		`data: "t,n\n0,1\n1,0\n", sensors: {n: {measures: x, law: lognormal}}`: `row 3 of column "n" has 0`,
		`data: "t,x,err\n0,1,1\n1,2,\n", sensors: {x: {variance: err^2}}`:      `row 3 of column "x" has 2, but its sensor needs "err"`,
		`data: "t,x,v\n0,1,1\n1,2,-1\n", sensors: {x: {variance: v}}`:          `row 3 of column "x" has 2, but its variance, v, is -1`,
		`sensors: {r: {measures: hypot(x, y)}}`:                                "put the whole formula in quotes",
		`sensors: {r: {measures: x + z}}`:                                      `observations.sensors.r.measures: unknown name "z"`,
		`sensors: {r: {measures: x, law: student}}`:                            "observations.sensors.r.dof",
		`sensors: {r: {measures: x, law: poisson, variance: 2}}`:               "observations.sensors.r.variance",
		`matrix: [[1, 2, 3]]`:                                                  "this row has 3 numbers, and needs 2",
	} {
		_, err := resolveText("{"+plane+", observations: {"+observations+"}}", Options{})
		if !isRefusal(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngives %v\nwant  %s", observations, err, want)
		}
	}
}

func TestAMethodThatCannotTakeASensorSaysWhy(t *testing.T) {
	const ring = `preset: advection, filters: [], reference: none`
	for _, c := range []struct{ model, observations, method, reason string }{
		{plane, `sensors: {a: 2*x - sin(t)*y + 1}`, "kalman", ""},
		{plane, `sensors: {a: x*y}`, "kalman", "linear"},
		{plane, `sensors: {a: x*y}`, "enkf", ""},
		{plane, `sensors: {a: {measures: x, variance: 0}}`, "kalman", ""},
		{plane, `sensors: {a: {measures: x, variance: 0}}`, "pf", "variance"},
		{ring, `measures: "(x[-1] + x[1])/2"`, "dlr-kbf", ""},
		{ring, `measures: "x^2"`, "dlr-kbf", "linear"},
		{ring, `measures: "x^2"`, "letkf", ""},
	} {
		reason := experimentFrom(t, "{"+c.model+", observations: {"+c.observations+"}}").Unsuitable()[c.method]
		if (reason == "") != (c.reason == "") || !strings.Contains(reason, c.reason) {
			t.Errorf("%s with %s: the reason is %q", c.method, c.observations, reason)
		}
	}
}

func TestTheKalmanFamilySaysOnceThatItIgnoresTheLaw(t *testing.T) {
	for filters, want := range map[string]int{"[enkf, etkf]": 1, "[pf]": 0} {
		notes := experimentFrom(t, "{preset: epidemic, filters: "+filters+"}").Notes()
		if got := strings.Count(fmt.Sprint(notes), "only the mean and variance"); got != want {
			t.Errorf("%s: %q", filters, notes)
		}
	}
}

func TestRangesAndBearingsAreFoundInAnySpelling(t *testing.T) {
	for sensor, want := range map[string]bool{
		`measures: "sqrt((x - 3)^2 + (y + 40)^2 + 25)"`:              true,
		`measures: "mod(atan2(x - 5, y)*180/pi, 360)", period: 360`:  true,
		`measures: "atan2(y - 2*t, x + 1000) - 0.3", period: "2*pi"`: true,
		`measures: "hypot(x, 2*y)"`:                                  false,
		`measures: "x*y"`:                                            false,
	} {
		report := experimentFrom(t, "{"+plane+", observations: {sensors: {a: {"+sensor+"}}}}").DescribeSensors()
		if slices.Equal(report.Plane, []int{0, 1}) != want {
			t.Errorf("%s lies in the plane %v", sensor, report.Plane)
		}
	}
}

func TestAMapThatWrapsItsAngleIsWarned(t *testing.T) {
	for next, want := range map[string]bool{"mod(h + 5, 360)": true, "h + 5": false} {
		notes := experimentFrom(t, `{model: {variables: [h], next: {h: "`+next+`"}}, observations: {sensors: {compass: {measures: h, period: 360}}}}`).Notes()
		if strings.Contains(fmt.Sprint(notes), "let the angle run on") != want {
			t.Errorf("%s: %q", next, notes)
		}
	}
}

func TestAColumnThatAnotherNameHidesGetsANote(t *testing.T) {
	for variance, want := range map[string]string{"sigma^2": "sigma is the model's parameter", "e^2": "e is the mathematical constant", "rho*err^2": ""} {
		e := experimentFrom(t, `{model: {name: lorenz63}, observations: {data: "t,x,sigma,e,err\n0,1,2,3,4\n1,2,3,4,5", sensors: {x: {variance: `+variance+`}}}}`)
		notes := strings.Join(e.Notes(), " ")
		if !strings.Contains(notes, want) || want == "" && strings.Contains(notes, "rename") {
			t.Errorf("%s: the notes are %q", variance, notes)
		}
	}
}

func TestParticlesOnSeveralTurnsOfAnAngleAreWarned(t *testing.T) {
	for settings, want := range map[string]bool{"1e4}, filters: [pf]": true, "100}, filters: [pf]": false, "1e4}, filters: [kalman]": false} {
		notes := experimentFrom(t, `{model: {variables: [h], next: {h: h}}, observations: {sensors: {h: {period: 360}}}, prior: {variance: `+settings+`}`).Notes()
		if strings.Contains(fmt.Sprint(notes), "a whole turn apart") != want {
			t.Errorf("%s: %q", settings, notes)
		}
	}
}
