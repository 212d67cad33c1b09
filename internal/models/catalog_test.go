package models

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

var variants = []struct {
	model  string
	params settings
}{
	{"lorenz63", nil},
	{"lorenz63", settings{"noise_rho": 0}},
	{"lorenz63", settings{"noise_rho": 0, "noise_beta": 0}},
	{"lorenz96", nil},
	{"lorenz96", settings{"size": 4}},
	{"lorenz96", settings{"size": 37, "noise": 0}},
	{"advection", nil},
	{"advection", settings{"size": 3, "velocity": -1, "noise": 0}},
	{"qg", settings{"side": 16}},
	{"qg", settings{"noise": 0}},
	{"kuramoto-sivashinsky", nil},
	{"kuramoto-sivashinsky", settings{"points": 32, "length": 22, "noise": 0.1}},
}

func forEachVariant(t *testing.T, test func(*testing.T, SDE)) {
	for _, v := range variants {
		t.Run(fmt.Sprint(v.model, v.params), func(t *testing.T) { test(t, build(t, v.model, v.params)) })
	}
}

func TestLookupSuggestsTheNearestName(t *testing.T) {
	if _, err := Lookup("advektion"); err == nil || !strings.Contains(err.Error(), "advection") {
		t.Errorf("error is %v", err)
	}
}

func TestSettingsAreDescribedAndSlidersStayInRange(t *testing.T) {
	for _, description := range All {
		for _, spec := range description.Params {
			if spec.Label == "" || !strings.HasSuffix(spec.Help, ".") {
				t.Errorf("%s.%s lacks a label or a sentence of help", description.Name, spec.Name)
			}
			if spec.Kind == param.Choice {
				continue
			}
			value, _ := param.Number(spec.Default)
			if order := []float64{spec.Min, spec.Slider[0], value, spec.Slider[1], spec.Max}; !slices.IsSorted(order) {
				t.Errorf("%s.%s: limits, slider and default are out of order: %v", description.Name, spec.Name, order)
			}
		}
	}
}

func TestShapeAllocatesNothingAtTheLargestSize(t *testing.T) {
	for _, description := range All {
		given := settings{}
		_, sized := param.Find(description.Params, "size")
		if sized {
			given["size"] = 2e9
		}
		values, err := param.Resolve(description.Params, given)
		if err != nil {
			t.Fatal(err)
		}
		var shape Shape
		if n := testing.AllocsPerRun(3, func() { shape, err = description.Shape(values) }); n > 0 || err != nil {
			t.Errorf("%s: %v allocations, error %v", description.Name, n, err)
		}
		if sized && shape.Size != 2e9 {
			t.Errorf("%s has size %d", description.Name, shape.Size)
		}
		if built := build(t, description.Name, nil).Shape(); !sized && !reflect.DeepEqual(shape, built) {
			t.Errorf("%s announces %+v but builds %+v", description.Name, shape, built)
		}
	}
}

// Along any line, a polynomial's differences vanish from one order above its degree.
func TestDriftHasTheDeclaredDegree(t *testing.T) {
	forEachVariant(t, func(t *testing.T, model SDE) {
		ends := randomStates(model, 2)
		difference := func(weights ...float64) float64 {
			x, sum := column(ends, 0), make([]float64, ends.Rows)
			for _, weight := range weights {
				linalg.Axpy(sum, weight, driftOf(model, x))
				linalg.Axpy(x, 1, column(ends, 1))
			}
			return norm(sum)
		}
		first, second, third := difference(-1, 1), difference(1, -2, 1), difference(-1, 3, -3, 1)
		measured := General
		if second < 1e-12*first {
			measured = Affine
		} else if third < 1e-12*first {
			measured = Quadratic
		}
		if declared := model.Shape().Degree; measured != declared {
			t.Errorf("declared degree %d, but the differences are %g, %g, %g", declared, first, second, third)
		}
	})
}

func TestNoiseIsAsDeclared(t *testing.T) {
	forEachVariant(t, func(t *testing.T, model SDE) {
		shape, modes := model.Shape(), model.NoiseModes()
		if modes.Rows != shape.NoiseRank || modes.Cols != shape.Size {
			t.Fatalf("modes are %d×%d, want %d×%d", modes.Rows, modes.Cols, shape.NoiseRank, shape.Size)
		}
		amplitudes := linalg.New(shape.NoiseRank, 5)
		model.NoiseAmplitudes(amplitudes, randomStates(model, 5), 0)
		if varies := slices.ContainsFunc(amplitudes.Data, func(c float64) bool { return c != 1 }); varies == shape.Additive {
			t.Errorf("additive is %v, with amplitudes %v", shape.Additive, amplitudes.Data)
		}
	})
}

// Widths on both sides of the vector length, inside a wider array whose margins must survive.
func TestAMembersDriftDoesNotDependOnItsCompany(t *testing.T) {
	forEachVariant(t, func(t *testing.T, model SDE) {
		x := randomStates(model, 21)
		for _, span := range [][2]int{{0, 21}, {1, 2}, {2, 5}, {3, 7}, {1, 18}} {
			dst := linalg.New(x.Rows, x.Cols)
			linalg.Fill(dst.Data, math.Pi)
			model.Drift(dst.ColRange(span[0], span[1]), x.ColRange(span[0], span[1]), 0)
			for j := range x.Cols {
				want := slices.Repeat([]float64{math.Pi}, x.Rows)
				if j >= span[0] && j < span[1] {
					want = driftOf(model, column(x, j))
				}
				expectAllNear(t, fmt.Sprint("member ", j, " of ", span), column(dst, j), want, 0)
			}
		}
	})
}

func TestAStepAllocatesNothing(t *testing.T) {
	forEachVariant(t, func(t *testing.T, model SDE) {
		for _, name := range Integrators {
			if Integrator(name).Check(model.Shape()) != nil {
				continue
			}
			stepper, x, rng := NewStepper(model, Integrator(name)), randomStates(model, 13), random.New(1, "noise")
			if n := testing.AllocsPerRun(3, func() { stepper.Advance(t.Context(), x, 0, 1e-4, rng) }); n > 0 {
				t.Errorf("%s allocates %v times a step", name, n)
			}
		}
	})
}
