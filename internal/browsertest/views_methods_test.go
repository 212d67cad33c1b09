package browsertest

import (
	"strings"
	"testing"
)

// cycleToAnalysis presses Next phase until the analysis.
func cycleToAnalysis(tab *Tab) {
	tab.t.Helper()
	for _, phase := range []string{"forecast", "observation", "analysis"} {
		tab.Run(`filterscope.session.send({type: 'phase'})`)
		tab.WaitFor(runFrame + `.phase === ` + Quote(phase))
	}
}

func TestTheMenuOfMethodsAndTheLag(t *testing.T) {
	const lag = `[data-path="filters.0.lag"]`
	tab := openStage(t, `{preset: 'lorenz63-classic', duration: 20, burn_in: 0, filters: [{method: 'pf', members: 12, jitter: 1}]}`)
	tab.Click("#add-filter")
	tab.WaitForText(`#add-filter-menu [aria-label="Variational"] [data-item="ienks"]`, "Observations are so rare")
	tab.Run(`document.getElementById('add-filter-menu').hidePopover()`)

	tab.Run(`filterscope.reveal(document.querySelector('` + lag + `'))`)
	restartBy(tab, func() { tab.Type(lag+" .number", "All\n") })
	expect(tab, `filterscope.session.config.current.filters[0].lag`, "all")
	expect(tab, `{ const {value, max} = document.querySelector('`+lag+` [type=range]'); value === max }`, true)

	seekTo(tab, 75)
	tab.WaitForText("#notices", "fewer than 10 ancestors")
	tab.Click("#file")
	_, content := tab.Download(`#file-menu [data-item="smoothed"]`)
	if rows := strings.Count(string(content), "\n"); rows < 75 {
		t.Errorf("the smoothed estimates have %d rows", rows)
	}
}

func TestASmootherRedrawsThePast(t *testing.T) {
	// A random walk from 0, read exactly enough at t = 4. Hindsight draws the straight line to the reading.
	tab := openStage(t, `{model: {name: 'equations', variables: ['a', 'b'], drift: {a: '0', b: '0'}, noise: {a: '1', b: '1'}}, dt: 0.5,
		prior: {mean: 0, variance: 1e-6}, filters: [{method: 'kalman', lag: 'all'}], observations: {data: 't,a,b\n0,0,0\n4,8,4\n', variance: 1e-6}}`)
	showView(tab, "attractor")
	waitForWriting(tab, "Smoothed", "At the time")
	tab.Run(`filterscope.session.send({type: 'seek', step: 8})`)
	tab.WaitFor(`sketch.lines.some(({to, color}) => color === colorOf(0) && near(to, pixelOf(6, 3)))`)

	tab.Click(stageTab("variables"))
	tab.WaitFor(`filterscope.session.hindsight[0].pending.column('sd.0') >= 0`)
	tab.Settle()
	tab.Hover("#view .u-over", Point{X: 0.5, Y: 0.5})
	tab.WaitFor(`/smoothed4(\.0*)?± 2/.test(document.querySelector('#view .plot-readout').textContent)`)
}

func TestIterationsBendTheTrajectory(t *testing.T) {
	for name, experiment := range map[string]string{
		"three variables": `{preset: 'lorenz63-classic', observations: {every: 50, variance: 0.01}, filters: [{method: '4dvar', scale: 2}]}`,
		"ring":            `{preset: 'lorenz96-classic', observations: {every: 8}, filters: [{method: 'ienks', members: 20}]}`,
	} {
		t.Run(name, func(t *testing.T) {
			tab := openStage(t, experiment)
			showView(tab, "iterations")
			cycleToAnalysis(tab)
			tab.WaitForText("#phase-caption", ": cost ")
			// The guess is drawn through to where the analysis put the mean, and the first one to the forecast.
			for _, mean := range []string{"mean", "before.mean"} {
				tab.WaitFor(`sketch.lines.some(({to, color}) => color === colorOf(0) && near(to, pixelOf(` + runFrame + `.t, ` + runFrame + `.filters[0].` + mean + `[0])))`)
			}
			for range Eval[int](tab, runFrame+`.filters[0].descent.costs.length - 1`) {
				tab.Click(`#view [data-action="earlier"]`)
				tab.Settle()
			}
			tab.WaitFor(`sketch.texts.some(({text}) => text.startsWith('First guess: '))`)
			checkLettering(tab)
			tab.CheckAccessibility("#view")
			tab.Resize(390, 844)
			checkLettering(tab)
		})
	}
}

func TestChosenInflationAndRankHistogramDensities(t *testing.T) {
	tab := openStage(t, `{preset: 'lorenz63-classic', filters: [{method: 'rhf', members: 20}, {method: 'enkf-n', members: 10}]}`)
	showView(tab, "density")
	cycleToAnalysis(tab)
	waitForWriting(tab, "Prior", "Likelihood", "Posterior")
	checkLettering(tab)
	tab.Select("#curves .plot-bar select", "inflation")
	tab.WaitFor(`((recent) => recent.value(recent.length - 1, recent.column('1.inflation')) > 0.5)(filterscope.session.recent)`)
}
