package equations

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

// withDrift defines a system of x, y and x₁ in which x has the given drift.
func withDrift(formula string) Definition {
	return Definition{
		Variables: []string{"x", "y", "x₁"},
		Params:    map[string]float64{"a": 2, "sigma": 10, "μ": 0.5, "zero": 0, "in": 7},
		Drift:     map[string]string{"x": formula, "y": "0", "x_1": "0"},
	}
}

func compile(t testing.TB, definition Definition) *System {
	t.Helper()
	system, err := Compile(definition)
	if err != nil {
		t.Fatal(err)
	}
	return system
}

func normals(rows, cols int) linalg.Matrix {
	x := linalg.New(rows, cols)
	random.New(1, "states").Normals(x.Data)
	return x
}

func TestFormulasReadAsOnPaper(t *testing.T) {
	const x, y, x1, now = 3.0, -2.0, 5.0, 0.25
	for formula, want := range map[string]float64{
		"x^2": 9, "-x^2": -9, "(-x)^2": 9, "x**3": 27, "2^x^2": 512, "x^-2": 1.0 / 9, "2^-x*4": 0.5, "x^0": 1,
		"x²": 9, "−x³": -27, "x⁻¹": 1.0 / 3, "x^0.5": math.Sqrt(3), "x^1.5": math.Pow(3, 1.5), "y^a": 4,
		"x - y - 1": 4, "x/y/2": -0.75, "1/2*x": 1.5, "x*-y": 6, "+x": 3, "x--y": 1,
		"σ·(y − x)": -50, "mu×x": 1.5, "µ ⋅ x": 1.5, "x÷a": 1.5, "x1 + x_1 + x₁": 15, "in*x": 21,
		"[x + y]*(x - y)": 5, "x +\n\ty": 1, ".5e1 + 1. + 2E−1": 6.2, "100000000000000000000*x": 3e20, "010": 10,
		"sin(t)*x": 3 * math.Sin(now), "cos(2*π*t) + pi": math.Pi, "e^x": math.Exp(3), "√(x + 1)": 2, "ln(x)": math.Log(3),
		"min(x, y)": -2, "max(0, y)": 0, "abs(y)": 2, "sign(y)": -1, "step(y) + 2*step(x - 3)": 2, "mod(y, 3)": 1,
		"tanh(x)": math.Tanh(3), "exp(-t)*exp(y)": math.Exp(-2.25), "atan2(y, x)": math.Atan2(y, x), "t": now,
	} {
		dst := linalg.New(3, 1)
		compile(t, withDrift(formula)).New().Drift(dst, linalg.AsColumn([]float64{x, y, x1}), now)
		if got := dst.At(0, 0); !(math.Abs(got-want) <= 1e-14*math.Abs(want)) {
			t.Errorf("%s = %v, want %v", formula, got, want)
		}
	}
}

func checkRefusal(t *testing.T, definition Definition, path, message string) {
	t.Helper()
	_, err := Compile(definition)
	var refusal *param.Error
	if !errors.As(err, &refusal) || refusal.Path != path || !strings.Contains(refusal.Message, message) {
		t.Errorf("got %v, want %s: …%s…", err, path, message)
	}
}

func TestFaultsInFormulasAreLocated(t *testing.T) {
	for formula, want := range map[string]string{
		"2x":            "line 1, column 2: an operator is missing; for a product write 2*x",
		"(x)(y)":        "column 4: an operator is missing",
		"x²y":           "column 3: an operator is missing",
		"0x10":          "column 2: an operator is missing",
		"a(x + 1)":      "column 1: a is not a function; for a product write a*(…)",
		"1 + xy":        `column 5: unknown name "xy"; for a product write x*y`,
		"σ·x +\n sigm":  `line 2, column 2: unknown name "sigm" (nearest: "sigma")`,
		"sine(x)":       `unknown function "sine" (nearest: "sin")`,
		"sin x":         "column 1: sin needs its argument in brackets",
		"1 + sin":       "column 5: sin needs its argument in brackets",
		"sin(x, y)":     "sin takes one argument, not 2",
		"min(x)":        "min takes two arguments, not 1",
		"2(x)":          "column 2: an operator is missing",
		"x * (y + 1":    "column 5: this bracket is never closed",
		"(x]":           "column 3: this bracket has no opening one",
		"x +":           `column 3: a number or a name must follow "+"`,
		"x + * y":       `column 5: a number or a name is missing before "*"`,
		"()":            `column 2: a number or a name is missing before ")"`,
		"0,5*x":         "column 2: a comma belongs between",
		"1.2.3":         `column 1: "1.2.3" is not a finite number`,
		"1e999":         "is not a finite number",
		"x/0":           `column 2: "/" has no finite result here`,
		"x + log(zero)": `column 5: "log" has no finite result with these values`,
		"dx = y":        "column 4: '=' is not allowed; write only the right-hand side",
		"|x|":           "write abs(x)",
		"x > 0 ? 1 : 0": "column 3: '>' is not allowed",
		`"text"`:        "column 1: '\"' is not allowed",
		"x.y":           "column 2: '.' is not allowed",
		"len(x)":        `unknown function "len"`,
		"true":          `unknown name "true"`,
		" ":             "x needs a drift",
		strings.Repeat("(", 33) + "x" + strings.Repeat(")", 33): "column 33: brackets are nested deeper than the limit of 32",
		strings.Repeat("x+", 1000) + "x":                        "longer than the limit of 2000 characters",
	} {
		checkRefusal(t, withDrift(formula), "drift.x", want)
	}
}

