package lesson

import (
	"slices"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/experiment"
)

func shippedLessons(t *testing.T) []*Lesson {
	examples, err := Read("../../examples/lessons", experiment.Limits{})
	for _, err := range []error{err, examples.Err(), BuiltIn().Err()} {
		if err != nil {
			t.Fatal(err)
		}
	}
	return slices.Concat(BuiltIn().Lessons, examples.Lessons)
}

// This runs each lesson with its own seed. "filterscope lessons" tries other seeds too.
func TestWhatTheLessonsClaimHappens(t *testing.T) {
	lessons := shippedLessons(t)
	slices.Reverse(lessons) // the slowest first
	for _, l := range lessons {
		t.Run(l.Name, func(t *testing.T) {
			if testing.Short() && l.Name != "kalman-update" {
				t.Skip("runs whole experiments")
			}
			t.Parallel()
			verdicts, err := l.Check(t.Context(), 0)
			if err != nil || len(verdicts) == 0 {
				t.Fatalf("%d verdicts: %v", len(verdicts), err)
			}
			for _, v := range verdicts {
				if !v.Upheld() {
					t.Errorf("step %d says %q, which needs %s; it is %g", v.Step, v.Says, v.Range(), v.Shown)
				}
			}
		})
	}
}

func TestTheCourseIsComplete(t *testing.T) {
	var names []string
	for _, l := range BuiltIn().Lessons {
		names = append(names, l.Name)
	}
	// Links carry these names.
	if got := strings.Join(names, " "); got != "butterfly-effect kalman-update inflation localisation particle-collapse low-rank noise-steers-the-basis enough-rank ocean-eddies two-peaks hindsight 4d-var self-tuning-inflation never-negative" {
		t.Errorf("the lessons are %s", got)
	}
	for _, l := range shippedLessons(t) {
		if !slices.ContainsFunc(l.Steps, func(s Step) bool {
			return slices.ContainsFunc(s.Text, func(b Block) bool { return b.Kind == "equation" })
		}) {
			t.Errorf("%s has no equation", l.Name)
		}
		for _, step := range l.Steps {
			checkStep(t, l.Name+", "+step.Title, step)
		}
	}
}

func checkStep(t *testing.T, where string, step Step) {
	if words := len(strings.Fields(step.Text.String())); words > 130 || len(step.Try) == 0 {
		t.Errorf("%s: has %d words and %d things to try", where, words, len(step.Try))
	}
	if step.Experiment.Seed != 1 {
		t.Errorf("%s: picks the seed %d", where, step.Experiment.Seed)
	}
	for _, button := range step.Buttons {
		if !slices.ContainsFunc(step.Claims, func(c Claim) bool { return c.of.experiment == button.Experiment }) {
			t.Errorf("%s: no claim measures the button %q", where, button.Label)
		}
	}
	for _, block := range slices.Concat(step.Text, step.Try) {
		for _, span := range block.Spans {
			if span.Kind == "strong" && !slices.Contains(step.Experiment.Labels(), span.Text) {
				t.Errorf("%s: %q is in bold, but no filter has that label", where, span.Text)
			}
		}
	}
}
