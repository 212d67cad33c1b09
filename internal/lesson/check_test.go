package lesson

import (
	"math"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/sim"
)

func TestMeasuresMatchAFilterWorkedByHand(t *testing.T) {
	verdicts, err := frozenLesson(t).Check(t.Context(), 1)
	// √(3+1); √(R/(P+R)) with both 4; independent walks; 15 of 3+15; the first reading, 5, less a gain of 4/5.
	want := []float64{2, math.Sqrt(0.5), 0, 15.0 / 18, 1}
	if err != nil || len(verdicts) != len(want) {
		t.Fatal(verdicts, err)
	}
	for i, v := range verdicts {
		if !(math.Abs(v.Shown-want[i]) < 1e-9) || !v.Upheld() {
			t.Errorf("%q is %v, want %v", v.Says, v.Shown, want[i])
		}
	}
}

// checkSound measures the one claim of the sound lesson, after replacements in its file.
func checkSound(t *testing.T, otherSeeds int, replacements ...string) (*Lesson, Verdict) {
	t.Helper()
	l, err := Parse("x", []byte(strings.NewReplacer(replacements...).Replace(sound)), experiment.Options{})
	if err != nil {
		t.Fatal(err)
	}
	verdicts, err := l.Check(t.Context(), otherSeeds)
	if err != nil {
		t.Fatal(err)
	}
	return l, verdicts[0]
}

func TestClaimsMeasureWhatTheScoreboardShows(t *testing.T) {
	l, v := checkSound(t, 1, "burn_in: 0", "burn_in: 1")
	for i, e := range []*experiment.Experiment{l.Steps[0].Experiment, l.Steps[0].Buttons[0].Experiment} { // seeds 1 and 2
		s, err := sim.New(t.Context(), e)
		if err != nil {
			t.Fatal(err)
		}
		defer s.Close()
		for !s.Done() {
			if err := s.Forecast(); err != nil {
				t.Fatal(err)
			}
			s.Analyse()
		}
		// A claim's stretch includes its first moment, one in a hundred here.
		if got, want := []float64{v.Shown, v.Others[0]}[i], *s.Tracks()[0].Scores().RMSE; !(math.Abs(got/want-1) < 0.02) {
			t.Errorf("seed %d: the claim has %v and the scoreboard %v", i+1, got, want)
		}
	}
}

func TestAnExactFiltersTailsHoldAFifth(t *testing.T) {
	walk := `{model: {name: equations, variables: [x], drift: {x: "0"}, noise: {x: "1"}}, integrator: euler, dt: 1, duration: 5000,
  prior: {mean: 0, variance: 1}, observations: {every: 1, variance: 1, mode: discrete}, filters: [{method: kalman, label: A}]} #`
	if _, v := checkSound(t, 0, "{preset:", walk, "rmse", "tails"); !(math.Abs(v.Shown-0.2) < 0.025) {
		t.Errorf("the tails hold %v", v.Shown)
	}
}

func TestWhatCannotBeMeasuredUpholdsNothing(t *testing.T) {
	if _, v := checkSound(t, 0, "rmse", "survivors"); !math.IsNaN(v.Shown) || v.Upheld() {
		t.Errorf("an EnKF has %v survivors", v.Shown)
	}
	blowUp := []string{"method: enkf", "method: enkf, inflation: 10", "duration: 2", "duration: 5, observations: {variance: 1.0e+9}", "below: 5", "above: 0"}
	if _, v := checkSound(t, 0, blowUp...); v.Upheld() {
		t.Errorf("a filter that failed has an error of %v", v.Shown)
	}
	if _, v := checkSound(t, 0, append(blowUp, "rmse", "lost, at: 5")...); v.Shown != 1 {
		t.Errorf("a filter that failed is lost by %v", v.Shown)
	}
}

func TestAFlukeIsNotUpheld(t *testing.T) {
	for _, c := range []struct {
		shown  float64
		others []float64
		want   bool
	}{
		{0.5, []float64{0.5, 0.5, 0.5, 2}, true},
		{0.5, []float64{0.5, 0.5, math.NaN(), 2}, false},
		{2, []float64{0.5, 0.5, 0.5, 0.5}, false},
	} {
		if v := (Verdict{Claim: Claim{Above: 0, Below: 1}, Shown: c.shown, Others: c.others}); v.Upheld() != c.want {
			t.Errorf("%v with others %v: upheld is %v", c.shown, c.others, !c.want)
		}
	}
}
