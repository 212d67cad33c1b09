package browsertest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// shipTrack is a ship that drifts past a radar at the origin: its file, and where it was at each second.
func shipTrack(rangeVariance float64) (file string, track [][2]float64) {
	rng := rand.New(rand.NewPCG(1, 2))
	x, y, u, v := -30.0, 20.0, 1.0, 0.0
	file = "t,range,bearing\n"
	for t := range 80 {
		track = append(track, [2]float64{x, y})
		file += fmt.Sprintf("%d,%.3f,%.4f\n", t, math.Hypot(x, y)+math.Sqrt(rangeVariance)*rng.NormFloat64(), math.Atan2(y, x)+0.01*rng.NormFloat64())
		x, y, u, v = x+u, y+v, u+0.02*rng.NormFloat64(), v+0.02*rng.NormFloat64()
	}
	return file, track
}

// missedBy plays a run to its end, and gives the root-mean-square distance of its estimates from a track.
func missedBy(tab *Tab, track [][2]float64) float64 {
	ownFinish(tab, 0)
	rows := Eval[[][3]float64](tab, `fetch('api/export/estimates', {method: 'POST', body: JSON.stringify(filterscope.session.config.experiment)})
		.then((answer) => answer.text()).then((text) => {
			const [head, ...rows] = text.trim().split(/\r?\n/).map((line) => line.split(','));
			return rows.map((row) => ['t', 'x_mean', 'y_mean'].map((name) => Number(row[head.indexOf(name)])));
		})`)
	squares := 0.0
	for _, row := range rows[:len(track)] {
		at := track[int(row[0])]
		squares += math.Pow(math.Hypot(row[1]-at[0], row[2]-at[1]), 2)
	}
	return math.Sqrt(squares / float64(len(track)))
}

func TestFit(t *testing.T) {
	t.Run("a typed ship's file gives its range variance", func(t *testing.T) {
		const (
			trueVariance = 4
			key          = "observations.sensors.range.variance"
		)
		tab := Open(t, "#preset=ornstein-uhlenbeck")
		file, track := shipTrack(trueVariance)
		var before float64

		tab.Step("type the ship and its radar", func() {
			tab.Run(`filterscope.session.send({type: 'pause'})
				.then(() => filterscope.edit((e) => Object.assign(e, {filters: [{method: 'ekf'}], reference: null, dt: 1, burn_in: 0})))
				.then(() => filterscope.reveal(filterscope.slot('equations')))`)
			tab.Click("#edit-equations")
			tab.Type("#equations-editor textarea", "dx/dt = u\ndy/dt = v\ndu = 0 dt + 0.02 dW1\ndv = 0 dt + 0.02 dW2\nx(0) = -30 ± 2\ny(0) = 20 ± 2\nu(0) = 1 ± 0.2\nv(0) = 0 ± 0.2")
			tab.WaitForText(".verdict", "4 variables")
			tab.Click("#run-equations")
			tab.WaitFor(`filterscope.session.config.layout.size === 4 && !document.querySelector('dialog[open]')`)
			openSensorsEditor(tab)
			for Eval[int](tab, `document.querySelectorAll('.sensor').length`) > 2 {
				tab.Click(".sensor:nth-of-type(3) > button")
			}
			if !tab.Visible(sensorField(2, "name")) {
				tab.Click("#add-sensor")
			}
			for n, sensor := range [][3]string{{"range", "hypot(x, y)", "0.001"}, {"bearing", "atan2(y, x)", "0.0001"}} {
				for k, field := range []string{"name", "measures", "variance"} {
					tab.Type(sensorField(n+1, field), sensor[k])
				}
			}
			tab.Type(sensorField(2, "period"), "2*pi")
			runSensors(tab, "#run-sensors")
		})

		tab.Step("drop its file", func() {
			ownDrop(tab, "radar.csv", file)
			tab.WaitForText("#data-import", "80 rows")
			tab.Click("#run-data")
			before = missedBy(tab, track)
		})

		tab.Step("the guessed variance does not fit, and the fitted one does", func() {
			tab.Click("#open-fit")
			tab.WaitForText("#fit-check", "The forecast errors of range are")
			tab.Click(`input[data-key="` + key + `"]`)
			tab.Click("#start-fit")
			tab.WaitForText("#fit-verdict", "The model fits")
			tab.WaitFor(`document.querySelector('#fit-estimates .line') && document.querySelectorAll('#fit-check .fit-plot > svg > text').length`)
			tab.CheckAccessibility()
		})

		tab.Step("applying it improves the estimate", func() {
			tab.Click("#apply-fit")
			tab.WaitForText("#toast", "fitted values")
			got := Eval[float64](tab, `filterscope.session.config.current.`+key)
			if math.Abs(math.Log(got/trueVariance)) > 0.5 {
				t.Errorf("the variance is %g, want about %d", got, trueVariance)
			}
			after := missedBy(tab, track)
			if !(after < 0.7*before) {
				t.Errorf("the estimate missed by %g, and now misses by %g", before, after)
			}
		})
	})

	t.Run("a long fit shows progress and can be cancelled", func(t *testing.T) {
		tab := Open(t, Link(`{"preset": "volatility", "duration": 1500}`))
		tab.Run(`filterscope.session.send({type: 'pause'}).then(() => filterscope.reveal(filterscope.slot('equations')))`)
		tab.Click("#open-fit")
		tab.Click(`input[data-key="model.params.phi"]`)
		tab.Click(`input[data-key="model.params.sigma"]`)
		tab.Click("#start-fit")
		tab.WaitForText("#fit-status", "best so far")
		tab.Click("#start-fit")
		tab.WaitForText("#fit-status", "cancelled")
		if tab.Visible("#apply-fit") || tab.Visible("#fit progress") {
			t.Error("a cancelled fit still shows its progress, or can be applied")
		}
	})
}
