package analysis

import (
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/linalg/batch"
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
// Cost: O(nr·min(n,r)) a site, for r readings within reach and z of length n. Sites
// go through their factorisations in batches, one in each vector lane.
type Local struct {
	Near Neighbourhood

	readings sortedReadings
	targets  []Target
	norm     float64
	stretch  int // sites in a part
	parts    [localParts]localPart
}

// localParts is how many stretches of sites can be analysed side by side.
const localParts = 8

type localPart struct {
	near   tapered
	many   manyReadings
	few    fewReadings
	failed bool
}

// LocalCost is the cost of a local analysis in so many coordinates.
func LocalCost(p method.Problem, radius, coordinates float64) method.Cost {
	h := min(float64(p.Observed), NeighbourCount(p.Layout, radius))
	if p.Sensors.Unplaced {
		h = float64(p.Observed)
	}
	s, sites := min(h, coordinates), float64(p.Size)/float64(max(p.Layers, 1))
	part := h*coordinates + batch.Lanes*s*(coordinates+s+80)
	return method.Cost{}.Plus(float64(p.Observed)*coordinates+localParts*part, sites*(2*h*s*coordinates+6*s*s*s+1000*s))
}

// Analyse updates the targets by obs, which w restates for their z, uncompressed.
func (l *Local) Analyse(obs observe.Observation, w *Whitened, targets []Target, norm float64) error {
	l.readings.set(obs, w, &l.Near)
	l.targets, l.norm = targets, norm
	batches := (l.Near.Sites() + batch.Lanes - 1) / batch.Lanes
	l.stretch = (batches + localParts - 1) / localParts * batch.Lanes
	parts := (l.Near.Sites() + l.stretch - 1) / l.stretch
	linalg.Parallel(parts, l)
	for i := range parts {
		if l.parts[i].failed {
			return method.ErrAnalysis
		}
	}
	return nil
}

// Run analyses one stretch of sites.
func (l *Local) Run(number, _ int) {
	part, ok := &l.parts[number], true
	part.many.count, part.few.count = 0, 0
	for site := number * l.stretch; ok && site < min((number+1)*l.stretch, l.Near.Sites()); site++ {
		switch near := l.readings.around(site, &part.near); {
		case near.Rows == 0:
		case near.Rows < near.Cols-1:
			part.few.add(site, near)
		default:
			part.many.add(site, near)
		}
		ok = (part.few.count < batch.Lanes || part.few.analyse(l)) && (part.many.count < batch.Lanes || part.many.analyse(l))
	}
	part.failed = !(ok && part.few.analyse(l) && part.many.analyse(l))
}

// siteBatch is what the two forms of the analysis share.
type siteBatch struct {
	sites   [batch.Lanes]int
	count   int
	roots   batch.Roots
	gram    linalg.Matrix
	weights []batch.Cell // of the mean's increment
	vector  []batch.Cell
}

// resize clears the batch for matrices of n×n.
func (b *siteBatch) resize(n int) {
	b.roots.Reset(n)
	b.weights, b.vector = linalg.Resized(b.weights, n), linalg.Resized(b.vector, n)
	clear(b.weights)
}

// factor empties the batch, and returns its sites. It turns the weights into A⁻¹ times them.
func (b *siteBatch) factor() (sites []int, ok bool) {
	sites, b.count = b.sites[:b.count], 0
	if !b.roots.Factor() {
		return nil, false
	}
	b.roots.Inverse(b.weights)
	return sites, true
}

// put stores x in one lane of the vector, and returns its product with the weights.
func (b *siteBatch) put(lane int, x []float64) (product float64) {
	for i, value := range x {
		b.vector[i][lane] = value
		product += value * b.weights[i][lane]
	}
	return product
}

func (b *siteBatch) get(x []float64, lane int) {
	for i := range x {
		x[i] = b.vector[i][lane]
	}
}

// manyReadings takes the sites that have n readings or more, and works with A itself.
type manyReadings struct{ siteBatch }

func (b *manyReadings) add(site int, near linalg.Matrix) {
	n := near.Cols - 1
	if b.count == 0 {
		b.resize(n)
	}
	b.gram.Resize(n+1, n+1)
	linalg.LowerGramTN(b.gram, near)
	b.roots.Set(b.count, b.gram.RowRange(0, n))
	for i, pull := range b.gram.Row(n)[:n] {
		b.weights[i][b.count] = pull
	}
	b.sites[b.count] = site
	b.count++
}

func (b *manyReadings) analyse(l *Local) bool {
	if b.count == 0 {
		return true
	}
	sites, ok := b.factor()
	for _, target := range l.targets {
		for layer := 0; ok && layer < len(target.Mean); layer += l.Near.Sites() {
			clear(b.vector)
			for lane, site := range sites {
				target.Mean[layer+site] += b.put(lane, target.Root.Row(layer+site)) / l.norm
			}
			b.roots.InverseRoot(b.vector)
			for lane, site := range sites {
				b.get(target.Root.Row(layer+site), lane)
			}
		}
	}
	return ok
}

// fewReadings takes the other sites, and works with the smaller I + VVᵀ. That also
// leaves alone, exactly, whatever no reading sees.
type fewReadings struct {
	siteBatch
	near [batch.Lanes]linalg.Matrix
	seen []float64
}

func (b *fewReadings) add(site int, near linalg.Matrix) {
	b.near[b.count].SetCopy(near)
	b.sites[b.count] = site
	b.count++
}

func (b *fewReadings) operator(lane int) linalg.Matrix {
	return b.near[lane].ColRange(0, b.near[lane].Cols-1)
}

func (b *fewReadings) analyse(l *Local) bool {
	if b.count == 0 {
		return true
	}
	b.fill()
	sites, ok := b.factor()
	for _, target := range l.targets {
		for layer := 0; ok && layer < len(target.Mean); layer += l.Near.Sites() {
			clear(b.vector)
			for lane, site := range sites {
				linalg.DotRows(&b.seen, b.operator(lane), target.Root.Row(layer+site))
				target.Mean[layer+site] += b.put(lane, b.seen) / l.norm
			}
			b.roots.InverseRootSlope(b.vector)
			for lane, site := range sites {
				change := b.seen[:b.near[lane].Rows]
				b.get(change, lane)
				linalg.AddRows(target.Root.Row(layer+site), b.operator(lane), change)
			}
		}
	}
	return ok
}

func (b *fewReadings) fill() {
	most := 0
	for _, near := range b.near[:b.count] {
		most = max(most, near.Rows)
	}
	b.resize(most)
	for lane, near := range b.near[:b.count] {
		b.gram.SetGram(1, b.operator(lane))
		b.roots.Set(lane, b.gram)
		for i := range near.Rows {
			b.weights[i][lane] = near.At(i, near.Cols-1)
		}
	}
}
