package equations

import (
	"encoding/json"
	"maps"
	"strings"
	"testing"
)

func mustList(t *testing.T, text string) *Listing {
	t.Helper()
	listing, fault := ReadListing(text)
	if fault != nil {
		t.Fatalf("%q: %v", text, fault)
	}
	return listing
}

// Each text must give the keys of its JSON, which is written with single quotes.
func TestEveryWayOfWritingAModel(t *testing.T) {
	const logistic = `{'drift':{},'next':{'x':'r*x*(1 - x)'}}`
	for text, want := range map[string]string{
		"dx = -x dt + dW":                  `{'drift':{'x':'-x'},'noise':{'x':'1'}}`,
		"dx = -x dt - 0.5 dW":              `{'drift':{'x':'-x'},'noise':{'x':'-0.5'}}`,
		"dx = 0.5dW":                       `{'drift':{'x':'0'},'noise':{'x':'0.5'}}`,
		"dX(t) = X*dB_t + dt - X(t) dt":    `{'drift':{'X':'1 - X(t)'},'noise':{'X':'X'}}`,
		"ẋ = -x; θ̇ = x":                   `{'drift':{'x':'-x','θ':'x'}}`,
		"dx = dt-dW":                       `{'drift':{'x':'1'},'noise':{'x':'-1'}}`,
		"dx = dW1; dy = 2 dW2":             `{'noise':{'x':'1','y':'2'},'shared_noise':null}`,
		"dx = dW1\ndy = -dW_1 + 3 dW2":     `{'noise':{'y':'3'},'shared_noise':{'W1':{'x':'1','y':'-1'}}}`,
		"dx = dW1 + 2 dW2":                 `{'noise':{'x':'1'},'shared_noise':{'W2':{'x':'2'}}}`,
		"x' = 0\nnoise x from wind = 2":    `{'noise':{},'shared_noise':{'wind':{'x':'2'}}}`,
		"dx[1]/dt = x[2]\nd/dt x[2] = -x1": `{'variables':['x1','x2'],'linear':true}`,

		"x[n+1] = r*x[n]*(1 - x[n])\nr = 3":                                   logistic,
		"x(t+1) = r*x(t)*(1 - x(t))\nr = 3":                                   logistic,
		"x_{k+1} = r*x_k*(1 - x_{k})\nr = 3":                                  logistic,
		"x_t = r*x_{t-1}*(1 - x_{t-1})\nr = 3":                                logistic,
		"next x = r*x*(1 - x), r = 3":                                         logistic,
		"x ← r*x*(1 - x); r = 3;":                                             logistic,
		"x[n+1] = x + drag*s_n\ndrag = -x[n]*dt\ndt = 0.1\ns_n = 1\nx[0] = 2": `{'let':{'drag':'-x*dt'},'params':{'dt':0.1,'s_n':1},'start':{'x':{'mean':2}}}`,

		"S' = -b*S/N\nN = S + 1\nb = 2*a\na = 8/4":     `{'let':{'N':'S + 1','b':'2*a'},'params':{'a':2}}`,
		"x' = b + u(t)\ne = 3\nb = 2*e\nu(t) = sin(t)": `{'let':{'b':'2*e','u':'sin(t)'},'linear':true}`,
		"x' = u + v*w\ninput u, v\ninput w = Q, m³/s":  `{'inputs':['u','v','w = Q, m³/s']}`,
		"x' = input\ninput = 2":                        `{'params':{'input':2}}`,

		"x' = 0\ny' = 0\nx, y >= 0\nK > y\nK = 2":                    `{'bounds':{'x':[0,null],'y':[0,'K']},'warnings':null}`,
		"x' = k\nk = 1\n1 ≥ x ≥ -1\nk in [0, inf]":                   `{'bounds':{'k':[0,null],'x':[-1,1]}}`,
		"S' = N\nI' = 0\nS(0) = N - I(0)\nI(0) = I0\nN = 50\nI0 = 2": `{'start':{'I':{'mean':2},'S':{'mean':48}},'start_only':['I0'],'warnings':null}`,
	} {
		var got, wanted map[string]json.RawMessage
		encoded, _ := json.Marshal(mustList(t, text))
		_ = json.Unmarshal(encoded, &got)
		if err := json.Unmarshal([]byte(strings.ReplaceAll(want, "'", `"`)), &wanted); err != nil {
			t.Fatal(err)
		}
		for key, value := range wanted {
			if string(got[key]) != strings.TrimPrefix(string(value), "null") {
				t.Errorf("%q gives %s %s, want %s", text, key, got[key], value)
			}
		}
	}
}

func TestAStartWithoutASpreadGetsOneOfItsSize(t *testing.T) {
	const equations = "S' = 0\nI' = 0\nR' = 0\n"
	for starts, want := range map[string]map[string]float64{
		"S(0) = 0.99\nI(0) = 0.01":             {"S": 0.099, "I": 0.001, "R": 0.001},
		"S(0) = -7e6\nI(0) = 20 ± 0\nR(0) = 0": {"S": 7e5, "R": 2},
		"":                                     {"S": 1, "I": 1, "R": 1},
	} {
		if got := mustList(t, equations+starts).ChosenSD; !maps.Equal(got, want) {
			t.Errorf("%q gets %v, want %v", starts, got, want)
		}
	}
}

func TestWarningsGiveTheLikelyIntent(t *testing.T) {
	for line, want := range map[string]string{
		"x0 = 5":                     "write x(0) = 5",
		"x_0 = 5":                    "write x(0) = 5",
		"noise = 0.3":                "noise x = 0.3",
		"σ_x = 0.3":                  "noise x = σ_x",
		"dt = 0.1":                   "The time step is set",
		"spare = 2*x":                "No equation uses spare.",
		"input u":                    "No equation uses u.",
		"dy = dW; dz = dW":           "One process, W, drives y and z",
		"dy = dt + 1 + 0.5 dW":       "read as (1 + 0.5) dW",
		"dy = (1 - y) dt + 1e-3 dW":  "",
		"dy = 2*-y dt + exp(-y) dW1": "",
	} {
		warnings := mustList(t, "dx/dt = -x\n"+line).Warnings
		if want == "" && warnings == nil {
			continue
		}
		if len(warnings) != 1 || want == "" || warnings[0].Line != 2 || !strings.Contains(warnings[0].Message, want) {
			t.Errorf("%q gives %+v, want %q", line, warnings, want)
		}
	}
}
