package experiment

import (
	"flag"
	"math"
	"testing"

	"pgregory.net/rapid"
)

// checkSeeded runs a property on fixed draws, unless -rapid.seed asks for others.
func checkSeeded(t *testing.T, property func(*rapid.T)) {
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		if err := seed.Value.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}

func TestTimetableStopsAtEveryRowAndGridPoint(t *testing.T) {
	checkSeeded(t, func(t *rapid.T) {
		dt := rapid.SampledFrom([]float64{0.1, 0.25, 1, 7}).Draw(t, "dt")
		times := []float64{rapid.Float64Range(-2000, 2000).Draw(t, "start")}
		for _, gap := range rapid.SliceOf(rapid.SampledFrom([]float64{1e-9, 0.03, 0.1, 1, 2.5})).Draw(t, "gaps") {
			times = append(times, times[len(times)-1]+gap)
		}
		forecast := rapid.SampledFrom([]float64{0, 0.4, 3}).Draw(t, "forecast")
		table := newTimetable(times, dt, forecast)
		rows, previous := 0, times[0]
		for step := range table.steps() + 1 {
			at := table.at(step)
			if length := at.Time - previous; length < 0 || length > dt*(1+snap) {
				t.Fatalf("step %d has length %g", step, length)
			}
			previous = at.Time
			if at.Row >= 0 {
				if at.Row != rows || math.Abs(at.Time-times[rows]) > snap*dt {
					t.Fatalf("step %d at %g has row %d, want row %d at %g", step, at.Time, at.Row, rows, times[rows])
				}
				rows++
			}
		}
		if end := times[len(times)-1] + forecast; rows != len(times) || math.Abs(previous-end) > snap*dt {
			t.Fatalf("%d of %d rows, ending at %g in place of %g", rows, len(times), previous, end)
		}
	})
}
