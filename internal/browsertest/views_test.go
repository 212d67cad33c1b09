package browsertest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
)

const stageCanvas = `#view .view-canvas[role]`

// sketchRecorder keeps, in the global `sketch`, what the stage's latest painting put on its
// 2-D canvas: texts, circles, images and stroked segments, in CSS pixels.
const sketchRecorder = `{
	let circles = [], segments = [], pen = null;
	const spy = (name, note) => {
		const original = CanvasRenderingContext2D.prototype[name];
		CanvasRenderingContext2D.prototype[name] = function (...values) {
			if (this.canvas.matches?.('.view-canvas')) note(this, ...values);
			return original.apply(this, values);
		};
	};
	spy('clearRect', ({canvas}) => { window.sketch = {canvas, texts: [], discs: [], rings: [], lines: [], images: []} });
	spy('beginPath', () => { circles = []; segments = [] });
	spy('arc', (_, x, y, radius) => circles.push({x, y, radius}));
	spy('moveTo', (_, x, y) => { pen = {x, y} });
	spy('lineTo', (_, x, y) => segments.push({from: pen, to: pen = {x, y}}));
	spy('fill', ({fillStyle: color}) => circles.forEach((circle) => sketch.discs.push({...circle, color})));
	spy('stroke', ({strokeStyle: color}) => {
		for (const circle of circles) sketch.rings.push({...circle, color});
		for (const segment of segments) sketch.lines.push({...segment, color});
	});
	spy('drawImage', (_, ...values) => { const [x, y, width, height] = values.slice(-4); sketch.images.push({x, y, width, height}) });
	spy('fillText', (ctx, text, x, y) => {
		const ink = ctx.measureText(text);
		const place = (right, down) => ctx.getTransform().transformPoint({x: x + right, y: y + down});
		const [a, b] = [place(-ink.actualBoundingBoxLeft, -ink.actualBoundingBoxAscent), place(ink.actualBoundingBoxRight, ink.actualBoundingBoxDescent)];
		const box = {left: Math.min(a.x, b.x), right: Math.max(a.x, b.x), top: Math.min(a.y, b.y), bottom: Math.max(a.y, b.y)};
		sketch.texts.push({text, align: ctx.textAlign, font: ctx.font, x: place(0, 0).x, y: place(0, 0).y, ...box});
	});

	window.written = (text) => (sketch.canvas.isConnected ? sketch.texts.filter((entry) => entry.text === text) : []);
	window.numberOf = ({text}) => Number(text.replace('−', '-'));
	// Reads the first chart's axes as a reader would, from their numbers, and gives the pixel of a point.
	window.pixelOf = (across, up) => {
		const ticks = sketch.texts.filter((entry) => Number.isFinite(numberOf(entry)) && entry.font.includes('12px')); // colour bars have smaller type
		const along = (align, key, value) => {
			const [a, b] = ticks.filter((tick) => tick.align === align);
			return a[key] + (b[key] - a[key]) * (value - numberOf(a)) / (numberOf(b) - numberOf(a));
		};
		return {x: along('center', 'x', across), y: along('right', 'y', up)};
	};
	window.near = (a, b) => a && Math.hypot(a.x - b.x, a.y - b.y) < 0.5;
	// Positive where the picture is red, and negative where it is blue.
	window.warmth = (x, y) => { const [red, , blue] = sketch.canvas.getContext('2d').getImageData(x, y, 1, 1).data; return red - blue };
	import(new URL('static/js/theme.js', location)).then((theme) => { window.colorOf = (filter) => theme.filterStyle(filter).color });
}`

// openStage opens a paused experiment with the sketch recorder running.
func openStage(t *testing.T, experiment string) *Tab {
	t.Helper()
	tab := Open(t, "#preset=ornstein-uhlenbeck")
	holdStill(tab, "light")
	tab.Run(sketchRecorder)
	tab.Start(experiment)
	return tab
}

