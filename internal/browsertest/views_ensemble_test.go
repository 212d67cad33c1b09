package browsertest

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

// cloudHelpers gives scripts a cloud as rows, and the sample covariance of two of its columns.
const cloudHelpers = `
	window.rowsOf = (cloud, width = 3) => Array.from({length: cloud.length / width}, (_, i) => cloud.slice(i * width, (i + 1) * width));
	window.covariance = (rows, a, b) => {
		const mean = (of) => rows.reduce((sum, row) => sum + of(row), 0) / rows.length;
		return (mean((row) => row[a] * row[b]) - mean((row) => row[a]) * mean((row) => row[b])) * rows.length / (rows.length - 1);
	};`

func TestScatterAndCorrelation(t *testing.T) {
	tab := openStage(t, `{preset: 'lorenz63-classic', reference: null, filters: [{method: 'enkf', members: 20}, {method: 'pf', members: 50, threshold: 0.01}]}`)
	tab.Run(cloudHelpers)
	showView(tab, "scatter")
	seekTo(tab, 27)
	tab.Click(viewChoice("together"))
	tab.Select(`[data-menu=axis-0]`, "2")
	waitForWriting(tab, "z − truth", "y − truth")
	tab.Run(`window.dotsOf = (filter) => {
		const {truth, filters} = ` + runFrame + `;
		return rowsOf(filters[filter].cloud).map(([, y, z]) => sketch.discs.find((disc) => disc.color === colorOf(filter) && near(disc, pixelOf(z - truth[2], y - truth[1]))));
	}`)
	tab.WaitFor(`dotsOf(0).every(Boolean) && dotsOf(1).every(Boolean)`)
	expect(tab, `{
		const weights = [...`+runFrame+`.filters[1].weights];
		const [first, fifth] = [0, 4].map((place) => weights.indexOf(weights.toSorted((a, b) => b - a)[place]));
		const areas = (dotsOf(1)[first].radius / dotsOf(1)[fifth].radius) ** 2;
		areas > 1.05 && Math.abs(areas - weights[first] / weights[fifth]) < 0.01;
	}`, true)

	showView(tab, "correlation")
	clickPixel(tab, `written('z')[0] && {x: written('z')[0].x, y: sketch.canvas.clientHeight / 2}`)
	waitForWriting(tab, "Correlation with z")
	tab.WaitFor(`/* the bars are numbered with the members' own correlations */ (() => {
		const {focus, filters} = ` + runFrame + `;
		const rows = rowsOf(filters[0].cloud);
		const [x, z] = [0, 2].map((variable) => [...focus].indexOf(variable));
		const wanted = covariance(rows, x, z) / Math.sqrt(covariance(rows, x, x) * covariance(rows, z, z));
		return sketch.texts.some((entry) => entry.x === written('x')[0].x && Math.abs(numberOf(entry) - wanted) < 0.006);
	})()`)
	tab.Press(kb.ArrowLeft + kb.Enter)
	waitForWriting(tab, "Correlation with y")

	tab.Start(smallRing)
	showView(tab, "scatter")
	tab.Select(`[data-menu=axis-1]`, "30")
	waitForWriting(tab, "x30 − truth")
	showView(tab, "correlation")
	clickPixel(tab, `sketch.rings[0] && {x: sketch.rings[0].x, y: sketch.rings[0].y + 0.8 * sketch.rings[0].radius}`)
	waitForWriting(tab, "Chosen: x20", "Removed by the taper")
}

func TestRankHistogram(t *testing.T) {
	// The Kalman filter is exact here. A heavy inflation is too cautious.
	tab := openStage(t, `{model: {name: 'equations', variables: ['x'], drift: {x: '-5*x'}, noise: {x: '1'}}, dt: 0.1, burn_in: 1, endless: true, compare_every: 1,
		prior: {mean: 0, variance: 0.1}, observations: {mode: 'discrete', every: 1, variance: 1},
		filters: [{method: 'kalman'}, {method: 'enkf', members: 39, inflation: 2}, {method: 'pf', members: 50}]}`)
	showView(tab, "histogram")
	tab.WaitForText(".view-note", "Early counts")
	seekTo(tab, 3000)
	tab.Run(`window.captionOf = (label) => sketch.texts.filter(({left, right}) => left < written(label)[0].x && right > written(label)[0].x).map(({text}) => text).join('|')`)
	tab.WaitFor(`captionOf('Kalman filter').includes('About flat') && captionOf('EnKF').includes('Domed')`)

	// Without resampling, the weights on show are those that were counted.
	tab.Start(`{...filterscope.experiment(), filters: [{method: 'pf', members: 50, threshold: 0}]}`)
	seekTo(tab, 40)
	size := Eval[float64](tab, `50 ** 2 / `+runFrame+`.filters[0].weights.reduce((sum, weight) => sum + weight ** 2, 0)`)
	if size < 2 || size > 45 {
		t.Errorf("an effective size of %g is too near an end of its range to test the caption", size)
	}
	waitForWriting(tab, fmt.Sprintf("Effective sample size %.0f of 50", size))

	tab.Start(`{preset: 'lorenz96-classic', burn_in: 1, reference: null, filters: [{method: 'etkf', members: 10}]}`)
	showView(tab, "histogram")
	seekTo(tab, 400)
	waitForWriting(tab, "U-shaped: too confident")
}

