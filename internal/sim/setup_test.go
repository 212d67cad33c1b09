package sim

import (
	"context"
	"errors"
	"testing"

	"github.com/filterscope/filterscope/internal/param"
)

func resolveText(text string, options Options) (*Experiment, error) {
	doc, err := Parse([]byte(text))
	if err != nil {
		return nil, err
	}
	return Resolve(doc, options)
}

func experimentFrom(t testing.TB, text string) *Experiment {
	t.Helper()
	e, err := resolveText(text, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func simulationFrom(t testing.TB, text string) *Simulation {
	t.Helper()
	s, err := New(experimentFrom(t, text))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func stepTo(t testing.TB, s *Simulation, step int) {
	t.Helper()
	for s.Steps() < step {
		if err := s.Step(); err != nil {
			t.Fatal(err)
		}
	}
}

func resultsFrom(t testing.TB, text string, each func(*Simulation) error) *Results {
	t.Helper()
	results, err := Run(context.Background(), experimentFrom(t, text), each)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

// untimed spells results out without the one figure that differs from run to run.
func untimed(results ...Result) string {
	text := ""
	for _, result := range results {
		result.Seconds = 0
		text += toJSON(result)
	}
	return text
}

func isRefusal(err error) bool {
	var refusal *param.Error
	return errors.As(err, &refusal)
}
