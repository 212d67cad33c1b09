package browsertest

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/filterscope/filterscope/internal/api"
	"github.com/filterscope/filterscope/internal/sim/live"
)

// addressHolds is a script for whether the address has caught up with the run.
const addressHolds = `JSON.stringify((await (await import('./static/js/link.js')).decodeLink(location.hash)).experiment) === JSON.stringify(` + runConfig + `.experiment)`

func TestLinks(t *testing.T) {
	site := Serve(t, api.Options{})
	tab := openFlat(site, idle)
	follow := func(fragment string) { tab.Run(`location.hash = ` + Quote(fragment)) }

	tab.Start(`{...` + smallTwin + `, seed: 7}`)
	seekTo(tab, 10)
	tab.Type(setting("filters.0.inflation"), "1.2")
	tab.Click("#kick")
	seekTo(tab, 20)
	tab.Click(panelTab("observations"))
	tab.Type(setting("observations.variance"), "0.5")
	seekTo(tab, 30)
	tab.Type(setting("observations.every"), "2")
	tab.WaitFor(runConfig + `.marks.map(({step}) => step).join() === '10,10,20,30'`)
	numbers := seekTo(tab, 40)
	tab.WaitFor(addressHolds)

	tab.Step("after a dropped connection the run goes on where it was", func() {
		const place = `[filterscope.session.run, filterscope.session.control, ` + runConfig + `.epoch, ` + runFrame + `.step].join()`
		before := Eval[string](tab, place)
		tab.Run(`new Promise((resolve) => {
			const {send} = WebSocket.prototype;
			WebSocket.prototype.send = function () {
				WebSocket.prototype.send = send;
				this.close();
			};
			filterscope.session.on('hello', resolve);
			filterscope.session.send({type: 'pause'}).catch(() => {});
		})`)
		tab.WaitFor(`document.querySelector('#curtain').hidden`)
		expect(tab, place, before)
		tab.Click("#step")
		tab.WaitFor(runFrame + `.step === 41 && filterscope.session.recent.length > 40`)
	})

	tab.Step("the page restarts its experiment when the server is back", func() {
		tab.ExpectError("WebSocket connection")
		site.Stop()
		tab.WaitForText("#curtain", "If the server has restarted, your run starts again")
		tab.WaitForText("#state", "Offline")
		expect(tab, `document.querySelector('#play').matches(':disabled')`, true)
		restartBy(tab, site.Start)
		tab.WaitFor(`document.querySelector('#curtain').hidden`)
		if got := seekTo(tab, 40); got != numbers {
			t.Errorf("step 40 was %s and is now %s", numbers, got)
		}
	})

	tab.Step("a reload gives the same run", func() {
		tab.Do(chromedp.Reload())
		tab.WaitFor(`window.filterscope?.session.frame`)
		if got := seekTo(tab, 40); got != numbers {
			t.Errorf("step 40 was %s and is now %s", numbers, got)
		}
	})

	tab.Step("an edit that restarts the run says that it cleared the marks, and Back restores them", func() {
		restartBy(tab, func() { tab.Type(setting("filters.0.members"), "30") })
		tab.WaitForText("#toast", "Back button restores them")
		tab.WaitFor(runConfig + `.marks.length === 0 && ` + addressHolds)
		restartBy(tab, func() { tab.Run(`history.back()`) })
		if got := seekTo(tab, 40); got != numbers {
			t.Errorf("step 40 was %s and is now %s", numbers, got)
		}
	})

	tab.Step("a version 1 link still opens", func() {
		link, err := os.ReadFile("testdata/link-v1.txt")
		if err != nil {
			t.Fatal(err)
		}
		restartBy(tab, func() { follow(strings.TrimSpace(string(link))) })
		expect(tab, runConfig+`.experiment.seed`, 42)
		expect(tab, runConfig+`.filters[0].label`, "Größe 20")
		expect(tab, runConfig+`.marks.map(({step}) => step).join()`, "10,20")
	})

	tab.Step("a link that cannot be opened says why, and stays in the address", func() {
		whole := Link(`{"preset": "lorenz96", "seed": 12345}`)
		for _, c := range []struct{ fragment, reason string }{
			{"#v2=abc", "newer Filterscope"},
			{whole[:len(whole)-9], "cut short"},
			{"#preset=lorenz69", "lorenz96"},
			{Link(`{"preset": "lorenz63", "dt": 0}`), "dt"},
			{"#watch=nobody", "has ended"},
		} {
			follow(c.fragment)
			tab.WaitForText("#curtain", c.reason)
			expect(tab, `location.hash`, c.fragment)
		}
		restartBy(tab, func() { tab.Click("#curtain button") })
		tab.WaitFor(`document.querySelector('#curtain').hidden && ` + addressHolds)
	})
}

