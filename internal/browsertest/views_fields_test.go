package browsertest

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

// toggleSensor does something that should add or remove one sensor, and no other.
func toggleSensor(tab *Tab, variable int, act func()) {
	tab.t.Helper()
	const sensors = `[...` + runFrame + `.sensors]`
	tab.Run(fmt.Sprintf(`{
		const wanted = new Set(%s);
		if (!wanted.delete(%d)) wanted.add(%[2]d);
		window.wantedSensors = [...wanted].sort((a, b) => a - b).join();
	}`, sensors, variable))
	act()
	tab.WaitFor(sensors + `.join() === wantedSensors`)
}

func TestRingAndSpacetime(t *testing.T) {
	tab := openStage(t, smallRing)
	seekTo(tab, 20)

	// A site's number stands just outside the rim, which is the widest circle.
	toggleSensor(tab, 10, func() { clickPixel(tab, `(({x, y, radius}) => ({x: x + radius, y}))(sketch.rings[0])`) })
	expect(tab, `written('10').some(({x, y}) => Math.abs(y - sketch.rings[0].y) < 1 && x > sketch.rings[0].x)`, true)
	toggleSensor(tab, 11, func() { tab.Press(kb.ArrowRight + kb.Enter) })
	tab.WaitForText(".view-note", "Remove the sensor at x11")
	tab.WaitFor(`filterscope.experiment().events.at(-1).set['observations.indices'].join() === wantedSensors`)

	tab.Click(viewChoice("together"))
	tab.Click(viewChoice("flat"))
	const drawnThrough = `[...%s].every((value, site) => site === 0 || sketch.lines.some(({to, color}) => color === colorOf(1) && near(to, pixelOf(site, %s))))`
	tab.WaitFor(fmt.Sprintf(drawnThrough, runFrame+`.filters[1].mean`, `value`))
	tab.Click(viewChoice("error"))
	waitForWriting(tab, "x − truth")
	tab.WaitFor(fmt.Sprintf(drawnThrough, runFrame+`.filters[1].mean`, `value - `+runFrame+`.truth[site]`))

	// Single steps leave no gap in the history, however slow the machine.
	for range 30 {
		tab.Run(`new Promise((resolve) => { const stop = filterscope.session.on('frame', () => resolve(stop())); filterscope.session.send({type: 'step'}) })`)
	}
	showView(tab, "spacetime")
	tab.WaitFor(`sketch.images.length === 5`)
	tab.Click(viewChoice("estimate"))
	tab.WaitFor(`sketch.images.length === 3`)
	tab.WaitFor(`/* the newest line of the diagram has the truth's crest and trough */ (() => {
		const truth = [...` + runFrame + `.truth];
		const at = (value) => { const {x, y} = pixelOf(truth.indexOf(value), ` + runFrame + `.t); return warmth(x, y + 2) };
		return at(Math.max(...truth)) > 40 && at(Math.min(...truth)) < -40;
	})()`)
	toggleSensor(tab, 33, func() { clickPixel(tab, `pixelOf(33, 2)`) })

	tab.Step("the clicks are replayed from the link", func() {
		numbers := seekTo(tab, 60)
		tab.WaitFor(addressHolds)
		link := Eval[string](tab, `location.hash`)
		tab.Start(smallRing)
		tab.WaitFor(addressHolds)
		if seekTo(tab, 60) == numbers {
			t.Fatal("the sensors made no difference")
		}
		restartBy(tab, func() { tab.Run(`location.hash = ` + Quote(link)) })
		if got := seekTo(tab, 60); got != numbers {
			t.Errorf("step 60 was %s and is now %s", numbers, got)
		}
		expect(tab, `[...`+runFrame+`.sensors].join() === wantedSensors`, true)
	})

	tab.Start(smallLine)
	showView(tab, "profile")
	toggleSensor(tab, 12, func() { clickPixel(tab, `pixelOf(12, 0)`) })
}

func TestMaps(t *testing.T) {
	tab := openStage(t, smallGrid)
	seekTo(tab, 5)
	// Rows count upwards. The first two maps are the truth's layers.
	tab.Run(`window.cellOf = (variable) => {
		const {x, y, width} = sketch.images[variable >> 8];
		return {x: x + width * (variable % 16 + 0.5) / 16, y: y + width * (15.5 - (variable >> 4) % 16) / 16};
	}`)
	tab.WaitFor(`/* the maps have the truth's signs */ sketch.images.length === 6 && (() => {
		const {truth, sensors} = ` + runFrame + `;
		const strong = Math.max(...truth.map(Math.abs)) / 3;
		return truth.every((value, i) => Math.abs(value) < strong || [...sensors].includes(i) || value * warmth(cellOf(i).x, cellOf(i).y) > 0);
	})()`)

	const lower = 256 + 16*3 + 5
	toggleSensor(tab, lower, func() { clickPixel(tab, fmt.Sprintf(`cellOf(%d)`, lower)) })
	toggleSensor(tab, 16*4+5, func() { tab.Press(kb.PageUp + kb.ArrowUp + kb.Enter) })
	tab.WaitForText(".view-note", "column 5, row 4 of the upper layer")

	for _, choice := range []struct {
		value, colourBar string
		maps             int
	}{{"all", "Spread", 14}, {"error", "Error", 6}, {"1", "Error", 3}, {"spread", "Spread", 3}} {
		tab.Click(viewChoice(choice.value))
		tab.WaitFor(fmt.Sprintf(`sketch.images.length === %d && written(%q).length > 0`, choice.maps, choice.colourBar))
		checkLettering(tab)
	}

	showView(tab, "correlation")
	clickPixel(tab, fmt.Sprintf(`cellOf(%d)`, lower))
	tab.WaitForText(".view-note", "Correlation with column 5, row 3 of the lower layer")
}

func TestViewerCannotChangeTheRunFromTheStage(t *testing.T) {
	presenter := openStage(t, smallRing)
	viewer := NewTab(t)
	viewer.Navigate(Eval[string](presenter, `location.origin + '/#watch=' + filterscope.session.run`))
	viewer.WaitFor(`window.filterscope?.session.frame`)
	viewer.ClickAt(stageCanvas, Point{0.38, 0.5})
	viewer.Press(kb.ArrowRight + kb.Enter)
	expect(viewer, `document.querySelector('.view-note').textContent + document.getElementById('toast').textContent`, "")

	viewer.Click(stageTab("scatter"))
	viewer.Select(`[data-menu=axis-0]`, "30")
	viewer.WaitForText("#toast", "Only the presenter")
	expect(viewer, `document.querySelector('[data-menu=axis-0]').value`, "0")
	expect(presenter, runConfig+`.marks.length + `+runConfig+`.focus.filter((variable) => variable === 30).length`, 0)
}
