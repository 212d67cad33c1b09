package history

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/filterscope/filterscope/internal/sim/live/wireclient"
)

// The model is the plain list of every step's value. Every third does not apply.
func TestTablesFollowARunThatJumpsAndBranches(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		columns := []string{"x"}
		recent, overview := NewRecent(columns, 400), NewOverview(columns, 8)
		var values []float64
		present := -1
		var viewer wireclient.State
		var recentCursor, overviewCursor Cursor
		advance := func() {
			present++
			if present == len(values) {
				values = append(values, []float64{math.NaN(), 1, 2}[present%3]*float64(rapid.IntRange(0, 9).Draw(t, "value")))
			}
			row := []float32{float32(values[present])}
			recent.Add(present, 0, row)
			overview.Add(present, 0, row)
		}
		advance()
		t.Repeat(map[string]func(*rapid.T){
			"play": func(t *rapid.T) {
				for range min(rapid.IntRange(1, 30).Draw(t, "steps"), 399-present) {
					advance()
				}
			},
			"go back": func(t *rapid.T) { present = rapid.IntRange(0, present).Draw(t, "step") },
			"branch": func(*rapid.T) {
				values = values[:present+1]
				overview.Cut(present, recent)
			},
			"look": func(t *rapid.T) {
				for _, message := range [][]byte{recent.View(0, present).Since(&recentCursor), overview.View(0, present).Since(&overviewCursor)} {
					if message == nil {
						continue
					}
					if err := viewer.Receive(true, message); err != nil {
						t.Fatal(err)
					}
				}
				checkMeans(t, viewer.Recent.Values, values[:present+1], 1)
				checkMeans(t, viewer.Overview.Values, values[:present+1], overview.width)
			},
		})
	})
}

func checkMeans(t *rapid.T, got, values []float64, width int) {
	if len(got) != len(values)/width {
		t.Fatalf("%d rows for %d steps in buckets of %d", len(got), len(values), width)
	}
	for row, mean := range got {
		var sum, count float64
		for _, value := range values[row*width:][:width] {
			if !math.IsNaN(value) {
				sum, count = sum+value, count+1
			}
		}
		if want := sum / count; math.IsNaN(mean) != math.IsNaN(want) || math.Abs(mean-want) > 1e-4 {
			t.Fatalf("row %d is %v, want %v", row, mean, want)
		}
	}
}

func TestLongRunTakesBoundedMemoryAndAnOldViewStaysAsItWas(t *testing.T) {
	recent, overview := NewRecent([]string{"x"}, 100), NewOverview([]string{"x"}, 16)
	var early *View
	var first []byte
	for step := range 100_000 {
		recent.Add(step, 0, []float32{float32(step)})
		overview.Add(step, 0, []float32{1})
		if step == 120 {
			early, first = recent.View(1, step), recent.View(1, step).Since(new(Cursor))
		}
	}
	if cap(recent.values) > 400 || cap(overview.values) > 64 || len(overview.steps) < 8 {
		t.Errorf("room for %d and %d rows", cap(recent.values), cap(overview.values))
	}
	if string(early.Since(new(Cursor))) != string(first) {
		t.Error("a view changed under its reader")
	}
}
