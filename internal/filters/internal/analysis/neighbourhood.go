package analysis

import (
	"iter"
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

const (
	// WidestRadius bounds the radius of localisation.
	WidestRadius = 1e6
	// halfWidthPerRadius makes the taper about exp(−½) at one radius, like a Gaussian.
	halfWidthPerRadius = 1.82
)

// RadiusParam is the setting of a method for which localisation is optional.
var RadiusParam = param.Spec{
	Name: "radius", Label: "Localisation radius", Kind: param.Float, Live: true, Advanced: true,
	Help:    "An observation's pull fades over about this many sites, which hides chance correlations; 0 turns this off.",
	Default: 0.0, Min: 0, Max: WidestRadius, Slider: [2]float64{0, 20},
}

// CheckRadius is the check that goes with RadiusParam.
func CheckRadius(p method.Problem, v param.Values) error {
	if v.Float("radius") > 0 {
		return param.Under("radius", CheckGeometry(p, "leave it at 0"))
	}
	return nil
}

// CheckGeometry refuses to localise a model whose variables have no places.
func CheckGeometry(p method.Problem, advice string) error {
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

// Neighbourhood lists the variables within reach of one another, in time
// proportional to their number. Every geometry is taken as layers of
// rows×columns sites, and the layers of a site are no distance apart.
type Neighbourhood struct {
	layers, rows, columns int
	periodic              bool
	offsets               []offset
	strips                []strip
}

type offset struct {
	row, column int
	taper       float64
}

// strip holds the square roots of the tapers in one row of offsets, from its first column on.
type strip struct {
	row, first int
	roots      []float64
}

// span bounds the offsets along an axis of n sites, so that none is met twice.
func span(n int, periodic bool, radius float64) (from, to int) {
	reach := int(2 * halfWidthPerRadius * radius)
	if periodic {
		return -min(reach, (n-1)/2), min(reach, n/2)
	}
	return -min(reach, n-1), min(reach, n-1)
}

func latticeOf(layout models.Layout) Neighbourhood {
	if layout.Geometry == models.Grid {
		return Neighbourhood{layers: layout.Layers, rows: layout.Rows(), columns: layout.Side, periodic: !layout.Walled}
	}
	return Neighbourhood{layers: 1, rows: 1, columns: layout.Size, periodic: layout.Geometry == models.Ring}
}

// NewNeighbourhood takes the radius in sites. A radius of 0 is no localisation.
func NewNeighbourhood(layout models.Layout, radius float64) Neighbourhood {
	n := latticeOf(layout)
	if radius == 0 {
		return n
	}
	top, bottom := span(n.rows, n.periodic, radius)
	left, right := span(n.columns, n.periodic, radius)
	for row := top; row <= bottom; row++ {
		line := strip{row: row}
		for column := left; column <= right; column++ {
			distance := math.Hypot(float64(row), float64(column))
			taper := gaspariCohn(distance / (halfWidthPerRadius * radius))
			if taper > 0 {
				n.offsets = append(n.offsets, offset{row, column, taper})
			}
			if distance < 2*halfWidthPerRadius*radius {
				line.first, line.roots = min(line.first, column), append(line.roots, math.Sqrt(taper))
			}
		}
		n.strips = append(n.strips, line)
	}
	return n
}

// NeighbourCount bounds the number of variables within reach of one.
func NeighbourCount(layout models.Layout, radius float64) float64 {
	n := latticeOf(layout)
	top, bottom := span(n.rows, n.periodic, radius)
	left, right := span(n.columns, n.periodic, radius)
	return float64(min(layout.Size, n.layers*(bottom-top+1)*(right-left+1)))
}

// Local says that there is localisation.
func (n *Neighbourhood) Local() bool { return len(n.offsets) > 0 }

// Sites counts the places. Variable i lies at place i mod Sites.
func (n *Neighbourhood) Sites() int { return n.rows * n.columns }

// Around yields each variable within reach of the given one, with its taper.
// All are in full reach of a reading that has no place, and of any without localisation.
func (n *Neighbourhood) Around(variable int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		if variable == observe.Nowhere || !n.Local() {
			for i := 0; i < n.layers*n.Sites() && yield(i, 1); i++ {
			}
			return
		}
		site := variable % n.Sites()
		for _, o := range n.offsets {
			row, column := site/n.columns+o.row, site%n.columns+o.column
			if n.periodic {
				row, column = wrap(row, n.rows), wrap(column, n.columns)
			} else if column < 0 || column >= n.columns || row < 0 || row >= n.rows {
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