// holdStill sets the colour scheme and asks for reduced motion, so that every painting is a final one.
func holdStill(tab *Tab, scheme string) {
	tab.t.Helper()
	Call(tab, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{
		{Name: "prefers-color-scheme", Value: scheme}, {Name: "prefers-reduced-motion", Value: "reduce"},
	}})
	tab.WaitFor(`document.documentElement.dataset.theme === ` + Quote(scheme))
}

// showView opens a view, and waits for a painting of it.
func showView(tab *Tab, id string) {
	tab.t.Helper()
	tab.Click(stageTab(id))
	tab.WaitFor(fmt.Sprintf(`sketch.canvas.closest('#view [data-view=%q]')`, id))
}

// viewChoice selects a button of the view's toolbar.
func viewChoice(value string) string { return `#view [data-value="` + value + `"]` }

// waitForWriting waits until the picture holds all of these texts.
func waitForWriting(tab *Tab, texts ...string) {
	tab.t.Helper()
	for _, text := range texts {
		tab.WaitFor(`written(` + Quote(text) + `).length > 0`)
	}
}

// clickPixel clicks the picture where a script, which gives {x, y}, says.
func clickPixel(tab *Tab, pixel string) {
	tab.t.Helper()
	tab.WaitFor(pixel)
	tab.ClickAt(stageCanvas, Eval[Point](tab, `{
		const {x, y} = `+pixel+`;
		({X: x / sketch.canvas.clientWidth, Y: y / sketch.canvas.clientHeight});
	}`))
}

// checkLettering fails the test for each text that leaves the picture, touches another, or is not a number where one belongs.
func checkLettering(tab *Tab) {
	tab.t.Helper()
	tab.WaitFor(`sketch.canvas.isConnected && sketch.canvas.width === sketch.canvas.clientWidth && sketch.canvas.height === sketch.canvas.clientHeight`)
	for _, fault := range Eval[[]string](tab, `sketch.texts.flatMap((a, i) => [
		...(/NaN|undefined|Infinity/.test(a.text) ? [a.text + ' is written'] : []),
		...(a.left < 0 || a.top < 0 || a.right > sketch.canvas.width || a.bottom > sketch.canvas.height ? [a.text + ' is clipped'] : []),
		...sketch.texts.slice(0, i).filter((b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom).map((b) => a.text + ' overlaps ' + b.text),
	])`) {
		tab.t.Errorf("at width %d: %s", Eval[int](tab, `innerWidth`), fault)
	}
}

const (
	smallRing = `{preset: 'lorenz96-classic', reference: null, observations: {network: 'equidistant', count: 20}, filters: [
		{method: 'letkf', members: 10, radius: 4, inflation: 1.04}, {method: 'dlr-jmco', members: 30, rank: 16}]}`
	smallLine = `{preset: 'advection', filters: [{method: 'dlr-jmco', members: 30, rank: 6}]}`
	smallGrid = `{preset: 'qg', model: {params: {side: 16}}, reference: null, filters: [
		{method: 'enkf', members: 10, radius: 2}, {method: 'dlr-jmco', members: 12, rank: 6}]}`
	// smallTable has no truth: its observations are a table.
	smallTable = `{model: {name: 'equations', variables: ['a', 'b', 'c'], drift: {a: '-b', b: 'a', c: '-c'}, noise: {a: '0.1', b: '0.1', c: '0.1'}},
		dt: 0.05, prior: {mean: [1, 0, 1], variance: 1}, forecast: 1000, filters: [{method: 'kalman'}, {method: 'enkf', members: 20, label: '<b>Mine</b>'}],
		observations: {data: 't,a\n0,1\n0.3,0.9\n0.5,NA\n0.9,0.6\n1.4,0.2\n', time: 't', columns: {a: 'a'}, variance: 0.01}}`
)

