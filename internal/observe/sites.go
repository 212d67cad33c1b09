package observe

import (
	"math"

	"github.com/filterscope/filterscope/internal/models"
)

// lattice takes every geometry as layers of rows×columns sites.
type lattice struct {
	rows, columns int
	geometry      models.Geometry
	walled        bool // opposite edges do not meet
}

func latticeOf(layout models.Layout) lattice {
	if layout.Geometry == models.Grid {
		return lattice{layout.Rows(), layout.Side, layout.Geometry, layout.Walled}
	}
	return lattice{1, layout.Size - layout.Estimated, layout.Geometry, layout.Geometry == models.Line}
}

func (l lattice) place(site int) (layer, row, column int) {
	return site / (l.rows * l.columns), site / l.columns % l.rows, site % l.columns
}

// neighbour is the site some way along a row. At a wall it is the last one.
func (l lattice) neighbour(site, offset int) int {
	if offset == 0 {
		return site
	}
	column := site % l.columns
	if l.walled {
		return site - column + min(max(column+offset, 0), l.columns-1)
	}
	return site - column + (column+offset%l.columns+l.columns)%l.columns
}

// distance is in sites, and infinite between layers. Across a grid it is measured by
// chords, since exp(−distance) would otherwise be no correlation on a torus.
func (l lattice) distance(a, b int) float64 {
	layerA, rowA, columnA := l.place(a)
	layerB, rowB, columnB := l.place(b)
	across, side := math.Abs(float64(columnA-columnB)), float64(l.columns)
	switch {
	case layerA != layerB:
		return math.Inf(1)
	case l.walled:
		return math.Hypot(across, float64(rowA-rowB))
	case l.geometry == models.Ring:
		return min(across, side-across)
	}
	height := float64(l.rows)
	return side / math.Pi * math.Hypot(math.Sin(math.Pi*across/side), height/side*math.Sin(math.Pi*float64(rowA-rowB)/height))
}

// centre is the site in the middle of some variables, which count by the size of their
// weights, or equally without any. It is Nowhere if they spread over much of the domain.
func (l lattice) centre(variables []int, weights []float64) int {
	switch {
	case len(variables) == 1:
		return variables[0]
	case len(variables) == 0 || l.geometry == models.Point:
		return Nowhere
	}
	rows, columns := circle{sites: l.rows}, circle{sites: l.columns}
	if l.walled {
		rows.sites, columns.sites = 2*rows.sites, 2*columns.sites // half a circle, so that the ends do not meet
	}
	topLayer, heaviest := 0, 0.0
	for i, variable := range variables {
		weight := 1.0
		if weights != nil {
			weight = math.Abs(weights[i])
		}
		layer, row, column := l.place(variable)
		rows.add(row, weight)
		columns.add(column, weight)
		if weight > heaviest {
			topLayer, heaviest = layer, weight
		}
	}
	widest := max(float64(l.columns)/8, 1.5)
	if rows.spread() > widest || columns.spread() > widest {
		return Nowhere
	}
	return (topLayer*l.rows+rows.mean())*l.columns + columns.mean()
}

// circle averages positions on a periodic axis.
type circle struct {
	sites                 int
	sines, cosines, total float64
}

func (c *circle) add(position int, weight float64) {
	sin, cos := math.Sincos(2 * math.Pi * float64(position) / float64(c.sites))
	c.sines, c.cosines, c.total = c.sines+weight*sin, c.cosines+weight*cos, c.total+weight
}

func (c *circle) inSites(angle float64) float64 { return angle * float64(c.sites) / (2 * math.Pi) }

func (c *circle) mean() int {
	const tieBreak = 1e-6 // midway between two sites, rounding does not choose
	return (int(math.Round(c.inSites(math.Atan2(c.sines, c.cosines))-tieBreak)) + c.sites) % c.sites
}

// spread is the circular standard deviation, in sites.
func (c *circle) spread() float64 {
	return c.inSites(math.Sqrt(-2 * math.Log(min(math.Hypot(c.sines, c.cosines)/c.total, 1))))
}
