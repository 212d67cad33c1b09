package study

import (
	"strings"
	"testing"
)

func TestFiguresGetDistinctNames(t *testing.T) {
	for keys, want := range map[string]string{
		"rank observations.variance": "rank observations.variance",
		"p.σ rank":                   "p._ rank",
		"p.σ p.ρ rank":               "p.σ p.ρ rank",
		"p.k p.K":                    "p.k-axis1 p.K-axis2",
		"p.σ p.Σ p.ρ p._":            "p.σ-axis1 p.Σ-axis2 p.ρ p._",
	} {
		var axes []Axis
		for key := range strings.FieldsSeq(keys) {
			axes = append(axes, Axis{Key: key})
		}
		if got := strings.Join(fileStems(axes), " "); got != want {
			t.Errorf("%s are named %s, want %s", keys, got, want)
		}
	}
}