func TestALocalisedAnalysisTurnsTheModes(t *testing.T) {
	tab := openStage(t, `{preset: 'lorenz96-classic', filters: [{method: 'rrsqrt', rank: 4, radius: 2}, {method: 'rrsqrt', rank: 5}]}`)
	showView(tab, "lowrank")
	seekTo(tab, 100)
	tab.WaitFor(`[/^Mode 4.*[1-9]\d*°$/, /^Added by the analysis, ×\d+$/].every((words) => sketch.texts.some(({text}) => words.test(text)))`)
	tab.Select(`[data-menu=filter]`, "1")
	tab.WaitFor(`!sketch.texts.some(({text}) => /°|Added/.test(text))`)

	tab.Select(`[aria-label="Last column"]`, "model_runs")
	tab.WaitFor(`[...document.querySelectorAll('#scoreboard td:last-child')].map((cell) => cell.textContent).join() === '5,6'`)
}

func TestInsideALowRankFilter(t *testing.T) {
	tab := openStage(t, `{preset: 'lorenz63-classic', reference: {method: 'enkf', members: 50}, filters: [
		{method: 'dlr-jmco', members: 200, rank: 2}, {method: 'dlr-trad', members: 200, rank: 1}]}`)
	tab.Run(cloudHelpers)
	showView(tab, "lowrank")
	seekTo(tab, 30)
	waitForWriting(tab, "Eigenvalues", "Rank", "Error outside the subspace", "EnKF (reference)")
	// The variances of the modes add up to that of the members.
	const modesHoldTheCloud = `(() => {
		const variances = sketch.texts.filter(({text}) => text.startsWith('Mode')).map(({text}) => Number(text.split('variance ')[1]));
		const rows = rowsOf(` + runFrame + `.filters[%d].cloud);
		const total = covariance(rows, 0, 0) + covariance(rows, 1, 1) + covariance(rows, 2, 2);
		return variances.length === %d && Math.abs(variances.reduce((a, b) => a + b) / total - 1) < 0.06;
	})()`
	tab.WaitFor(fmt.Sprintf(modesHoldTheCloud, 0, 2))
	tab.Select(`[data-menu=filter]`, "1")
	tab.WaitFor(fmt.Sprintf(modesHoldTheCloud, 1, 1))
	tab.WaitForText(".spectrum", "1 growing direction, and its motion fills 2.06 dimensions")

	tab.Resize(390, 844)
	for _, part := range [][2]string{{"eigenvalues", "Direction"}, {"history", "Share"}} {
		tab.Click(viewChoice(part[0]))
		waitForWriting(tab, part[1])
		checkLettering(tab)
	}
}

func TestTheAnalysisIsDrawn(t *testing.T) {
	const filters = `reference: null, filters: [{method: 'etkf', members: 12}, {method: 'pf', members: 40, threshold: 1}]`
	tab := openStage(t, `{preset: 'lorenz63-classic', `+filters+`}`)
	tab.Run(cloudHelpers)
	toAnalysis := func() {
		t.Helper()
		for _, phase := range []string{"forecast", "observation", "analysis"} {
			expect(tab, `written('Dies').length`, 0)
			tab.Click("#phase")
			tab.WaitFor(runFrame + `.phase === ` + Quote(phase))
		}
		waitForWriting(tab, "Member’s move", "Dies", "Multiplies")
		checkLettering(tab)
	}
	toAnalysis()

	showView(tab, "scatter")
	tab.Click(viewChoice("together"))
	tab.Run(`window.placesOf = (cloud) => rowsOf(cloud).map(([x, y]) => pixelOf(x - ` + runFrame + `.truth[0], y - ` + runFrame + `.truth[1]))`)
	tab.WaitFor(`/* each member has a line from its forecast to its analysis */ (() => {
		const {before, cloud} = ` + runFrame + `.filters[0];
		return placesOf(before.cloud).every((start, i) => sketch.lines.some(({from, to}) => near(from, start) && near(to, placesOf(cloud)[i])));
	})()`)
	tab.WaitFor(`/* just the dead are crossed, and just those that multiply are ringed */ (() => {
		const {cloud, offspring} = ` + runFrame + `.filters[1].before;
		return offspring.includes(0) && placesOf(cloud).every((place, i) =>
			sketch.rings.some((ring) => ring.color === colorOf(1) && near(ring, place)) === offspring[i] > 1 &&
			sketch.lines.some(({from, to}) => from && near({x: (from.x + to.x) / 2, y: (from.y + to.y) / 2}, place)) === (offspring[i] === 0));
	})()`)

	for _, run := range [][2]string{{"lorenz96-classic", "ring"}, {"double-well", "attractor"}} {
		tab.Start(`{preset: '` + run[0] + `', observations: {variance: 0.001}, ` + filters + `}`)
		showView(tab, run[1])
		toAnalysis()
	}
}
