package cli

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
)

const nileFile = "../../examples/own-data/nile.yaml"

func TestFitPrintsThePromisedJSON(t *testing.T) {
	for _, keys := range []string{"model.params.Q --fit observations.variance", "model.params.Q observations.variance", "model.params.Q,observations.variance"} {
		got := invoke(t, "fit "+nileFile+" --set model.params.Q=1 --json --fit "+keys)
		var printed struct {
			LogLikelihood float64 `json:"log_likelihood"`
			Parameters    map[string]struct{ Value, Low, High float64 }
		}
		if got.status != exitOK || json.Unmarshal([]byte(got.out), &printed) != nil {
			t.Fatalf("%s: %+v", keys, got)
		}
		q := printed.Parameters["model.params.Q"]
		if math.Abs(printed.LogLikelihood+641.585578) > 1e-6 || math.Abs(q.Value-1468.5) > 0.005 || q.Low >= q.Value || q.High <= q.Value || len(printed.Parameters) != 2 {
			t.Errorf("%s: %+v", keys, printed)
		}
	}
}

func TestFitsFlagsApplyIt(t *testing.T) {
	const start = nileFile + " --set observations.variance=1 --set model.params.Q=1"
	before, after := invoke(t, "fit "+start).out, invoke(t, "fit "+start+" --fit Q observations.variance").out
	if !strings.Contains(before, "The model does not fit") || !strings.Contains(before, "model.params.Q") {
		t.Errorf("without --fit:\n%s", before)
	}
	if !strings.Contains(after, "The model fits") || !strings.Contains(after, "Profile of Q") {
		t.Errorf("with --fit:\n%s", after)
	}
	_, flags, _ := strings.Cut(after, "To use the fit:")
	if got := invokeRun(t, "run "+start+flags).Filters[0]["log_likelihood"].(float64); math.Abs(got+641.5856) > 1e-4 {
		t.Errorf("%s gives %v", flags, got)
	}
	if got := invoke(t, "fit "+nileFile+" --fit model.params.q"); got.status != exitBadInput || !strings.Contains(got.err, `nearest: "model.params.Q"`) {
		t.Errorf("a wrong key gave %+v", got)
	}
}