func TestClassroom(t *testing.T) {
	site := Serve(t, api.Options{})
	presenter := openFlat(site, idle)
	presenter.Start(smallTwin)
	presenter.Click(stageTab("variables"))
	numbers := seekTo(presenter, 50)

	presenter.Click("#share")
	presenter.WaitForText("dialog[open]", "Only this computer")
	link := Eval[string](presenter, `document.querySelector('#watch-link input').value`)
	if strings.Contains(link, Eval[string](presenter, `filterscope.session.token`)) {
		t.Error("the viewers' link holds the control token")
	}
	expect(presenter, `(async () => {
		const {qr} = await (await fetch('api/runs/' + filterscope.session.run + '/share')).json();
		const context = document.querySelector('#qr').getContext('2d');
		return qr.every((row, y) => [...row].every((bit, x) => (context.getImageData(x + 4, y + 4, 1, 1).data[0] === 0) === (bit === '1')));
	})()`, true)
	presenter.CheckAccessibility()
	presenter.Click("#project-link")
	presenter.WaitForText("dialog[open] .poster", link)
	expect(presenter, `document.querySelector('.poster canvas').toDataURL() === document.querySelector('#qr').toDataURL()`, true)

	viewer := openFlat(site, strings.TrimPrefix(link, site.URL))
	viewer.Click(stageTab("variables"))

	presenter.Step("a late viewer gets the same state and the curves' history", func() {
		viewer.WaitFor(`filterscope.session.recent.length >= 50 && filterscope.session.recent.step(0) <= 1`)
		expect(viewer, runFrame+`.truth.join()`, strings.Fields(numbers)[0])
		presenter.WaitForText(".poster", "1 watching")
		presenter.Click(`dialog[open] [aria-label="Close"]`)
		presenter.WaitForText("#viewers", "1")
	})

	presenter.Step("a viewer cannot control the run", func() {
		viewer.WaitForText("#watching", "following")
		expect(viewer, `[...document.querySelectorAll('#playback :is(button, input, select), #settings :is(input, select)')].every((e) => e.matches(':disabled'))`, true)
		viewer.Press(" k")
		for _, message := range []string{`{type: 'play'}`, `{type: 'kick'}`, `{type: 'seek', step: 0}`, `{type: 'set', changes: {'filters.0.inflation': 2}}`} {
			expect(viewer, `filterscope.session.send(`+message+`).then(() => 'accepted', ({code}) => code)`, "forbidden")
		}
		presenter.Click("#step")
		viewer.WaitFor(runFrame + `.step === 51`)
		expect(presenter, runConfig+`.marks.length`, 0)
	})

	presenter.Step("the class stays when the presenter reloads", func() {
		presenter.WaitFor(addressHolds)
		presenter.Do(chromedp.Reload())
		presenter.WaitFor(`window.filterscope?.session.frame`)
		presenter.Click("#step")
		viewer.WaitFor(runFrame + `.step === 52`)
	})

	presenter.Step("a presenter who opens the viewers' link keeps control", func() {
		presenter.Run(`location.href = ` + Quote(link))
		presenter.WaitFor(`filterscope.session.control && ` + addressHolds)
		expect(presenter, `filterscope.session.run`, Eval[string](viewer, `filterscope.session.run`))
	})

	presenter.Step("a fork is the viewer's own", func() {
		restartBy(viewer, func() { viewer.Click("#fork") })
		if got := seekTo(viewer, 50); got != numbers {
			t.Errorf("step 50 is %s for the presenter and %s in the fork", numbers, got)
		}
		viewer.Click("#kick")
		viewer.WaitFor(runConfig + `.marks.length === 1 && location.hash.startsWith('#v1=')`)
		presenter.WaitFor(`document.querySelector('#viewers').hidden`)
		expect(presenter, `[`+runFrame+`.step, `+runConfig+`.marks.length].join()`, "52,0")
	})

	presenter.Step("Back leaves the fork, and the class follows the presenter to another experiment", func() {
		viewer.Run(`history.back()`)
		viewer.WaitFor(`!filterscope.session.control && ` + runFrame + `.step === 52`)
		presenter.Start(`{preset: 'lorenz96-classic'}`)
		viewer.WaitFor(runConfig + `.layout.size === 40`)
		viewer.CheckAccessibility()
	})

	presenter.Step("after a restart of the server a viewer is offered the experiment", func() {
		presenter.ExpectError("WebSocket connection")
		viewer.ExpectError("WebSocket connection")
		for _, tab := range []*Tab{presenter, viewer} {
			tab.ExpectError("status of 503") // the Lyapunov spectrum may be under way
		}
		site.Stop()
		site.Start()
		viewer.WaitForText("#curtain", "has ended")
		viewer.Click("#curtain button")
		viewer.WaitFor(`filterscope.session.control && ` + runConfig + `.layout.size === 40 && document.querySelector('#curtain').hidden`)
	})
}

func TestFullServer(t *testing.T) {
	site := Serve(t, api.Options{Limits: api.Limits{Live: live.Limits{Runs: 1, Linger: time.Millisecond}}})
	first, second := site.Open(idle), NewTab(t)
	second.Navigate(site.URL + idle)
	second.WaitForText("#curtain", "The server is full")
	first.Navigate("about:blank")
	second.WaitFor(runFrame + ` && document.querySelector('#curtain').hidden`)
}
