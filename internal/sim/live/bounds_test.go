package live

import (
	"encoding/json"
	"testing"

	"github.com/filterscope/filterscope/internal/experiment"
)

func TestTheConfigGivesBoundsAsNumbers(t *testing.T) {
	document, err := experiment.Parse([]byte(`{model: {variables: [x, y], params: {K: 4}, drift: {x: -x, y: -y}, bounds: {x: [0, null], y: [-1, 2*K]}}, prior: {mean: 1, variance: 0.1}}`))
	if err != nil {
		t.Fatal(err)
	}
	e, err := experiment.Resolve(document, experiment.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var c config
	c.setCurrent(e)
	if text, _ := json.Marshal(c.Bounds); string(text) != "[[0,null],[-1,8]]" {
		t.Errorf("got %s", text)
	}
}
