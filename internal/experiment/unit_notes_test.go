package experiment

import (
	"strings"
	"testing"
)

func TestAMethodThatDependsOnTheUnitsSaysSo(t *testing.T) {
	const mixed, alike = "[1, 100, 1e-8]", "[1, 2, 0]"
	for _, c := range []struct{ variances, filter, want string }{
		{mixed, "rrsqrt:rank=2", "lose the uncertainty in c (1e-08) beside that in b (100)"},
		{mixed, "dlr-adaptive", "lose the uncertainty in c"},
		{mixed, "4dvar", "a variance of 0.2, its scale, where the prior gives c 1e-08"},
		{"1e7", "4dvar", "where the prior gives a 1e+07"},
		{"1e7", "4dvar:scale=1e6", ""},
		{mixed, "4dvar:background=climate", ""},
		{mixed, "rrsqrt", ""},
		{alike, "rrsqrt:rank=2", ""},
		{alike, "4dvar", ""},
	} {
		e := experimentFrom(t, `{model: {variables: [a, b, c], drift: {a: 0, b: 0, c: 0}}, prior: {variance: `+c.variances+`}, filters: ["`+c.filter+`"]}`)
		notes := strings.Join(e.Notes(), " ")
		if !strings.Contains(notes, c.want) || c.want == "" && notes != "" {
			t.Errorf("%s with %s: got %q, want %q", c.filter, c.variances, notes, c.want)
		}
	}
}
