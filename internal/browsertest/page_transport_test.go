package browsertest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

// openVariables shows an experiment's variables over time, which is the cheapest view to draw.
func openVariables(t *testing.T, experiment string) *Tab {
	t.Helper()
	tab := openQuick(t, experiment)
	tab.Click(stageTab("variables"))
	return tab
}

func TestTransport(t *testing.T) {
	t.Run("a cycle is stepped through by phases", func(t *testing.T) {
		tab := openVariables(t, smallTwin)
		tab.Click("#step")
		tab.WaitFor(runFrame + `.step === 1`)
		tab.WaitForText("#clock", "t = 0.01")
		spread := map[string]float64{}
		for _, phase := range []string{"forecast", "observation", "analysis"} {
			tab.Click("#phase")
			tab.WaitForText("#phase-caption [aria-current]", phase)
			spread[phase] = Eval[float64](tab, `Math.hypot(...`+runFrame+`.filters[0].sd)`)
		}
		if spread["observation"] != spread["forecast"] || spread["analysis"] >= spread["forecast"] {
			t.Errorf("the spread should shrink in the analysis alone: %v", spread)
		}
		tab.WaitForText("#phase-caption", "multiply")
		tab.WaitForText("#clock", "t = 0.05")
	})

	t.Run("play, speed and pause", func(t *testing.T) {
		tab := openVariables(t, smallTwin)
		tab.Select("#speed", "4")
		tab.Click("#play")
		tab.WaitForText("#state", "Running")
		tab.WaitFor(runFrame + `.step > 100 && filterscope.session.status.speed === 4 && document.querySelector('#phase-caption').hidden`)
		tab.Click("#play")
		tab.WaitForText("#state", "Paused")
	})

	t.Run("at a slow speed the picture glides between steps", func(t *testing.T) {
		tab := openVariables(t, smallTwin)
		tab.Select("#speed", "0.05")
		tab.Run(`window.glide = new Promise((resolve) => {
			const {session} = filterscope;
			session.need({'frame.truth': {}, 'frame.filters.mean': {}});
			const stop = session.on('frame', (frame) => {
				const poses = [0, 10].map((delay) => session.pose(performance.now() + delay));
				if (!(poses[1].blend < 0.9)) return; // a busy machine can miss a glide
				stop();
				resolve([...poses, frame]);
			});
		}), null`)
		tab.Click("#play")
		expect(tab, `glide.then(([early, later, frame]) => {
			const share = (of) => (of(later) - of(early)) / (of(frame) - of(early));
			const time = share(({t}) => t);
			return time > 0 && time < 1 && [({truth}) => truth[0], ({filters}) => filters[0].mean[0]].every((of) => Math.abs(share(of) - time) < 0.01);
		})`, true)
	})

	t.Run("a run that cannot keep its pace shows as slowed", func(t *testing.T) {
		tab := openVariables(t, `{...`+smallTwin+`, pace: 10000, filters: [{method: 'enkf', members: 10000}]}`) // 10¹⁰ members' steps a second
		tab.Click("#play")
		tab.WaitForText(`#state[data-help*="cannot be computed"]`, "Slowed")
		tab.Click("#play")
		tab.WaitForText("#state", "Paused")
	})

	t.Run("scrubbing goes back, and the run resumes as it was", func(t *testing.T) {
		tab := openVariables(t, smallTwin)
		late := seekTo(tab, 100)
		tab.WaitFor(`document.querySelector('#scrub').value === '100'`) // it is redrawn ten times a second
		tab.Drag("#scrub", Point{0.5, 0.5}, Point{0.001, 0.5})
		tab.WaitFor(runFrame + `.step === 0`)
		tab.Press(strings.Repeat(kb.ArrowRight, 3))
		tab.WaitFor(runFrame + `.step === 3`)
		tab.Advance(100)
		if again := seekTo(tab, 100); again != late {
			t.Errorf("step 100 was %s and is now %s", late, again)
		}
	})

	t.Run("a kick moves the truth, a restart replays it, and a new seed does not", func(t *testing.T) {
		tab := openVariables(t, smallTwin)
		calm := seekTo(tab, 30)
		seekTo(tab, 20)
		tab.Click("#kick")
		tab.WaitFor(runConfig + `.marks.length === 1`)
		kicked := seekTo(tab, 30)
		restartBy(tab, func() { tab.Click("#restart") })
		replayed := seekTo(tab, 30)
		restartBy(tab, func() { tab.Click("#reseed") })
		if reseeded := seekTo(tab, 30); kicked == calm || replayed != kicked || reseeded == kicked {
			t.Errorf("calm %s\nkicked %s\nreplayed %s\nreseeded %s", calm, kicked, replayed, reseeded)
		}
	})

	t.Run("a run that ends says so and can be played again", func(t *testing.T) {
		tab := openVariables(t, `{...`+smallTwin+`, endless: false, duration: 0.2}`)
		tab.Click("#play")
		tab.WaitForText("#state", "Finished")
		expect(tab, `document.querySelector('#step').disabled`, true)
		restartBy(tab, func() { tab.Click("#play") })
	})

	t.Run("keyboard", func(t *testing.T) {
		tab := openVariables(t, smallTwin)
		for _, step := range []struct{ key, effect string }{
			{".", runFrame + `.step === 1`},
			{"n", runFrame + `.phase === 'forecast'`},
			{"[", `filterscope.session.status.speed === 0.5`},
			{" ", runState + ` === 'running'`},
			{" ", runState + ` === 'paused'`},
			{"k", runConfig + `.marks.length === 1`},
			{"3", `document.querySelector('[data-view="scatter"]')`},
			{"t", `document.documentElement.dataset.theme === 'dark'`},
			{"?", `document.querySelector('dialog[open] .shortcuts')`},
			{kb.Escape, `!document.querySelector('dialog[open]')`},
		} {
			tab.Press(step.key)
			tab.WaitFor(fmt.Sprintf(`/* after %q */ %s`, step.key, step.effect))
		}

		// Tabs take arrows, focus brings help, and typing in a box triggers no shortcut.
		tab.Click(panelTab("filters"))
		tab.Press(kb.ArrowRight)
		tab.WaitFor(`!document.querySelector('#tab-model').hidden`)
		tab.Press(kb.Tab + kb.Tab)
		tab.WaitForText("#tooltip", "The equations that the truth follows")
		tab.Click(setting("model.params.rho"))
		tab.Press("t")
		expect(tab, `document.documentElement.dataset.theme`, "dark")
	})
}
