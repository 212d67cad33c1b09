package browsertest

import (
	"math"
	"strconv"
	"testing"
)

func TestPlots(t *testing.T) {
	tab := openQuick(t, `{...`+smallTwin+`, reference: {method: 'enkf', members: 200}}`)
	tab.Click(stageTab("variables"))
	seekTo(tab, 300)

	tab.Step("the scoreboard shows the run's scores", func() {
		tab.Select("#scoreboard select", "mean_error")
		for column, score := range map[int]string{2: "rmse", 3: "spread", 4: "mean_error"} {
			cell := `document.querySelector('#scoreboard tbody tr:nth-child(2) > :nth-child(` + strconv.Itoa(column) + `)').textContent`
			tab.WaitFor(`Math.abs(` + cell + ` / ` + runFrame + `.filters[1].scores.` + score + ` - 1) < 0.006`)
		}
	})

	tab.Step("the curves read out the error", func() {
		tab.Hover("#curves .u-over", Point{0.99, 0.5})
		tab.WaitForText("#curves .plot-readout", "t = 3.00")
		want := Eval[float64](tab, `Math.hypot(...`+runFrame+`.truth.map((x, i) => x - `+runFrame+`.filters[0].mean[i])) / Math.sqrt(3)`)
		if got, _ := strconv.ParseFloat(tab.Text("#curves .plot-readout b"), 64); math.Abs(got/want-1) > 0.006 {
			t.Errorf("the readout gives %g, and the mean is %g from the truth", got, want)
		}
		tab.Hover("#header h1", Point{0.5, 0.5})
	})

	tab.Step("every subject and scale draws its own curves", func() {
		const plot = "#curves .plot"
		seekTo(tab, 1200) // more than the recent span holds
		picture := tab.Picture(plot)
		for _, value := range []string{"log", "linear", "whole"} {
			tab.Click(`#curves [data-value="` + value + `"]`)
			picture = tab.WaitForChange(plot, picture)
		}
		for _, subject := range []string{"ess", "rank", "mean_error", "cov_error", "outside", "innovation", "variable-2"} {
			tab.Select("#curves select", subject)
			tab.WaitFor(`/* ` + subject + ` has a coloured curve */ ` + hasColour("#curves canvas"))
			picture = tab.WaitForChange(plot, picture)
		}
	})

	tab.Step("scores too dense to draw are averaged", func() {
		tab.Select("#curves select", "rmse")
		tab.Click(`#curves [data-value="recent"]`)
		tab.Resize(330, 768)
		tab.Settle()
		tab.WaitFor(`document.querySelector('#curves .uplot').clientWidth < 330`)
		tab.Settle()
		tab.Hover("#curves .u-over", Point{0.5, 0.5})
		tab.WaitForText("#curves .plot-readout", "mean of")
		tab.Resize(1366, 768)
		expect(tab, `import('./static/js/plots/average.js').then(({averageOver}) => {
			const columns = [[1, 2, 3, 4, 5, 6], [7, 1, 3, null, 8, null]];
			averageOver(columns, 2);
			return JSON.stringify(columns);
		})`, "[[1,2.5,4.5,6],[7,2,8,null]]")
	})

	tab.Step("an axis holds a wide band, and not a spike in it", func() {
		expect(tab, `import('./static/js/plots/ranges.js').then(({widened}) => {
			const band = Array(100).fill(10);
			return [widened([0, 1], [band]), widened([0, 1], [band.with(0, 1e7)]), widened([0, 20], [band])].join(' ');
		})`, "0,10 0,12 0,20")
	})

	tab.Step("variables and filters are hidden and shown", func() {
		const plots = `document.querySelectorAll('.variable-plots canvas').length`
		expect(tab, plots, 3)
		tab.Click(`[data-variable="1"]`)
		expect(tab, plots, 2)
		tab.WaitFor(hasColour(".variable-plots canvas"))
		picture := tab.Picture(".variable-plots")
		tab.Click(`#scoreboard tbody tr:nth-child(2) button`)
		tab.WaitFor(hasColour(".variable-plots canvas"))
		tab.WaitForChange(".variable-plots", picture)
		expect(tab, `filterscope.isVisible(1)`, false)
	})
}

