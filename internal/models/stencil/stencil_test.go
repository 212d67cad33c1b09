package stencil

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/filterscope/filterscope/internal/linalg/simd"
)

// Every length up to a few vectors, with a margin that no kernel may touch.
func TestVectorKernelsMatchThePortableLoops(t *testing.T) {
	if simd.Active == simd.Portable {
		t.Skip("this processor has only the portable loops")
	}
	const longest, margin, operands = 40, 8, 6
	for name, kernel := range map[string]func(v [operands][]float64){
		"Lorenz63":   func(v [operands][]float64) { Lorenz63(v[0], v[1], v[2], v[3], v[4], v[5], 10, 28, 3) },
		"Lorenz96":   func(v [operands][]float64) { Lorenz96(v[0], v[1], v[2], v[3], v[4], 8) },
		"ThreePoint": func(v [operands][]float64) { ThreePoint(v[0], v[1], v[2], v[3], 2, -3, 5) },
		"Jacobian":   func(v [operands][]float64) { Jacobian(v[0], v[0], v[1], v[2], v[3]) },
		"Stage":      func(v [operands][]float64) { Stage(v[0], v[1], v[2], v[3], 2, 3, 5) },
		"FirstStage": func(v [operands][]float64) { Stage(v[0], v[1], v[2], v[1], 2, 0, 5) },
		"ScaledSum":  func(v [operands][]float64) { ScaledSum(v[0], v[1], v[2], 2, -3, 5) },
		"Product":    func(v [operands][]float64) { Product(v[0], v[1], v[2], 2, -3) },
		"ProductSum": func(v [operands][]float64) { ProductSum(v[0], v[1], v[2], v[3], 2, -3, 5) },
		"Damping":    func(v [operands][]float64) { Damping(v[0], 0.3) },
	} {
		for n := range longest {
			memoryAfter := func() []float64 {
				rng, memory := rand.New(rand.NewPCG(1, 2)), make([]float64, operands*(n+margin))
				for i := range memory {
					memory[i] = rng.Float64()
				}
				var v [operands][]float64
				for i := range v {
					v[i] = memory[i*(n+margin):][:n]
				}
				kernel(v)
				return memory
			}
			want := memoryAfter()
			for path := range simd.Each {
				if !floats.EqualApprox(memoryAfter(), want, 1e-14) {
					t.Errorf("%s at length %d differs on the %v path", name, n, path)
				}
			}
		}
	}
}
