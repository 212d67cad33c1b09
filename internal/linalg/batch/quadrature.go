package batch

import (
	"math"
	"sync"
)

// node is one term of the sum x^-½ ≈ Σ weight/(x + shift).
type node struct{ shift, weight float64 }

// rule is such a sum, accurate to rounding for x from 1 to its top.
type rule struct {
	top   float64
	nodes []node
}

// widest is the top of the last rule.
const widest = 0x1p128

var rules = sync.OnceValue(func() (all []rule) {
	for _, top := range []float64{2, 4, 16, 0x1p6, 0x1p8, 0x1p12, 0x1p16, 0x1p24, 0x1p32, 0x1p48, 0x1p64, 0x1p96, widest} {
		all = append(all, newRule(top))
	}
	return all
})

// nodesUpTo returns the shortest rule that reaches top.
func nodesUpTo(top float64) []node {
	all := rules()
	for len(all) > 1 && all[0].top < top {
		all = all[1:]
	}
	return all[0].nodes
}

// newRule applies the midpoint rule to x^-½ = (2/π)∫dt/(x + t²), after the change
// t = sc(u) with the complementary modulus k = top^-½. That is Zolotarev's
// approximation, whose error falls as exp(−2π²·count/ln(16·top)).
func newRule(top float64) rule {
	const logError = 40
	count := int(math.Ceil(logError * math.Log(16*top) / (2 * math.Pi * math.Pi)))
	k := 1 / math.Sqrt(top)
	step := math.Pi / (2 * arithmeticGeometricMean(1, k)) / float64(count)
	nodes := make([]node, count)
	for j := range nodes {
		// The second half mirrors the first, where sc is far from its pole.
		t := jacobiSC((float64(min(j, count-1-j))+0.5)*step, k)
		if 2*j >= count {
			t = 1 / (k * t)
		}
		nodes[j] = node{t * t, 2 / math.Pi * step * math.Hypot(1, t) * math.Hypot(1, k*t)}
	}
	return rule{top, nodes}
}

func arithmeticGeometricMean(a, b float64) float64 {
	for a-b > 1e-15*a {
		a, b = (a+b)/2, math.Sqrt(a*b)
	}
	return (a + b) / 2
}

// jacobiSC is sn(u)/cn(u) for the complementary modulus k, by Landen's
// transformation, which squares k until sc is the hyperbolic sine.
func jacobiSC(u, k float64) float64 {
	if k < 1e-40 {
		return math.Sinh(u)
	}
	smaller := k / (1 + math.Sqrt(1-k*k))
	smaller *= smaller
	s := jacobiSC(u/(1+smaller), smaller)
	return (1 + smaller) * s / (1 - smaller*s*s)
}
