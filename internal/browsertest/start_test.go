package browsertest

import (
	"testing"

	"github.com/chromedp/cdproto/page"

	"github.com/filterscope/filterscope/internal/api"
)

// openAfter opens an address in a browser that a script has changed first.
func openAfter(t *testing.T, script, address string) *Tab {
	t.Helper()
	tab := NewTab(t)
	tab.SetDark(true) // a dark page is blank until it has a theme
	Call(tab, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: script})
	tab.Navigate(address)
	return tab
}

func TestStartingUp(t *testing.T) {
	site := Serve(t, api.Options{})
	const bodyShows = `getComputedStyle(document.body).visibility`

	t.Run("the first load takes few requests, and the second fetches no bundled file", func(t *testing.T) {
		tab := NewTab(t)
		const fetched = `performance.getEntriesByType('resource')`
		for range 2 {
			tab.Navigate(site.URL)
			tab.WaitFor(`['lyapunov', 'trajectory', 'gl-painter'].every((part) => ` + fetched + `.some(({name}) => name.includes(part)))`)
			if count := 1 + Eval[int](tab, fetched+`.length`); count > 12 {
				t.Errorf("%d requests: %s", count, Eval[string](tab, fetched+`.map(({name}) => name).join(' ')`))
			}
		}
		expect(tab, fetched+`.filter(({name, transferSize}) => name.includes('/static/') && transferSize > 0).length`, 0)
	})

	t.Run("an old browser is told which ones work", func(t *testing.T) {
		tab := openAfter(t, `delete HTMLElement.prototype.showPopover`, site.URL)
		tab.WaitForText("body", "Safari 17")
		expect(tab, bodyShows, "visible")
	})

	t.Run("an error at start-up is shown", func(t *testing.T) {
		tab := openAfter(t, `window.ResizeObserver = class { constructor() { throw new Error('out of order') } }`, site.URL)
		tab.ExpectError("out of order")
		tab.WaitForText("#curtain", "could not startError: out of order")
		expect(tab, bodyShows, "visible")
	})

	t.Run("curves are drawn without checkVisibility", func(t *testing.T) {
		tab := openAfter(t, `delete Element.prototype.checkVisibility`, site.URL+"#preset=lorenz96-classic")
		tab.WaitFor(showsBlue("#curves"))
	})
}
