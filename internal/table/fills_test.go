package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func readColumn(t *testing.T, cells string, missing []string) (values []float64, notes string) {
	t.Helper()
	text := "t,x\n"
	for i, cell := range strings.Fields(cells) {
		text += fmt.Sprintf("%d,%s\n", i, cell)
	}
	s := read(t, text, Options{Time: []string{"t"}, Missing: missing})
	return s.Values[0], strings.Join(s.Notes, " ")
}

func TestCodesAreMissingAndOtherWildValuesWarnedOf(t *testing.T) {
	for _, c := range []struct {
		cells, want, note string // an empty want keeps every cell
		missing           []string
	}{
		{cells: "315.7 -99.99 317.4", want: "315.7 NaN 317.4", note: "(1 cell, as in row 3): -99.99 in"},
		{cells: "3 9999 1e20 -32768 9.96921e36 4 5", want: "3 NaN NaN NaN NaN 4 5", note: "4 cells"},
		{cells: "1003.4 9999.0 999.9 1003.6", want: "1003.4 NaN 999.9 1003.6", note: ": 9999 in"},
		{cells: "1.6 99.00 99.00 1.7", want: "1.6 NaN NaN 1.7", note: ": 99 in"},
		{cells: "1 . *** MM - 2", want: "1 NaN NaN NaN NaN 2", note: `"." in row 3 are read as missing values (4 cells)`},
		{cells: "-120 -99.99 -80 -99 -101"},
		{cells: "97 99 99.9 101"},
		{cells: "1 3 10 30 100 300"},
		{cells: "-1 0 -1 2 5 3"},
		{cells: "3.1 3.4 340 3.9 5", note: "340 in row 4 stands out"},
		{cells: "3.1 -200 4.2 -200 5", note: "-200 in row 3, like 1 other, stands out"},
		{cells: "65 -1 -1 0 98 -1 105", note: "-1 in row 3, like 2 others"},
		{cells: "-310 -999 420 -600 500", note: "-999 in row 3 stands out"},
		{cells: "3 -999 4 5", missing: []string{}, note: "-999 in row 3 stands out"},
		{cells: "3 0 dry NA 4", missing: []string{"0.0", "Dry"}, want: "3 NaN NaN NaN 4"},
	} {
		var want []float64
		for _, cell := range strings.Fields(cmp.Or(c.want, c.cells)) {
			x, _ := strconv.ParseFloat(cell, 64)
			want = append(want, x)
		}
		got, notes := readColumn(t, c.cells, c.missing)
		if !same(got, want) || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s: got %v, with notes %q", c.cells, got, notes)
		}
	}
}

func TestOnlyFillsAreDropped(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		level := rapid.SampledFrom([]float64{0, 15, 400, 1013}).Draw(t, "level")
		fill := rapid.SampledFrom([]float64{-99.9, -99.99, -999, -999.9, -9999, 99999, 1e30}).Draw(t, "fill")
		want := []float64{level, level + 1}
		for _, tenths := range rapid.SliceOfN(rapid.IntRange(-60, 80), 1, 40).Draw(t, "tenths") {
			x := level + float64(tenths)/10
			if tenths > 60 {
				x = math.NaN()
			}
			want = append(want, x)
		}
		got := slices.Clone(want)
		for i := range got {
			if math.IsNaN(got[i]) {
				got[i] = fill
			}
		}
		r := reading{series: Series{Rows: make([]int32, len(got)), Values: [][]float64{got}}, sheet: &sheet{}}
		r.dropFills([]string{"x"})
		if !same(got, want) || (r.notes != nil) != slices.ContainsFunc(want, math.IsNaN) {
			t.Fatalf("got %v, want %v; the notes are %q", got, want, r.notes)
		}
	})
}
