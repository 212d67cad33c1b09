package main

import (
	"context"
	"math"
	"testing"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/study"
)

func TestSearchFindsTheBottomOfABowl(t *testing.T) {
	bowl := func(text string, _ float64) float64 {
		filter, _ := experiment.ParseFilter(text)
		away := func(knob string, best float64) float64 {
			x, _ := param.Number(filter[knob])
			return math.Abs(math.Log(x / best))
		}
		return 1 + away("rank", 4) + away("radius", 9) + away("inflation", 1.02)
	}
	local := rival{method: "dlr-jmco", knobs: []string{"rank", "radius", "inflation"}, alwaysLocal: true}
	best, _ := newSearch(local, problem{inflation: 1.1, radius: 2}, bowl).tune(17, true)
	if want := "dlr-jmco:members=17,rank=4,radius=9,inflation=1.02"; best.filter != want {
		t.Errorf("the search ends at %s, not %s", best.filter, want)
	}
}

func TestBenchGivesTheScoreOfARun(t *testing.T) {
	const filter = "letkf:members=8"
	b, err := newBench(context.Background(), []byte("experiment: {preset: lorenz96-classic, duration: 2, burn_in: 1.01}"), 1)
	if err != nil {
		t.Fatal(err)
	}
	var want float64
	err = b.run(0, []any{filter}, func(s *sim.Simulation) error {
		if s.Done() {
			want = *s.Results().Filters[0].RMSE
		}
		return nil
	})
	if got := b.score(filter, math.Inf(1)); err != nil || math.Abs(got-want) > 1e-12 {
		t.Errorf("the bench scores %g and the run %g (error: %v)", got, want, err)
	}
	if got := b.score(filter, want/2); !math.IsInf(got, 1) {
		t.Errorf("a beaten filter scores %g", got)
	}
}

func TestStudiesAreTunedAndScoreOtherSeeds(t *testing.T) {
	for _, p := range problems {
		s, err := study.Builtin(p.study, study.Full)
		if err != nil {
			t.Fatal(err)
		}
		plan, err := s.Plan(t.Context(), study.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if len(plan.Axes) != 1 || len(plan.Axes[0].Values) != len(p.budgets) || plan.FirstSeed+plan.Seeds > firstSeed {
			t.Errorf("%s has the axes %v, and %d seeds from %d", p.study, plan.Axes, plan.Seeds, plan.FirstSeed)
		}
	}
}
