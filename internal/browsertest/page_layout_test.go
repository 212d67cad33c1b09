package browsertest

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

// spilling lists the controls and cards that reach past the window's sides, or whose text is cut off.
const spilling = `[...document.querySelectorAll('#header > *, #actions > *, .card, #playback > *, #scoreboard :is(td, thead th), .plot-bar > *')]
	.filter((e) => e.checkVisibility() && (e.getBoundingClientRect().left < 0 || e.getBoundingClientRect().right > innerWidth + 0.5 || (e.matches('.card, td, th') && e.scrollWidth > e.clientWidth + 1)))
	.map((e) => e.id || e.className || e.tagName).join()`

func TestLayout(t *testing.T) {
	tab := openQuick(t, smallTwin)
	tab.Click(stageTab("variables"))
	seekTo(tab, 20)

	for _, size := range [][2]int{{1920, 1080}, {1024, 768}, {390, 844}, {1366, 768}} {
		tab.Step(fmt.Sprintf("%d×%d", size[0], size[1]), func() {
			tab.Resize(size[0], size[1])
			tab.Settle()
			expect(tab, spilling, "")
			expect(tab, `document.documentElement.scrollWidth`, size[0])
			if size[0] > 1000 {
				expect(tab, `document.documentElement.scrollHeight`, size[1])
			} else {
				tab.CheckAccessibility()
			}
		})
	}

	tab.Step("accessibility", func() {
		for i, opener := range []string{panelTab("filters"), panelTab("model"), panelTab("observations"), panelTab("run"), "#preset", "#keys"} {
			tab.SetDark(i%2 == 0)
			tab.Click(opener)
			tab.Settle()
			tab.CheckAccessibility()
			tab.Press(kb.Escape)
		}
	})

	tab.Step("every control has a sentence of help", func() {
		expect(tab, `[...document.querySelectorAll(':is(#header, #transport, #strip, #tab-filters, #tab-run, #model-settings, #observation-settings) :is(button, select, input:not([hidden]))')]
			.filter((e) => !e.closest('[data-help], [popover]')).map((e) => e.outerHTML).join()`, "")
	})

	tab.Step("the settings fold away", func() {
		const width = `document.querySelector('#stage').clientWidth`
		usual := Eval[int](tab, width)
		tab.Click("#toggle-panel")
		tab.WaitFor(fmt.Sprintf(`%s > %d`, width, usual+200))
		tab.Click("#toggle-panel")
		expect(tab, width, usual)
	})

	tab.Step("presentation mode enlarges the type and hides the controls", func() {
		const typeSize = `parseFloat(getComputedStyle(document.querySelector('#scoreboard td')).fontSize)`
		usual := Eval[float64](tab, typeSize)
		tab.Click("#present")
		if size := Eval[float64](tab, typeSize); size < 1.25*usual || tab.Visible("#panel") {
			t.Errorf("the type goes from %g to %g px; panel showing: %t", usual, size, tab.Visible("#panel"))
		}
		expect(tab, spilling, "")
		tab.Press(".")
		tab.WaitFor(runFrame + `.step === 21`)
		tab.Press(kb.Escape)
		expect(tab, typeSize, usual)
	})
}
