package models

import (
	"slices"
	"testing"
)

var (
	point = Layout{Geometry: Point, Size: 4, Names: []string{"x", "y", "z", "rho"}, Estimated: 1}
	ring  = Layout{Geometry: Ring, Size: 40, Symbol: "x"}
	line  = Layout{Geometry: Line, Size: 50, Symbol: "u"}
	grid  = Layout{Geometry: Grid, Size: 512, Symbol: "q", Side: 16, Layers: 2}
)

func TestIndexUndoesName(t *testing.T) {
	for _, layout := range []Layout{point, ring, grid} {
		for i := range layout.Size {
			if got, ok := layout.Index(layout.Name(i)); !ok || got != i {
				t.Errorf("%s is variable %d, want %d", layout.Name(i), got, i)
			}
		}
		for _, name := range []string{"", "1", "x40", "x01", "x-1", "u3"} {
			if _, ok := layout.Index(name); ok {
				t.Errorf("a %s has a variable %q", layout.Geometry, name)
			}
		}
	}
}

func TestShiftFollowsTheGeometry(t *testing.T) {
	got := []int{ring.Shifted(38, 3), ring.Shifted(1, -83), grid.Shifted(256+31, 2), point.Shifted(2, 1)}
	if want := []int{1, 38, 256 + 17, 0}; !slices.Equal(got, want) {
		t.Errorf("shifted to %v, want %v", got, want)
	}
}

func TestEquidistantSensors(t *testing.T) {
	if got := line.Equidistant(10); !slices.Equal(got, []int{0, 5, 10, 15, 20, 25, 30, 35, 40, 45}) {
		t.Errorf("on the line: %v", got)
	}
	if got := grid.Equidistant(16)[:9]; !slices.Equal(got, []int{66, 70, 74, 78, 194, 198, 202, 206, 256 + 66}) {
		t.Errorf("want a 2×4 lattice in each layer, got %v", got)
	}
	for _, layout := range []Layout{point, ring, grid} {
		available := layout.Size - layout.Estimated
		for count := 1; count <= layout.Size+1; count++ {
			sites := slices.Compact(layout.Equidistant(count))
			if len(sites) != min(count, available) || !slices.IsSorted(sites) || slices.Max(sites) >= available {
				t.Fatalf("%d sensors on a %s: %v", count, layout.Geometry, sites)
			}
		}
	}
}
