package byhand

import (
	"encoding/json"
	"math"
	"strconv"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/param"
)

const (
	// mostMembers keeps a request to about a millisecond, and lets a filter draw its sample in one block.
	mostMembers = 100
	farthest    = 1e6
)

var settings = []param.Spec{
	{Name: "observed", Kind: param.Float, Min: -farthest, Max: farthest},
	{Name: "error", Kind: param.Float, Min: 1e-3, Max: farthest, Default: 1.0},
	{Name: "bounded", Kind: param.Bool, Default: false},
	{Name: "seed", Kind: param.Int, Max: math.MaxInt32, Default: 1},
}

// Arrangement is a forecast ensemble of one or two variables, and an observation of the first.
type Arrangement struct {
	members  linalg.Matrix // d×M
	observed float64
	error    float64 // the observation's standard deviation
	bounded  bool    // no variable can be negative
	seed     int
}

// Parse reads an arrangement as docs/by-hand.md gives it. Its errors are *param.Error.
func Parse(text []byte) (Arrangement, error) {
	var given map[string]any
	if json.Unmarshal(text, &given) != nil {
		return Arrangement{}, param.Errorf("", `send a JSON object such as {"x": [1, 2, 4], "observed": 3}`)
	}
	x, y := given["x"], given["y"]
	delete(given, "x")
	delete(given, "y")
	for name := range given {
		if _, known := param.Find(settings, name); !known {
			return Arrangement{}, param.Unknown("key", name, append([]string{"x", "y"}, param.Names(settings)...))
		}
	}
	values, err := param.Resolve(settings, given)
	if err != nil {
		return Arrangement{}, err
	}
	a := Arrangement{observed: values.Float("observed"), error: values.Float("error"), bounded: values.Bool("bounded"), seed: values.Int("seed")}
	a.members, err = readMembers(x, y, a.bounded)
	return a, err
}

func readMembers(x, y any, bounded bool) (linalg.Matrix, error) {
	variables := []any{x}
	if y != nil {
		variables = append(variables, y)
	}
	first, _ := x.([]any)
	if len(first) < 2 || len(first) > mostMembers {
		return linalg.Matrix{}, param.Errorf("x", "must be a list of 2 to %d numbers, one for each member", mostMembers)
	}
	members := linalg.New(len(variables), len(first))
	for i, variable := range variables {
		if err := readVariable(members.Row(i), variable, bounded); err != nil {
			return linalg.Matrix{}, param.Under("xy"[i:i+1], err)
		}
	}
	return members, nil
}

func readVariable(dst []float64, raw any, bounded bool) error {
	list, _ := raw.([]any)
	if len(list) != len(dst) {
		return param.Errorf("", "must be a list of %d numbers, as x is", len(dst))
	}
	for j, item := range list {
		value, err := param.Spec{Kind: param.Float, Min: -farthest, Max: farthest}.Check(item)
		if err != nil {
			return param.Under(strconv.Itoa(j), err)
		}
		dst[j] = value.(float64)
		if bounded && dst[j] < 0 {
			return param.Errorf(strconv.Itoa(j), "%g lies below the bound of 0; move it, or turn bounded off", dst[j])
		}
	}
	return nil
}
