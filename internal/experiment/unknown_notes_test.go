package experiment

import (
	"strings"
	"testing"
)

func TestAFilterThatCannotLearnAParameterSaysSo(t *testing.T) {
	for _, c := range []struct{ name, model, filters, observations, want string }{
		{"in the drift", `drift: {x: -s*x, y: "0"}`, "[ekf]", "indices: [x]", ""},
		{"through another variable", `drift: {x: y, y: s}`, "[ekf]", "indices: [x]", ""},
		{"in the drift and the noise", `drift: {x: s, y: "0"}, noise: {x: s}`, "[ekf]", "indices: [x]", ""},
		{"an amplitude", `drift: {x: "0", y: "0"}, noise: {x: s}`, "[ekf, pf, free, enkf]", "indices: [x]", `The filters "EKF" and "EnKF" cannot learn s`},
		{"an amplitude, with particles alone", `drift: {x: "0", y: "0"}, noise: {x: s}`, "[pf]", "indices: [x]", ""},
		{"an amplitude under a name", `drift: {x: y, y: "0"}, let: {q: exp(s)}, shared_noise: {w: {y: q}}`, "[etkf]", "indices: [x]", `The filter "ETKF" cannot learn s`},
		{"the drift of an amplitude", `drift: {x: "0", y: s - y}, noise: {x: exp(y)}`, "[enkf]", "indices: [x]", "cannot learn s"},
		{"a sensor's bias", `drift: {x: -x, y: "0"}`, "[enkf]", "sensors: {a: {measures: x + s, variance: 1}}", ""},
		{"a sensor's variance", `drift: {x: -x, y: "0"}`, "[enkf]", "sensors: {a: {measures: x, variance: s^2}}", "cannot learn s"},
		{"seen through a matrix", `drift: {x: -x, y: s}`, "[enkf]", "matrix: [[1, 2]]", ""},
		{"out of the sensors' sight", `drift: {x: -x, y: s*x}`, "[pf]", "indices: [x]", "nothing that is observed depends on it"},
	} {
		doc, err := Parse([]byte("{model: {variables: [x, y], params: {s: 1}, unknown: {s: {mean: 1, variance: 1}}, " + c.model +
			"}, filters: " + c.filters + ", observations: {" + c.observations + "}}"))
		if err != nil {
			t.Fatal(c.name, err)
		}
		e, err := Resolve(doc, Options{})
		if err != nil {
			t.Fatal(c.name, err)
		}
		if notes := strings.Join(e.Notes(), " "); !strings.Contains(notes, c.want) || c.want == "" && strings.Contains(notes, "learn") {
			t.Errorf("%s: got %q, want %q", c.name, notes, c.want)
		}
	}
}
