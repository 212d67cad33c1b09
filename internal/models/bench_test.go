package models

import (
	"context"
	"fmt"
	"testing"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/random"
)

var benchmarkCases = []struct {
	model      string
	params     settings
	integrator Integrator
	members    []int
}{
	{"lorenz63", nil, TamedEuler, []int{1, 100, 10000}},
	{"lorenz96", nil, TamedEuler, []int{1, 7, 100, 10000}},
	{"lorenz96", settings{"forcing": 8, "noise": 0}, RK4, []int{1, 7, 100}},
	{"lorenz96", settings{"size": 40000}, TamedEuler, []int{1, 50}},
	{"advection", nil, Euler, []int{1, 400}},
	{"qg", nil, Euler, []int{1, 7, 100}},
	{"qg", nil, RK4, []int{100}},
	{"qg", settings{"side": 128}, Euler, []int{16}},
}

// BenchmarkEnsemble times the drift alone, and a whole step with its noise.
func BenchmarkEnsemble(b *testing.B) {
	for _, c := range benchmarkCases {
		for _, members := range c.members {
			model := build(b, c.model, c.params)
			x, dst := randomStates(model, members), linalg.New(model.Shape().Size, members)
			name := fmt.Sprintf("%s/%s/d=%d/M=%d", c.model, c.integrator, x.Rows, members)
			b.Run("drift/"+name, func(b *testing.B) {
				for b.Loop() {
					model.Drift(dst, x, 0)
				}
			})
			b.Run("step/"+name, func(b *testing.B) {
				stepper, rng := NewStepper(model, c.integrator), random.New(1, "noise")
				for b.Loop() {
					stepper.Advance(context.Background(), x, 0, 1e-6, rng)
				}
			})
		}
	}
}