// hasColour is a script for whether a 2-D canvas holds more than grey axes.
func hasColour(selector string) string {
	return `(() => {
		const canvas = document.querySelector(` + Quote(selector) + `);
		const {data} = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
		return data.some((red, i) => i % 4 === 0 && data[i + 3] > 200 && Math.abs(red - data[i + 2]) > 90);
	})()`
}

func TestHealthNotices(t *testing.T) {
	for _, c := range []struct{ state, filter, words string }{
		{"diverged", `{method: 'enkf', members: 5, inflation: 1}`, "has diverged"},
		{"collapsed", `{method: 'pf', members: 50}`, "has collapsed"},
		{"failed", `{method: 'enkf', members: 60, inflation: 5}`, "is out of the run"},
	} {
		t.Run(c.state, func(t *testing.T) {
			tab := Open(t, idle)
			observations := `{}`
			if c.state == "failed" {
				observations = `{network: 'equidistant', count: 2}` // unobserved spread grows without bound
			}
			tab.Start(`{preset: 'lorenz96-classic', prior: {mean: [2], variance: [4]}, observations: ` + observations + `, filters: [` + c.filter + `]}`)
			seekTo(tab, 200)
			tab.WaitForText("#notices", c.words)
			tab.WaitForText("#scoreboard .tag", c.state)
			tab.WaitFor(`document.querySelector('#notices').textContent.toLowerCase().includes(` + runFrame + `.filters[0].health.advice.toLowerCase())`)
			tab.Click(`#notices [aria-label="Dismiss"]`)
			tab.WaitFor(`!document.querySelector('#notices').innerText.includes(` + Quote(c.words) + `)`)
		})
	}

	t.Run("a notice keeps its figures current", func(t *testing.T) {
		tab := Open(t, idle)
		tab.Start(`{model: {variables: ['x'], params: {a: 0}, filter_params: {a: 1}, drift: {x: 'a'}}, dt: 1, duration: 100, prior: {variance: 1},
			observations: {mode: 'discrete', every: 1, variance: 1}, filters: [{method: 'kalman', label: 'Particles'}]}`)
		for _, step := range []int{12, 25} {
			seekTo(tab, step)
			tab.WaitForText("#notices", "The filter “Particles” has diverged.")
			tab.WaitFor(`document.querySelector('#notices').textContent.includes(` + runFrame + `.filters[0].health.message)`)
		}
	})

	t.Run("a note is shown, and stays dismissed over a restart", func(t *testing.T) {
		tab := Open(t, idle)
		const amplitude = `{model: {variables: ['x'], params: {s: 1}, drift: {x: '0'}, noise: {x: 's'}, unknown: {s: {mean: 1, variance: 1}}}, filters: ['enkf']}`
		tab.Start(amplitude)
		tab.WaitForText("#notices", "cannot learn s")
		tab.CheckAccessibility()
		tab.Click(`#notices [aria-label="Dismiss"]`)
		tab.Start(amplitude)
		seekTo(tab, 3)
		tab.WaitFor(`document.querySelector('#notices .notice').hidden`)
	})

	t.Run("notices take turns, and a hidden filter has none", func(t *testing.T) {
		tab := Open(t, idle)
		tab.Start(`{preset: 'lorenz96-classic', filters: [{method: 'enkf', members: 5, label: 'First'}, {method: 'enkf', members: 6, label: 'Second'}]}`)
		seekTo(tab, 200)
		tab.WaitForText("#notices button", "1 more")
		tab.WaitForText("#notices", "“First” has diverged")
		tab.CheckAccessibility()
		tab.Click("#notices button")
		tab.WaitForText("#notices", "“Second” has diverged")
		tab.Click(`#scoreboard tbody tr:nth-child(2) button`)
		tab.WaitForText("#notices", "“First” has diverged")
	})
}
