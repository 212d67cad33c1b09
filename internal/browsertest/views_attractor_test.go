package browsertest

import (
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp/kb"
)

// hasBackdrop holds once the 2-D painter has drawn the long free run.
const hasBackdrop = `sketch.canvas.isConnected && sketch.lines.length > 4000`

// refuseWebGL makes the page a browser without WebGL, from the next view on.
const refuseWebGL = `{
	const original = HTMLCanvasElement.prototype.getContext;
	HTMLCanvasElement.prototype.getContext = function (kind, options) { return kind === 'webgl2' ? null : original.call(this, kind, options) };
}`

func TestAttractorWithWebGL(t *testing.T) {
	tab := openStage(t, smallTwin)
	seekTo(tab, 60)
	tab.WaitFor(`document.querySelector('[data-painter=webgl]') && sketch.discs.length < 10`)
	// The z axis reaches 40 only once the backdrop has come.
	tab.WaitFor(`written('−20').length > 0 && written('40').length > 0`)
	tab.Settle()
	withWebGL := tab.Picture(stageCanvas)
	if n := colouredPixels(withWebGL); n < 1000 {
		t.Errorf("WebGL coloured only %d pixels", n)
	}

	tab.Run(`document.querySelector('#view canvas').getContext('webgl2').getExtension('WEBGL_lose_context').loseContext()`)
	tab.WaitFor(`document.querySelector('[data-painter=canvas]') && ` + hasBackdrop)
	flat := tab.Picture(stageCanvas)
	tab.Drag(stageCanvas, Point{0.3, 0.5}, Point{0.35, 0.5})
	turned := tab.WaitForChange(stageCanvas, flat)
	if painters, turn := Difference(withWebGL, flat), Difference(flat, turned); painters > turn/2 {
		t.Errorf("the two painters differ in %.3f of the pixels, and a small turn changes %.3f", painters, turn)
	}
}

func TestAttractorWithoutWebGL(t *testing.T) {
	tab := openStage(t, smallLine)
	tab.Run(refuseWebGL)
	tab.Start(smallTwin)
	seekTo(tab, 60)
	tab.WaitFor(hasBackdrop)
	tab.Run(`window.home = JSON.stringify(sketch.lines.slice(1000, 1010))`)
	const atHome = `JSON.stringify(sketch.lines.slice(1000, 1010)) === home`

	tab.Step("turning and zooming", func() {
		for _, gesture := range []struct{ move, reset func() }{
			{func() { tab.Drag(stageCanvas, Point{0.3, 0.5}, Point{0.4, 0.6}) }, func() { tab.Click(`[data-action=reset]`) }},
			{func() { tab.Press(kb.ArrowLeft) }, func() { tab.Press("0") }},
			{func() { tab.Press("+") }, func() { tab.Press("0") }},
			{func() {
				x, y := tab.locate(stageCanvas, Point{0.4, 0.5})
				Call(tab, input.DispatchMouseEvent, input.DispatchMouseEventParams{Type: input.DispatchMouseEventTypeMouseWheel, X: x, Y: y, DeltaX: 1, DeltaY: -200})
			}, func() { tab.Click(`[data-action=reset]`) }},
		} {
			gesture.move()
			tab.WaitFor(`!(` + atHome + `)`)
			gesture.reset()
			tab.WaitFor(atHome)
		}
		expect(tab, runFrame+`.step`, 60) // the keys did not reach the transport
	})

	tab.Step("side by side, following the truth", func() {
		tab.Click(viewChoice("apart"))
		tab.Click(viewChoice("follow"))
		tab.WaitFor(`sketch.texts.filter(({text}) => text.startsWith('Axis length')).length === 3 && sketch.lines.length < 4000`)
		checkLettering(tab)
		// Each panel has its own filter's members and mean, and the key has none.
		expect(tab, `[0, 1, 2].map((i) => sketch.discs.filter(({color}) => color === colorOf(i)).length).join()`, "21,101,21")
	})

	tab.Step("a cloud of rank one lies on a line", func() {
		tab.Start(`{preset: 'lorenz63-classic', reference: null, filters: [{method: 'dlr-jmco', members: 20, rank: 1}]}`)
		seekTo(tab, 10)
		tab.WaitFor(`sketch.lines.some(({from, to, color}) => {
			const members = sketch.discs.filter((disc) => disc.color === colorOf(0));
			const length = from && Math.hypot(to.x - from.x, to.y - from.y);
			const off = ({x, y}) => Math.abs((x - from.x) * (to.y - from.y) - (y - from.y) * (to.x - from.x)) / length;
			return color === colorOf(0) && length > 50 && members.length === 21 && members.every((member) => off(member) < 0.5);
		})`)
	})
}

func TestExploringWithoutAFilter(t *testing.T) {
	tab := openStage(t, `{preset: 'explore-lorenz63', filters: []}`)
	seekTo(tab, 100)
	const highestTick = `Math.max(...sketch.texts.map(numberOf).filter(Number.isFinite))`
	tab.WaitFor(highestTick + ` === 40`)
	tab.Click(panelTab("model"))
	tab.Type(setting("model.params.rho"), "90")
	tab.WaitFor(highestTick + ` >= 100`) // the attractor stands about z = ρ

	tab.Run(`window.from = [...` + runFrame + `.truth]`)
	restartBy(tab, func() { tab.Click(`[data-action=release]`) })
	waitForWriting(tab, "Cloud")
	expect(tab, runSettings+`.model.params.rho`, 90)
	const width = `Math.hypot(...` + runFrame + `.filters[0].sd)`
	seekTo(tab, 0)
	expect(tab, width+` < 0.2 && `+runFrame+`.filters[0].mean.every((value, i) => Math.abs(value - from[i]) < 0.2)`, true)
	seekTo(tab, 600)
	expect(tab, width+` > 5`, true)
}
