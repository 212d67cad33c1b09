package program

import (
	"testing"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

func FuzzDescription(f *testing.F) {
	f.Add(`{"filterscope": 1, "names": ["a", "b"], "noise": [0, 1], "prior_mean": 3, "prior_modes": [[1, 2]]}`)
	f.Add(`{"filterscope": 1, "shape": [2, 2], "params": [{"name": "q", "default": 1, "min": 0}], "noise": "q", "noise_modes": [[1, 2, 3, 4]]}`)
	f.Fuzz(func(t *testing.T, line string) {
		if g, err := readGreeting([]byte(line)); err == nil {
			if layout, _ := g.layout(); layout.Size > 1000 {
				t.Skip("sound, but slow to try")
			}
		}
		d, err := describe([]byte(line))
		if err != nil {
			return
		}
		values, err := param.Resolve(d.Params, nil)
		if err != nil {
			t.Fatal(err)
		}
		x, rng := linalg.New(d.Layout.Size, 2), random.New(1, "fuzz")
		d.Prior().Sample(x, rng)
		(&Program{Description: d}).NewModel(values, nil).addNoise(x, 0.1, rng)
		if !linalg.FiniteMatrix(x) {
			t.Error("the draws are not finite")
		}
	})
}
