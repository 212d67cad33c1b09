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

	t.Run("after a dropped connection the run goes on where it was", func(t *testing.T) {
		const place = `[filterscope.session.run, filterscope.session.control, ` + runConfig + `.epoch, ` + runFrame + `.step].join()`
		before := Eval[string](tab.In(t), place)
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

	t.Run("the page restarts its experiment when the server is back", func(t *testing.T) {
		tab.In(t)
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

	t.Run("a reload gives the same run", func(t *testing.T) {
		tab.In(t)
		tab.Do(chromedp.Reload())
		tab.WaitFor(`window.filterscope?.session.frame`)
		if got := seekTo(tab, 40); got != numbers {
			t.Errorf("step 40 was %s and is now %s", numbers, got)
		}
	})

	t.Run("an edit that restarts the run says that it cleared the marks, and Back restores them", func(t *testing.T) {
		restartBy(tab.In(t), func() { tab.Type(setting("filters.0.members"), "30") })
		tab.WaitForText("#toast", "Back button restores them")
		tab.WaitFor(runConfig + `.marks.length === 0 && ` + addressHolds)
		restartBy(tab, func() { tab.Run(`history.back()`) })
		if got := seekTo(tab, 40); got != numbers {
			t.Errorf("step 40 was %s and is now %s", numbers, got)
		}
	})

	t.Run("a version 1 link still opens", func(t *testing.T) {
		tab.In(t)
		link, err := os.ReadFile("testdata/link-v1.txt")
		if err != nil {
			t.Fatal(err)
		}
		restartBy(tab, func() { follow(strings.TrimSpace(string(link))) })
		expect(tab, runConfig+`.experiment.seed`, 42)
		expect(tab, runConfig+`.filters[0].label`, "Größe 20")
		expect(tab, runConfig+`.marks.map(({step}) => step).join()`, "10,20")
	})

	t.Run("a link that cannot be opened says why, and stays in the address", func(t *testing.T) {
		tab.In(t)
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

	t.Run("a late viewer gets the same state and the curves' history", func(t *testing.T) {
		viewer.In(t).WaitFor(`filterscope.session.recent.length >= 50 && filterscope.session.recent.step(0) <= 1`)
		expect(viewer, runFrame+`.truth.join()`, strings.Fields(numbers)[0])
		presenter.In(t).WaitForText(".poster", "1 watching")
		presenter.Click(`dialog[open] [aria-label="Close"]`)
		presenter.WaitForText("#viewers", "1")
	})

	t.Run("a viewer cannot control the run", func(t *testing.T) {
		viewer.In(t).WaitForText("#watching", "watching")
		expect(viewer, `[...document.querySelectorAll('#playback :is(button, input, select), #settings :is(input, select)')].every((e) => e.matches(':disabled'))`, true)
		viewer.Press(" k")
		for _, message := range []string{`{type: 'play'}`, `{type: 'kick'}`, `{type: 'seek', step: 0}`, `{type: 'set', changes: {'filters.0.inflation': 2}}`} {
			expect(viewer, `filterscope.session.send(`+message+`).then(() => 'accepted', ({code}) => code)`, "forbidden")
		}
		presenter.In(t).Click("#step")
		viewer.WaitFor(runFrame + `.step === 51`)
		expect(presenter, runConfig+`.marks.length`, 0)
	})

	t.Run("the class stays when the presenter reloads", func(t *testing.T) {
		presenter.In(t).WaitFor(addressHolds)
		presenter.Do(chromedp.Reload())
		presenter.WaitFor(`window.filterscope?.session.frame`)
		presenter.Click("#step")
		viewer.In(t).WaitFor(runFrame + `.step === 52`)
	})

	t.Run("a presenter who opens the viewers' link keeps control", func(t *testing.T) {
		presenter.In(t).Run(`location.href = ` + Quote(link))
		presenter.WaitFor(`filterscope.session.control && ` + addressHolds)
		expect(presenter, `filterscope.session.run`, Eval[string](viewer.In(t), `filterscope.session.run`))
	})

	t.Run("a fork is the viewer's own", func(t *testing.T) {
		restartBy(viewer.In(t), func() { viewer.Click("#fork") })
		if got := seekTo(viewer, 50); got != numbers {
			t.Errorf("step 50 is %s for the presenter and %s in the fork", numbers, got)
		}
		viewer.Click("#kick")
		viewer.WaitFor(runConfig + `.marks.length === 1 && location.hash.startsWith('#v1=')`)
		presenter.In(t).WaitFor(`document.querySelector('#viewers').hidden`)
		expect(presenter, `[`+runFrame+`.step, `+runConfig+`.marks.length].join()`, "52,0")
	})

	t.Run("Back leaves the fork, and the class follows the presenter to another experiment", func(t *testing.T) {
		viewer.In(t).Run(`history.back()`)
		viewer.WaitFor(`!filterscope.session.control && ` + runFrame + `.step === 52`)
		presenter.In(t).Start(`{preset: 'lorenz96-classic'}`)
		viewer.WaitFor(runConfig + `.layout.size === 40`)
		viewer.CheckAccessibility()
	})

	t.Run("after a restart of the server a viewer is offered the experiment", func(t *testing.T) {
		presenter.In(t).ExpectError("WebSocket connection")
		viewer.In(t).ExpectError("WebSocket connection")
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
