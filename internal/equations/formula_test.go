package equations

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
)

var shipNames = Names{
	Layout: models.Layout{Size: 3, Names: []string{"x", "y", "v"}},
	Params: map[string]float64{"a": 2},
	Let:    map[string]string{"speed": "abs(v)", "fast": "a*speed", "root": "sqrt(a*(y + 1))", "loop": "1 + loop"},
	Inputs: []string{"gain", "err"},
}

func parsed(t *testing.T, names Names, text string) (*Scope, *Formula) {
	t.Helper()
	scope, err := NewScope(names)
	if err != nil {
		t.Fatal(err)
	}
	formula, err := scope.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return scope, formula
}

func TestFormulasSayWhatTheyRead(t *testing.T) {
	for _, c := range []struct {
		text          string
		reads, inputs []int
		timed, affine bool
		value         float64
	}{
		{"hypot(x, y)", []int{0, 1}, nil, false, false, 5},
		{"fast + err^2", []int{2}, []int{1}, false, false, 2.25},
		{"gain(t)*x(t) - t", []int{0}, []int{0}, true, true, 28},
		{"a*pi", nil, nil, false, true, 2 * math.Pi},
	} {
		scope, f := parsed(t, shipNames, c.text)
		if !slices.Equal(f.Reads, c.reads) || !slices.Equal(f.Inputs, c.inputs) || f.Timed != c.timed || f.Affine != c.affine {
			t.Errorf("%s: %+v", c.text, f)
		}
		evaluator, dst, x, inputs := scope.Compile(f).Evaluator(), linalg.New(1, 1), linalg.AsColumn([]float64{3, -4, -1}), []float64{10, 0.5}
		if n := testing.AllocsPerRun(2, func() { evaluator.Evaluate(dst, x, 2, inputs) }); n > 0 || dst.At(0, 0) != c.value {
			t.Errorf("%s = %v with %v allocations, want %v", c.text, dst.At(0, 0), n, c.value)
		}
	}
}

func TestCoefficientsAreExactBesideALargeOffset(t *testing.T) {
	scope, f := parsed(t, shipNames, "1e20 + gain*(x - v/a) + t*x")
	got := linalg.New(3, 1)
	scope.Compile(scope.Coefficients(f)...).Evaluator().Evaluate(got, linalg.Matrix{Cols: 1}, 3, []float64{10, 0})
	if want := []float64{1e20, 13, -5}; !slices.Equal(got.Data, want) {
		t.Errorf("got %v, want %v", got.Data, want)
	}
}

func TestSitesHaveNames(t *testing.T) {
	ring := models.Layout{Geometry: models.Ring, Size: 1e6, Symbol: "x"}
	if _, f := parsed(t, Names{Layout: ring}, "x_7*x[999999] + x₂"); !slices.Equal(f.Reads, []int{2, 7, 999999}) {
		t.Errorf("reads %v", f.Reads)
	}
	scope, f := parsed(t, Names{Layout: ring, Neighbours: true}, "x[+1] - 2*x[0] + log(x[−1])*x")
	if !slices.Equal(scope.Offsets(), []int{0, 1, -1}) {
		t.Errorf("offsets %v", scope.Offsets())
	}
	if got := f.ExplainNear(scope.Offsets(), []float64{1, 2, -3}, 0, nil); !strings.HasSuffix(got.Message, "where x[-1] = -3") {
		t.Error(got.Message)
	}
}

func TestAnUndefinedValueIsTracedToItsPart(t *testing.T) {
	for text, want := range map[string]string{
		"x + 2*root":        "sqrt(a*(y + 1)) takes the root of a negative number, -6, where y = -4",
		"log(x + y)":        "log(x + y) takes the logarithm of -1, which is not positive, where x = 3, y = -4",
		"1 + v/(err - 0.5)": "v/(err - 0.5) divides by zero, where v = -1, err = 0.5",
		"y^1.5":             "y^1.5 takes a fractional power of a negative number, -4, where y = -4",
		"exp(1000*x)":       "exp(1000*x) is too large to hold, where x = 3",
	} {
		_, f := parsed(t, shipNames, text)
		got := f.Explain([]float64{3, -4, -1}, 0, []float64{10, 0.5})
		if got == nil || got.Message != want || got.Overflow != strings.Contains(want, "too large") {
			t.Errorf("%s: got %+v, want %s", text, got, want)
		}
	}
}

func TestANamedFormulaCannotUseItself(t *testing.T) {
	scope, _ := parsed(t, shipNames, "x")
	if _, err := scope.Parse("2*loop"); err == nil || !strings.Contains(err.Error(), "loop is defined in terms of itself") {
		t.Errorf("got %v", err)
	}
}
