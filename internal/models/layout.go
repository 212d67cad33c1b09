package models

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// Name gives the name of variable i.
func (l Layout) Name(i int) string {
	if i < len(l.Names) {
		return l.Names[i]
	}
	return l.Symbol + strconv.Itoa(i)
}

// Index finds the variable that Name calls name.
func (l Layout) Index(name string) (int, bool) {
	if i := slices.Index(l.Names, name); i >= 0 {
		return i, true
	}
	i, err := strconv.Atoi(strings.TrimPrefix(name, l.Symbol))
	if err != nil || i < 0 || i >= l.Size || l.Name(i) != name {
		return 0, false
	}
	return i, true
}

// Rows counts the rows in one layer of a Grid.
func (l Layout) Rows() int { return l.Size / (l.Layers * l.Side) }

func wrap(i, size int) int { return (i%size + size) % size }

// Equidistant spreads count sensors evenly, in ascending order, with at most one
// on a site and none on an estimated parameter.
func (l Layout) Equidistant(count int) []int {
	available := l.Size - l.Estimated
	count = min(max(count, 0), available)
	sites := make([]int, 0, count)
	if l.Geometry != Grid {
		for j := range count {
			sites = append(sites, j*available/count)
		}
		return sites
	}
	for layer := range l.Layers {
		sites = l.appendLattice(sites, layer, share(count, l.Layers, layer))
	}
	return sites
}

// appendLattice puts count sensors on one layer, at the centres of near-square cells.
func (l Layout) appendLattice(sites []int, layer, count int) []int {
	height := l.Rows()
	rows := min(max(int(math.Sqrt(float64(count*height)/float64(l.Side))), (count+l.Side-1)/l.Side), count)
	for r := range rows {
		row := (2*r + 1) * height / (2 * rows)
		columns := share(count, rows, r)
		for c := range columns {
			sites = append(sites, (layer*height+row)*l.Side+(2*c+1)*l.Side/(2*columns))
		}
	}
	return sites
}

// share deals total out over parts, the first parts taking the remainder.
func share(total, parts, part int) int { return (total + parts - 1 - part) / parts }

// Shifted moves a sensor on by a number of sites, wrapping at the end. On a
// Grid it travels east along its row.
func (l Layout) Shifted(i, sites int) int {
	period := l.Size - l.Estimated
	if l.Geometry == Grid {
		period = l.Side
	}
	return i - i%period + wrap(i%period+sites%period, period)
}
