package browsertest

import (
	"fmt"
	"testing"

	"github.com/chromedp/cdproto/page"

	"github.com/filterscope/filterscope/internal/api"
)

// Scripts for the parts of the run that most checks read.
const (
	runConfig   = `filterscope.session.config`
	runSettings = `filterscope.session.config.current`
	runFrame    = `filterscope.session.frame`
	runState    = `filterscope.session.status.state`
)

// smallTwin has a filter of each family, and an observation every five steps.
const smallTwin = `{preset: 'lorenz63-classic', observations: {every: 5}, burn_in: 0.1, reference: null, filters: [
	{method: 'enkf', members: 20}, {method: 'pf', members: 100}, {method: 'dlr-jmco', members: 20, rank: 2}]}`

// idle is a link to a run that is over at once, and so leaves nothing to draw.
var idle = Link(`{"preset": "lorenz96-classic", "endless": false, "duration": 0.1, "burn_in": 0, "filters": [{"method": "enkf"}]}`)

// openPaused opens a tab on an experiment, paused at its start.
func openPaused(t *testing.T, experiment string) *Tab {
	t.Helper()
	tab := Open(t, idle)
	tab.Start(experiment)
	return tab
}

// openFlat opens a tab without WebGL, which is slow where there is no graphics card.
func openFlat(site *Site, fragment string) *Tab {
	site.t.Helper()
	tab := NewTab(site.t)
	Call(tab, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: `{
		const {getContext} = HTMLCanvasElement.prototype;
		HTMLCanvasElement.prototype.getContext = function (kind, options) { return kind === '2d' ? getContext.call(this, kind, options) : null };
	}`})
	tab.Navigate(site.URL + fragment)
	tab.WaitFor(`window.filterscope?.session.frame`)
	return tab
}

// openQuick is openPaused for tests that do not look at the 3-D picture.
func openQuick(t *testing.T, experiment string) *Tab {
	t.Helper()
	tab := openFlat(Serve(t, api.Options{}), idle)
	tab.Start(experiment)
	return tab
}

// setting selects the number box, text box or menu of a setting in the side panel.
func setting(path string) string {
	return fmt.Sprintf(`[data-path=%q] > :is(input:not([type="range"]), select)`, path)
}

func panelTab(id string) string { return `#panel-tabs [data-tab="` + id + `"]` }

func stageTab(id string) string { return `#views [data-tab="` + id + `"]` }

// expect checks at once that a script gives a value.
func expect[T comparable](tab *Tab, script string, want T) {
	tab.t.Helper()
	if got := Eval[T](tab, script); got != want {
		tab.t.Errorf("%s = %v, want %v", brief(script), got, want)
	}
}

// restartBy does something that should start the run afresh, and waits for that.
func restartBy(tab *Tab, act func()) {
	tab.t.Helper()
	epoch := Eval[int](tab, runConfig+`.epoch`)
	act()
	tab.WaitFor(fmt.Sprintf(`%s.epoch > %d`, runFrame, epoch))
}

// seekTo shows a step exactly, and gives the truth and the means there.
func seekTo(tab *Tab, step int) string {
	tab.t.Helper()
	tab.Run(`filterscope.session.send({type: 'pause'})`)
	tab.Run(fmt.Sprintf(`filterscope.session.send({type: 'seek', step: %d})`, step))
	tab.WaitFor(fmt.Sprintf(`%s.step === %d && %s === 'paused'`, runFrame, step, runState))
	tab.Settle()
	return Eval[string](tab, `[`+runFrame+`.truth, ...`+runFrame+`.filters.map(({mean}) => mean)].join(' ')`)
}

func TestFirstVisit(t *testing.T) {
	site := Serve(t, api.Options{})
	tab := site.Open("")
	expect(tab, runConfig+`.experiment.preset`, "lorenz63-classic")
	expect(tab, runSettings+`.filters.map(({method}) => method).join()`, "enkf,pf,dlr-jmco")
	tab.WaitFor(runState + ` === 'running' && ` + runFrame + `.step > 0`)
	if !tab.Visible(`[data-view="attractor"] canvas`) || tab.Visible(`#curtain`) {
		t.Error("the attractor is not showing")
	}
	tab.WaitForChange("#view", tab.Picture("#view"))
	expect(tab, `performance.getEntriesByType('resource').filter(({name}) => !name.startsWith(`+Quote(site.URL)+`)).length`, 0)

	restartBy(tab, func() {
		tab.Click("#preset")
		tab.Click(`#presets [data-item="lorenz96-classic"]`)
	})
	expect(tab, runConfig+`.layout.size`, 40)
	tab.WaitForText("#preset", "96")

	tab.WaitFor(`history.length > 2`) // the blank page, the first preset and this one
	tab.Run(`history.back()`)
	tab.WaitFor(runConfig + `.experiment.preset === 'lorenz63-classic'`)
}
