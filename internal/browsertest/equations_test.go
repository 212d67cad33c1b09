package browsertest

import (
	"math"
	"testing"
)

// typeEquations leaves the editor open on a text. An empty one keeps the running model's.
func typeEquations(tab *Tab, text string) {
	tab.Run(`filterscope.reveal(filterscope.slot('equations'))`)
	tab.WaitFor(`document.querySelector('#slot-equations math')`) // it moves the button
	tab.Settle()
	tab.Click("#edit-equations")
	if text != "" {
		tab.Type("#equations-editor textarea", text)
	}
}

func runEquations(tab *Tab) { restartBy(tab, func() { tab.Click("#run-equations") }) }

func TestModelsTypedAsOnPaper(t *testing.T) {
	tab := Open(t, "#preset=van-der-pol")

	tab.Step("an epidemic starts with spreads of its size, and unused names are pointed out", func() {
		typeEquations(tab, "dS/dt = -0.5*S*I\ndI/dt = 0.5*S*I - 0.1*I\nS(0) = 0.99\nI(0) = 0.01\nI0 = 5")
		tab.WaitForText(".verdict", "I(0) = 0.01 ± 0.001")
		tab.WaitForText(".verdict .warning", "write I(0) = 5")
		tab.CheckAccessibility()
		runEquations(tab)
		expect(tab, runSettings+`.prior.variance.join()`, "0.009801,0.000001")
		tab.WaitForText("#notices", "No formula uses I0")
	})

	tab.Step("a map with every key outlasts its link and the editor", func() {
		typeEquations(tab, "x[n+1] = grow*x[n]\ny[n+1] = y[n]/2\ngrow = r*(1 - x[n])\nr = 3.7\n0 <= x <= 1\nx[0] = 0.3\nnoise x from w = 0.01\nnoise y from w = -0.5")
		runEquations(tab)
		const model = `JSON.stringify([` + runSettings + `.dt, ...['next', 'let', 'bounds', 'shared_noise'].map((key) => ` + runSettings + `.model[key])])`
		const want = `[1,{"x":"grow*x","y":"y/2"},{"grow":"r*(1 - x)"},{"x":[0,1]},{"w":{"x":"0.01","y":"-0.5"}}]`
		expect(tab, model, want)
		tab.WaitForText("#slot-equations .asides", "grow")
		link := Eval[string](tab, `import('./static/js/link.js').then(async ({encodeLink}) => location.href.split('#')[0] + '#' + (await encodeLink(filterscope.experiment())).replace(/^#/, ''))`)
		tab.Navigate("about:blank")
		tab.Navigate(link)
		tab.WaitFor(`window.filterscope?.session.frame`)
		typeEquations(tab, "")
		runEquations(tab)
		expect(tab, model, want)
	})

	tab.Step("a column becomes an input, and a long step leads to the integrator", func() {
		tab.Start(`{model: {variables: ['h'], drift: {h: '0'}, noise: {h: '1'}}, dt: 1, filters: [{method: 'kalman'}],
			observations: {data: 't,h,rain\n0,0,2\n1,,0\n2,,0\n', columns: {h: 'h'}}}`)
		typeEquations(tab, "dh = (rain - h) dt + dW\nh(0) = 0 ± 0")
		tab.Click("#declare-input")
		tab.WaitForText("#equations-editor .asides", "rain")
		runEquations(tab)
		tab.WaitForText("#notices", "The step is too long")
		tab.Click("#show-time-step")
		restartBy(tab, func() { tab.Select(`[data-path="integrator"] select`, "exact") })
		if got, want := ownFinish(tab, 0), 2*(1-1/math.E)/math.E; math.Abs(got-want) > 1e-6 {
			t.Errorf("the level ends at %g, want %g", got, want)
		}
		typeEquations(tab, "dh = (rain - h^3) dt + dW\ninput rain")
		runEquations(tab)
		expect(tab, runSettings+`.integrator`, "rk4")
	})
}
