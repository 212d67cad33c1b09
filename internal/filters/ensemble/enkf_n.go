package ensemble

import (
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// FiniteSize describes the method.
var FiniteSize = method.Description{
	Name:     "enkf-n",
	Title:    "EnKF-N",
	Family:   method.EnsembleFamily,
	When:     "You would rather not tune inflation.",
	Help:     "An ETKF that knows its ensemble is small, and chooses its own inflation at each analysis from how much the observations surprise it.",
	Params:   []param.Spec{method.MembersParam(40), method.RotateParam, method.LagParam},
	Inflates: true,
	Cost:     etkfCost,
	New: func(s method.Setup) method.Filter {
		f := new(finiteSize)
		f.init(s, 1)
		return f
	},
}

// finiteSize is the finite-size ensemble Kalman filter in its dual form: an ETKF
// whose forecast anomalies are first multiplied by the λ that minimises
//
//	Σᵢ δᵢ²/(1 + λ²σᵢ²) + (M−1)(a/λ² + b·log λ²),
//
// where σᵢ² are the eigenvalues of VVᵀ and δ is the innovation in its eigenvectors.
// The prior's weights are a = 1 + 1/M and b = M/(M−1). They are drawn together where
// the readings say little, which would otherwise deflate the ensemble at every step.
//
// Cost: etkf's. Default: M = 40. Source: Bocquet, Raanes and Hannart (2015).
type finiteSize struct {
	etkf
	eigen linalg.Eigen
	gram  linalg.Matrix
	along []float64 // δ
}

// Analyse implements method.Filter.
func (f *finiteSize) Analyse(obs observe.Observation) (method.Update, error) {
	if len(obs.Values()) == 0 {
		return method.Update{}, nil
	}
	update, err := f.likelihood(obs)
	if err != nil {
		return update, err
	}
	f.gram.SetGram(1, f.obs.Operator)
	if !f.eigen.Factor(f.gram) {
		return method.Update{}, method.ErrAnalysis
	}
	linalg.DotRows(&f.along, f.eigen.Vectors, f.obs.Innovation)
	update.Inflation = f.chooseInflation()

	linalg.ScaleMatrix(f.obs.Operator, update.Inflation)
	for i, mean := range f.Mean {
		linalg.Shift(f.X.Row(i), -mean)
		linalg.Affine(f.X.Row(i), update.Inflation, f.X.Row(i), mean)
	}
	return update, f.shrink()
}

// chooseInflation walks downhill in log λ² from 0, to the nearest minimum.
func (f *finiteSize) chooseInflation() float64 {
	a, b := f.priorWeights()
	slope := func(logSquare float64) float64 {
		square := math.Exp(logSquare)
		sum := float64(f.X.Cols-1) * (b - a/square)
		for i, value := range f.eigen.Values {
			spread := square * max(value, 0)
			sum -= f.along[i] * f.along[i] * spread / ((1 + spread) * (1 + spread))
		}
		return sum
	}
	const stride, farthest, halvings = 0.25, 30, 30
	near, step := 0.0, -math.Copysign(stride, slope(0))
	for slope(near+step)*step < 0 && math.Abs(near) < farthest {
		near += step
	}
	for range halvings {
		step /= 2
		if slope(near+step)*step < 0 {
			near += step
		}
	}
	return math.Exp(near / 2)
}

func (f *finiteSize) priorWeights() (a, b float64) {
	members := float64(f.X.Cols)
	a, b = 1+1/members, members/(members-1)
	untouched := members - float64(len(f.eigen.Values)) // how much of the ensemble's variance the readings leave
	for _, value := range f.eigen.Values {
		untouched += 1 / (1 + max(value, 0))
	}
	correction := math.Pow(a/b, untouched/members/2)
	return a / correction, b * correction
}
