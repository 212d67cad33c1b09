package analysis

import (
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/observe"
)

// Target is something that a local analysis updates: the state Mean + Root·z/norm.
// Both have a row for each variable.
type Target struct {
	Mean []float64
	Root linalg.Matrix
}

// Local is the square-root analysis at each site. With V the whitened operator
// on z, v the whitened innovation and ρ each reading's taper at the site, it takes
// each of the site's rows s of a root, and the mean beside it, to
//
//	m += sᵀA⁻¹Vᵀ(ρ∘v),  s ← A^-½s,  A = I + Vᵀdiag(ρ)V.
//
// The taper is Gaspari and Cohn's, of half-width 1.82·radius.
//
// Cost: O(nr·min(n,r)) a site, for r readings within reach and z of length n.
type Local struct {
	Near Neighbourhood

	sensors  SensorMap
	whitened *Whitened
	targets  []Target
	norm     float64
	parts    [localParts]localPart
}

// localParts is how many stretches of sites can be analysed side by side.
const localParts = 8

type localPart struct {
	transform  Transform
	chosen     []int
	roots      []float64 // of the tapers
	innovation []float64
	operator   linalg.Matrix
	failed     bool
}

// LocalCost is the cost of a local analysis in so many coordinates.
func LocalCost(p method.Problem, radius, coordinates float64) method.Cost {
	reach := NeighbourCount(p.Layout, radius)
	h := min(float64(p.Observed), reach)
	if p.Sensors.Unplaced {
		h = float64(p.Observed)
	}
	s, sites := min(h, coordinates), float64(p.Size)/float64(max(p.Layers, 1))
	return method.Cost{}.Plus(localParts*(2*h*coordinates+4*s*s), sites*(10*reach+4*h*s*coordinates+method.EigenFlops(s)))
}

// Analyse updates the targets by obs, which w restates for their z, uncompressed.
func (l *Local) Analyse(obs observe.Observation, w *Whitened, targets []Target, norm float64) error {
	l.sensors.Set(obs, len(targets[0].Mean))
	l.whitened, l.targets, l.norm = w, targets, norm
	linalg.Parallel(localParts, l)
	for i := range l.parts {
		if l.parts[i].failed {
			return method.ErrAnalysis
		}
	}
	return nil
}

// Run analyses one stretch of sites.
func (l *Local) Run(number, _ int) {
	part, sites := &l.parts[number], l.Near.Sites()
	part.failed = false
	for site := number * sites / localParts; site < (number+1)*sites/localParts; site++ {
		l.selectNear(part, site)
		if len(part.chosen) == 0 {
			continue
		}
		if !part.transform.Factor(part.operator, part.innovation, l.norm) {
			part.failed = true
			return
		}
		for _, target := range l.targets {
			for i := site; i < len(target.Mean); i += sites {
				part.transform.Apply(target.Mean[i:i+1], target.Root.RowRange(i, i+1))
			}
		}
	}
}

func (l *Local) selectNear(part *localPart, site int) {
	part.chosen, part.roots = part.chosen[:0], part.roots[:0]
	for variable, taper := range l.Near.Around(site) {
		for i := range l.sensors.At(variable) {
			part.chosen, part.roots = append(part.chosen, i), append(part.roots, math.Sqrt(taper))
		}
	}
	for i := range l.sensors.At(observe.Nowhere) {
		part.chosen, part.roots = append(part.chosen, i), append(part.roots, 1)
	}
	part.operator.Resize(len(part.chosen), l.whitened.Operator.Cols)
	part.innovation = linalg.Resized(part.innovation, len(part.chosen))
	for row, i := range part.chosen {
		copy(part.operator.Row(row), l.whitened.Operator.Row(i))
		part.innovation[row] = part.roots[row] * l.whitened.Innovation[i]
	}
	linalg.ScaleRows(part.operator, part.roots)
}
