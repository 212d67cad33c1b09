package param

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"
)

var specs = []Spec{
	{Name: "members", Kind: Int, Default: 10, Min: 2, Max: 1e6},
	{Name: "inflation", Kind: Float, Default: 1.0, Min: 0.5, Max: 10},
	{Name: "rotate", Kind: Bool, Default: false},
	{Name: "mode", Kind: Choice, Default: "discrete", Choices: []string{"discrete", "continuous"}},
}

func TestResolveConvertsAndFillsIn(t *testing.T) {
	got, err := Resolve(specs, map[string]any{"members": " 1e5 ", "rotate": "Yes", "mode": "Continuous"})
	if want := (Values{"members": 100000, "inflation": 1.0, "rotate": true, "mode": "continuous"}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestResolveRefusesOnOneLine(t *testing.T) {
	for _, c := range []struct {
		key   string
		value any
		want  string
	}{
		{"members", 1, "members: 1 is not allowed; use a whole number from 2 to 1000000"},
		{"members", 2.5, "members: 2.5 is not allowed"},
		{"members", []any{1}, "members: a list is not allowed"},
		{"inflation", math.NaN(), "inflation: NaN is not allowed"},
		{"inflation", "1,5", `inflation: "1,5" is not allowed; use a number from 0.5 to 10, with no comma`},
		{"rotate", 2, "rotate: 2 is not allowed; use true or false"},
		{"mode", "cont", `mode: unknown value "cont" (nearest: "continuous"); allowed: discrete, continuous`},
		{"membres", 5, `membres: unknown key "membres" (nearest: "members"); allowed: members, inflation, rotate, mode`},
		{"two\nlines" + strings.Repeat("x", 1000), 5, "unknown key"},
	} {
		_, err := Resolve(specs, map[string]any{c.key: c.value})
		if refusal := new(Error); !errors.As(err, &refusal) || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "\n") || len(err.Error()) > 300 {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestUnderExtendsThePath(t *testing.T) {
	if got := Under("filters", Under("0", Errorf("rank", "too high"))).Error(); got != "filters.0.rank: too high" {
		t.Error(got)
	}
	if Under("filters", nil) != nil {
		t.Error("nil became an error")
	}
}