func TestFaultsInDefinitionsAreNamed(t *testing.T) {
	for _, c := range []struct {
		change        func(*Definition)
		path, message string
	}{
		{func(d *Definition) { d.Variables = nil }, "variables", "at least one"},
		{func(d *Definition) { d.Variables = make([]string, MaxVariables+1) }, "variables", "limit of 100"},
		{func(d *Definition) { d.Variables[1] = "x" }, "variables", "used twice"},
		{func(d *Definition) { d.Variables[1] = "t" }, "variables", "is the time"},
		{func(d *Definition) { d.Variables[1] = "<b>" }, "variables", "cannot be a name"},
		{func(d *Definition) { d.Variables[1] = strings.Repeat("y", 41) }, "variables", "limit of 40"},
		{func(d *Definition) { d.Params["σ"] = 1 }, "params.σ", "spellings of the same name"},
		{func(d *Definition) { d.Params["exp"] = 1 }, "params.exp", "is a function"},
		{func(d *Definition) { d.Params["a"] = math.NaN() }, "params.a", "not a finite number"},
		{func(d *Definition) { delete(d.Drift, "y") }, "drift.y", "needs a drift"},
		{func(d *Definition) { d.Drift["a"] = "1" }, "drift.a", "unknown variable"},
		{func(d *Definition) { d.Drift["x1"] = "1" }, "drift.x_1", "has its drift already"},
		{func(d *Definition) { d.Noise = map[string]string{"y": "b"} }, "noise.y", "unknown name"},
		{func(d *Definition) { d.Unknown = []Unknown{{Name: "x"}} }, "unknown.x", "used twice"},
		{func(d *Definition) { d.Unknown = []Unknown{{"a", -1}} }, "unknown.a.noise", "from 0 up"},
	} {
		definition := withDrift("y")
		c.change(&definition)
		checkRefusal(t, definition, c.path, c.message)
	}
}

func TestDegreeAndAutonomyFollowTheForm(t *testing.T) {
	for degree, formulas := range map[models.Degree][]string{
		models.Affine:    {"0", "a*(x - y)/sigma + exp(a)", "sin(t)*x + t^2", "x^1", "-(-x)"},
		models.Quadratic: {"x*y", "(x + 1)^2 - y", "x²/a", "pow(x, 2)", "zero*x*y"},
		models.General:   {"x*y*x", "x^3", "sin(x)", "1/x", "x^a", "2^x", "zero*x^3", "(x*y)^2", "abs(x)", "max(0, x)"},
	} {
		for _, formula := range formulas {
			shape := compile(t, withDrift(formula)).Shape()
			if shape.Degree != degree || shape.Autonomous == strings.Contains(formula, "(t)") {
				t.Errorf("%s: degree %d, autonomous %v", formula, shape.Degree, shape.Autonomous)
			}
		}
	}
}

func TestNoiseIsAdditiveWhenConstant(t *testing.T) {
	for _, c := range []struct {
		x, y     string
		additive bool
		want     []float64 // each variable's amplitude at x = 3, t = 2
		rank     int
	}{
		{"", "", true, []float64{0, 0, 0}, 0},
		{"zero", "sqrt(8*a)", true, []float64{0, 4, 0}, 1},
		{"a*x", "μ", false, []float64{6, 0.5, 0}, 2},
		{"0", "t", false, []float64{0, 2, 0}, 1},
	} {
		definition := withDrift("0")
		definition.Noise = map[string]string{"x": c.x, "y": c.y}
		model := compile(t, definition).New()
		if shape := model.Shape(); shape.Additive != c.additive || shape.NoiseRank != c.rank {
			t.Fatalf("%v: shape %+v", c, shape)
		}
		amplitudes, got := linalg.New(c.rank, 1), linalg.New(3, 1)
		model.NoiseAmplitudes(amplitudes, linalg.AsColumn([]float64{3, 1, 1}), 2)
		linalg.MulTN(got, 1, model.NoiseModes(), amplitudes, 0)
		if !slices.Equal(got.Data, c.want) || c.additive && c.rank > 0 && amplitudes.At(0, 0) != 1 {
			t.Errorf("%v: amplitudes %v, in all %v", c, amplitudes.Data, got.Data)
		}
	}
}

