package models

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/linalg"
)

func spectrum(t *testing.T, name string, given settings, options LyapunovOptions) []float64 {
	t.Helper()
	model := build(t, name, given)
	exponents, err := Lyapunov(t.Context(), NewStepper(model, RK4), randomStates(model, 1).Data, options)
	if err != nil {
		t.Fatal(err)
	}
	return exponents
}

func TestLorenz63HasItsPublishedSpectrum(t *testing.T) {
	exponents := spectrum(t, "lorenz63", nil, LyapunovOptions{Dt: 0.01, SpinUp: 50, Horizon: 1000})
	expectAllNear(t, "exponents", exponents, []float64{0.906, 0, -14.57}, 0.03)
	expectNear(t, "their sum, the flow's divergence", linalg.Sum(exponents), -(10 + 1 + 8.0/3), 1e-3)
	dimension, _ := KaplanYorke(exponents)
	expectNear(t, "dimension", dimension, 2.06, 0.005)
}

func TestLorenz96HasItsPublishedSpectrum(t *testing.T) {
	if testing.Short() {
		t.Skip("long run")
	}
	exponents := spectrum(t, "lorenz96", settings{"forcing": 8}, LyapunovOptions{Dt: 0.025, SpinUp: 50, Horizon: 1500})
	expectNear(t, "the first exponent", exponents[0], 1.68, 0.06)
	expectNear(t, "the 14th, along the flow", exponents[13], 0, 0.015)
	if exponents[12] < 0.015 || exponents[14] > -0.015 {
		t.Errorf("want 13 growing directions, but exponents 13 to 15 are %v", exponents[12:15])
	}
	expectNear(t, "their sum, the flow's divergence", linalg.Sum(exponents), -40, 0.01)
	dimension, _ := KaplanYorke(exponents)
	expectNear(t, "dimension", dimension, 27.1, 0.3)
}

// Without a current, the cosines are the eigenvectors of the difference scheme.
func TestALinearModelsExponentsAreItsLeadingEigenvalues(t *testing.T) {
	got := spectrum(t, "advection", settings{"size": 5, "velocity": 0, "diffusion": 1}, LyapunovOptions{Dt: 0.05, SpinUp: 60, Horizon: 5, Count: 3})
	if len(got) != 3 {
		t.Fatalf("%d exponents, want 3", len(got))
	}
	for i := range got {
		expectNear(t, "exponent", got[i], 0.02-2+2*math.Cos(float64(i)*math.Pi/5), 1e-5)
	}
}

func TestLyapunovSaysWhyItStops(t *testing.T) {
	stepper, start := NewStepper(build(t, "lorenz63", nil), Euler), []float64{1, 2, 3}
	for want, options := range map[string]LyapunovOptions{
		"positive": {Horizon: 1},
		"spin-up":  {Dt: 0.01, SpinUp: -1, Horizon: 1},
		"horizon":  {Dt: 0.01, Horizon: math.NaN()},
		"negative": {Dt: 0.01, Horizon: 1, Count: -1},
		"blew up":  {Dt: 0.5, Horizon: 100},
	} {
		if _, err := Lyapunov(t.Context(), stepper, start, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error is %v, want one with %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	_, err := Lyapunov(ctx, stepper, start, LyapunovOptions{Dt: 0.001, Horizon: 1e6, Progress: func(float64) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("error after cancelling is %v", err)
	}
}

func TestKaplanYorke(t *testing.T) {
	for _, c := range []struct {
		exponents []float64
		want      float64
		reached   bool
	}{{[]float64{1, 0, -4}, 2.25, true}, {[]float64{0, -1}, 1, true}, {[]float64{-1, -2}, 0, true}, {[]float64{2, -1}, 2, false}} {
		if got, reached := KaplanYorke(c.exponents); got != c.want || reached != c.reached {
			t.Errorf("%v gives %v, %v; want %v, %v", c.exponents, got, reached, c.want, c.reached)
		}
	}
}
