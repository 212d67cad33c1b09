package live

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// At rank 3 the modes are the whole basis, so the turn can be worked out from those before and after.
func TestTurnIsWhatTheModesGainAtALocalisedAnalysis(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.startPaused(`{"preset":"lorenz96-classic","prior":{"mean":2,"variance":1},"filters":[
			{"method":"dlr-jmco","members":12,"rank":3,"radius":2},{"method":"rrsqrt","rank":3,"radius":2},{"method":"rrsqrt","rank":3}]}`)
		run.seek(8)
		run.do(`"type":"phase"`)
		forecast, ofForecast := run.Detail()
		before := [][]float64{ofForecast(forecast.Filters[0].Modes), ofForecast(forecast.Filters[1].Modes)}
		run.do(`"type":"phase"`)
		run.do(`"type":"phase"`)
		detail, values := run.Detail()
		for i, basis := range before {
			turn := detail.Filters[i].Turn
			if turn == nil || turn.Step != 9 {
				l.Fatalf("filter %d has the turn %+v", i, turn)
			}
			for m := range 3 {
				outside := values(detail.Filters[i].Modes)[40*m:][:40]
				for k := range 3 {
					floats.AddScaled(outside, -floats.Dot(outside, basis[40*k:][:40]), basis[40*k:][:40])
				}
				l.near("gained", values(turn.Gained)[40*m:][:40], outside, 1e-3)
				degrees := math.Asin(floats.Norm(outside, 2)) * 180 / math.Pi
				l.near("angle", values(turn.Degrees)[m:m+1], []float64{degrees}, 0.1)
				if degrees < 1 {
					l.Errorf("mode %d of filter %d turned only %g°", m, i, degrees)
				}
			}
		}
		if detail.Filters[2].Turn != nil {
			l.Error("a filter without a radius has a turn")
		}
		run.seek(0)
		if detail, _ = run.Detail(); detail.Filters[0].Turn != nil {
			l.Error("a turn outlives a seek to the start")
		}
	})
}
