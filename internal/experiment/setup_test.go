package experiment

import (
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

func isRefusal(err error) bool {
	var refusal *param.Error
	return errors.As(err, &refusal)
}