// TestEveryView opens each view that each kind of run offers, on a light laptop and a dark phone.
func TestEveryView(t *testing.T) {
	type view struct{ id, texts string }
	runs := []struct {
		name, experiment string
		views            []view // all but the page's curves over time, in order
	}{
		{"three variables", smallTwin, []view{
			{"attractor", "x|y|z|Truth|Observation|EnKF|Particle filter|Low-rank EnKF"},
			{"scatter", "x − truth|y − truth|EnKF"},
			{"correlation", "Correlation with x|Variable|z"},
			{"histogram", "100%|Expected if the spread is right"},
			{"lowrank", "Component|Low-rank EnKF"},
		}},
		{"ring", smallRing, []view{
			{"ring", "Truth|Sensor|LETKF"},
			{"spacetime", "Truth|Site|Time|State x|Error"},
			{"scatter", "x0 − truth"},
			{"correlation", "Chosen: x0|Localisation taper"},
			{"histogram", "LETKF"},
			{"lowrank", "Component|Site"},
		}},
		{"line", smallLine, []view{
			{"profile", "Cell|u|Truth|Sensor"},
			{"spacetime", "Cell|Time|State u"},
			{"scatter", "u25 − truth"},
			{"correlation", "Cell|Correlation"},
			{"histogram", "DLR-JMCO"},
			{"lowrank", "Component|Cell"},
		}},
		{"grid", smallGrid, []view{
			{"maps", "Truth|Upper layer|Lower layer|State q"},
			{"scatter", "EnKF"},
			{"correlation", "Correlation|The localisation taper reaches zero"},
			{"histogram", "EnKF"},
			{"lowrank", "Mode 4|Component"},
		}},
		{"two typed variables", `{preset: 'predator-prey'}`, []view{
			{"attractor", "hares|lynx|Truth"}, {"scatter", "hares − truth"}, {"correlation", "Correlation with hares"}, {"histogram", "EKF"},
		}},
		{"one typed variable", `{preset: 'double-well'}`, []view{{"attractor", "Probability density|x|Truth"}, {"histogram", "EKF"}}},
		{"a table without a truth", smallTable, []view{
			{"attractor", "a|b|c|Observation|<b>Mine</b>"}, {"scatter", "a − estimate"}, {"correlation", "Correlation with a"},
		}},
		{"no filter", `{preset: 'lorenz96-classic', filters: [], reference: null}`, []view{{"ring", "Truth"}, {"spacetime", "Truth"}, {"scatter", "Truth"}}},
	}
	audited := map[string]bool{}
	for _, run := range runs {
		t.Run(run.name, func(t *testing.T) {
			tab := openStage(t, run.experiment)
			seekTo(tab, 30)
			var ids []string
			for _, view := range run.views {
				ids = append(ids, view.id)
			}
			expect(tab, `[...document.querySelectorAll('#views [data-tab]:not([data-tab=variables], [data-tab=sensors])')].map((e) => e.dataset.tab).join()`, strings.Join(ids, ","))
			for _, screen := range []struct {
				width, height int
				scheme        string
			}{{390, 844, "dark"}, {1366, 768, "light"}} {
				tab.Resize(screen.width, screen.height)
				holdStill(tab, screen.scheme)
				for _, view := range run.views {
					showView(tab, view.id)
					waitForWriting(tab, strings.Split(view.texts, "|")...)
					checkLettering(tab)
					if key := view.id + screen.scheme; !audited[key] {
						audited[key] = true
						tab.CheckAccessibility("#view")
					}
				}
			}
		})
	}
}

func TestHiddenAndFailedFiltersInViews(t *testing.T) {
	tab := openStage(t, `{preset: 'lorenz96-classic', reference: null, observations: {network: 'equidistant', count: 1}, filters: [
		{method: 'free', members: 5, label: 'Steady'}, {method: 'ekf', inflation: 2}, {method: 'free', members: 3, label: 'Spare'}]}`)
	waitForWriting(tab, "Spare", "EKF")
	tab.Run(`filterscope.setVisible(2, false)`)
	tab.WaitFor(`written('Spare').length === 0 && written('site 0').length === 2`)

	tab.Advance(200)
	expect(tab, runFrame+`.filters[1].health.state`, "failed")
	for _, id := range []string{"ring", "spacetime", "scatter", "correlation", "histogram"} {
		showView(tab, id)
		waitForWriting(tab, "EKF (failed)", "Steady")
		expect(tab, `sketch.texts.some(({text}) => /NaN|Infinity/.test(text))`, false)
	}
}
