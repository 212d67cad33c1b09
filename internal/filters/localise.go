package filters

import (
	"iter"
	"math"

	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

const (
	widestRadius = 1e6
	// halfWidthPerRadius makes the taper about exp(−½) at one radius, like a Gaussian.
	halfWidthPerRadius = 1.82
)

func checkGeometry(p Problem, advice string) error {
	if p.Geometry == models.Point {
		return param.Errorf("", "localisation needs variables that lie in space, and this model's do not; %s", advice)
	}
	return nil
}

// gaspariCohn is the fifth-order taper of Gaspari and Cohn (1999), of the
// distance in half-widths. It falls from 1 at 0 to 0 at 2.
func gaspariCohn(z float64) float64 {
	switch {
	case z <= 1:
		return 1 + z*z*(-5.0/3+z*(5.0/8+z*(0.5-z/4)))
	case z < 2:
		return max(0, 4-2/(3*z)+z*(-5+z*(5.0/3+z*(5.0/8+z*(-0.5+z/12)))))
	}
	return 0
}

// neighbourhood lists the variables within reach of one another, in time
// proportional to their number. Every geometry is taken as layers of
// rows×columns sites, and the layers of a site are no distance apart.
type neighbourhood struct {
	layers, rows, columns int
	periodic              bool
	offsets               []offset
}

type offset struct {
	row, column int
	taper       float64
}

// span bounds the offsets along an axis of n sites, so that none is met twice.
func span(n int, periodic bool, radius float64) (from, to int) {
	reach := int(2 * halfWidthPerRadius * radius)
	if periodic {
		return -min(reach, (n-1)/2), min(reach, n/2)
	}
	return -min(reach, n-1), min(reach, n-1)
}

func latticeOf(layout models.Layout) neighbourhood {
	if layout.Geometry == models.Grid {
		return neighbourhood{layers: layout.Layers, rows: layout.Side, columns: layout.Side, periodic: true}
	}
	return neighbourhood{layers: 1, rows: 1, columns: layout.Size, periodic: layout.Geometry == models.Ring}
}

func newNeighbourhood(layout models.Layout, radius float64) neighbourhood {
	n := latticeOf(layout)
	if radius == 0 {
		return n
	}
	top, bottom := span(n.rows, n.periodic, radius)
	left, right := span(n.columns, n.periodic, radius)
	for row := top; row <= bottom; row++ {
		for column := left; column <= right; column++ {
			distance := math.Hypot(float64(row), float64(column))
			if taper := gaspariCohn(distance / (halfWidthPerRadius * radius)); taper > 0 {
				n.offsets = append(n.offsets, offset{row, column, taper})
			}
		}
	}
	return n
}

// neighbourCount bounds the number of variables within reach of one.
func neighbourCount(layout models.Layout, radius float64) float64 {
	n := latticeOf(layout)
	top, bottom := span(n.rows, n.periodic, radius)
	left, right := span(n.columns, n.periodic, radius)
	return float64(min(layout.Size, n.layers*(bottom-top+1)*(right-left+1)))
}

func (n *neighbourhood) local() bool { return len(n.offsets) > 0 }

func (n *neighbourhood) sites() int { return n.rows * n.columns }

// around yields each variable within reach of the given one, with its taper.
func (n *neighbourhood) around(variable int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		site := variable % n.sites()
		for _, o := range n.offsets {
			row, column := site/n.columns+o.row, site%n.columns+o.column
			if n.periodic {
				row, column = wrap(row, n.rows), wrap(column, n.columns)
			} else if column < 0 || column >= n.columns {
				continue
			}
			for layer := range n.layers {
				if !yield((layer*n.rows+row)*n.columns+column, o.taper) {
					return
				}
			}
		}
	}
}

// wrap brings an index that is less than one period out back into [0, n).
func wrap(i, n int) int {
	switch {
	case i < 0:
		return i + n
	case i >= n:
		return i - n
	}
	return i
}