func TestUnknownParametersJoinTheState(t *testing.T) {
	definition := withDrift("a*x + b")
	definition.Unknown = []Unknown{{"b", 0}, {"a", 0.1}}
	model := compile(t, definition).New()
	shape := model.Shape()
	if !slices.Equal(shape.Names, []string{"x", "y", "x₁", "b", "a"}) || shape.Estimated != 2 || shape.Degree != models.Quadratic {
		t.Fatalf("shape %+v", shape)
	}
	dst := normals(5, 1)
	model.Drift(dst, linalg.AsColumn([]float64{3, 0, 0, 1, 5}), 0)
	if !slices.Equal(dst.Data, []float64{16, 0, 0, 0, 0}) {
		t.Errorf("drift %v", dst.Data)
	}
	if modes := model.NoiseModes(); modes.Rows != 1 || !slices.Equal(modes.Row(0), []float64{0, 0, 0, 0, 0.1}) {
		t.Errorf("modes %v", modes)
	}
}

func lorenzPair(t testing.TB) (typed, builtIn models.SDE) {
	description, err := models.Lookup("lorenz63")
	if err != nil {
		t.Fatal(err)
	}
	values, err := param.Resolve(description.Params, nil)
	if err != nil {
		t.Fatal(err)
	}
	return compile(t, Definition{
		Variables: []string{"x", "y", "z"},
		Params:    map[string]float64{"sigma": values.Float("sigma"), "rho": values.Float("rho"), "beta": values.Float("beta")},
		Drift:     map[string]string{"x": "sigma*(y - x)", "y": "x*(rho - z) - y", "z": "x*y - beta*z"},
	}).New(), description.New(values)
}

func TestTypedLorenzMatchesTheBuiltInOne(t *testing.T) {
	typed, builtIn := lorenzPair(t)
	const members = 2*blockSize + 37
	x := normals(3, members+9).ColRange(4, members+4)
	whole, want := linalg.New(3, members+2), linalg.New(3, members)
	got := whole.ColRange(1, members+1)
	typed.Drift(got, x, 0)
	builtIn.Drift(want, x, 0)
	for i := range 3 {
		for j := range members {
			if !(math.Abs(got.At(i, j)-want.At(i, j)) <= 5e-14) {
				t.Fatalf("[%d,%d] = %v, want %v", i, j, got.At(i, j), want.At(i, j))
			}
		}
		if whole.At(i, 0) != 0 || whole.At(i, members+1) != 0 {
			t.Error("wrote outside the view")
		}
	}
	if typed.Shape().Degree != builtIn.Shape().Degree {
		t.Error("the degrees differ")
	}
	if n := testing.AllocsPerRun(5, func() { typed.Drift(got, x, 0) }); n != 0 {
		t.Errorf("%v allocations a call", n)
	}
}

func TestLongFormulasNeedLittleScratch(t *testing.T) {
	var terms []string
	for i := range 100 {
		terms = append(terms, fmt.Sprintf("sin(x + %d)*y", i))
	}
	if rows := compile(t, withDrift(strings.Join(terms, "+"))).drift.scratch; rows > 4 {
		t.Errorf("%d scratch rows", rows)
	}
}

// BenchmarkLorenz63 reports the typed drift's time as a multiple of the built-in one's.
func BenchmarkLorenz63(b *testing.B) {
	typed, builtIn := lorenzPair(b)
	for _, members := range []int{1, 10, 100, 1000, 100_000} {
		b.Run(fmt.Sprint("members=", members), func(b *testing.B) {
			x, dst := normals(3, members), linalg.New(3, members)
			// The best of many short turns is robust against a busy machine.
			best := [2]float64{math.Inf(1), math.Inf(1)}
			for b.Loop() {
				for i, model := range []models.SDE{typed, builtIn} {
					start := b.Elapsed()
					for range 1 + 20_000/members {
						model.Drift(dst, x, 0)
					}
					best[i] = min(best[i], float64(b.Elapsed()-start))
				}
			}
			b.ReportMetric(best[0]/best[1], "×built-in")
			b.ReportMetric(best[0]/float64(members*(1+20_000/members)), "ns/member")
		})
	}
}
