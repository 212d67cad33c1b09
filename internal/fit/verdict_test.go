package fit

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func TestVerdictNamesEachFault(t *testing.T) {
	before := 0.0
	for finding, reading := range map[string]func(t, normal float64) float64{
		"":                       func(_, normal float64) float64 { return 2 * normal },
		"above their forecasts":  func(_, normal float64) float64 { return 0.7 + 1.9*normal },
		"variance is too small":  func(_, normal float64) float64 { return 3 * normal },
		"variance is too large":  func(_, normal float64) float64 { return normal },
		"follow a pattern":       func(t, normal float64) float64 { return 2*math.Sin(t/2) + 1.4*normal },
		"at lag 1.":              func(_, normal float64) float64 { before = 0.4*before + 1.83*normal; return before },
		"calm and wild":          func(t, normal float64) float64 { return (0.5 + 2.3*math.Mod(math.Floor(t/50), 2)) * normal },
		"at t = 77 lies 7 stand": func(t, normal float64) float64 { return map[bool]float64{true: 14, false: 2 * normal}[t == 77] },
	} {
		check := fitted(t, known("{}", "0", table(400, reading)), Options{}).Check
		if *check.Fits != (finding == "") || len(check.Findings) > 1 || !strings.Contains(strings.Join(check.Findings, ""), finding) {
			t.Errorf("got %q, want %q", check.Findings, finding)
		}
	}
}

func TestInnovationsAndTheirAutocorrelation(t *testing.T) {
	zigzag := func(t, _ float64) float64 { return 3 * (1 - 2*math.Mod(t, 2)) }
	check := fitted(t, known("{}", "0", table(10, zigzag)), Options{}).Check
	sensor := check.Sensors[0]
	near(t, "the second innovation", &sensor.Innovations[1][1], -1.5, 1e-12)
	near(t, "the size", &sensor.RMS, 1.5, 1e-12)
	near(t, "lag 1", &sensor.Autocorrelation[0], -0.9, 1e-12)
	near(t, "lag 2", &sensor.Autocorrelation[1], 0.8, 1e-12)

	if check := fitted(t, known("{}", "0", table(3, zigzag)), Options{}).Check; check.Fits != nil {
		t.Errorf("three readings gave %q", check.Verdict)
	}
}

func TestRightModelsAreSeldomFaulted(t *testing.T) {
	const seeds = 50
	for name, text := range map[string]string{
		"counts": `model: {variables: [x], next: {x: 0.8*x}, noise: {x: 0.4}}, duration: 150, prior: {mean: 0, variance: 0.4},
			observations: {every: 1, sensors: {n: {measures: exp(x), law: poisson}}}, filters: ["pf:members=300"]`,
		"a network": `model: {name: advection, params: {size: 24, modes: 4}}, duration: 3, observations: {every: 5, variance: 0.01}, filters: [kalman]`,
	} {
		faulted := 0
		for seed := range seeds {
			if !*fitted(t, fmt.Sprintf("{%s, seed: %d}", text, seed), Options{}).Check.Fits {
				faulted++
			}
		}
		if faulted > 5 { // by chance, once in 2000
			t.Errorf("%s: %d of %d were faulted", name, faulted, seeds)
		}
	}
}
