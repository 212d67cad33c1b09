package browsertest

import (
	"encoding/json"
	"testing"

	"github.com/filterscope/filterscope/internal/api"
	"github.com/filterscope/filterscope/internal/sim/live/wire"
	"github.com/filterscope/filterscope/internal/sim/live/wireclient"
)

func TestViewersFollowThePresenter(t *testing.T) {
	presenter := openQuick(t, smallTwin)
	presenter.Click(stageTab("scatter"))
	presenter.Select(`[data-menu="axis-1"]`, "2")
	viewer := NewTab(t)
	viewer.Resize(390, 844)
	viewer.Navigate(Eval[string](presenter, `location.origin + '/#watch=' + filterscope.session.run`))
	shows := func(view string) string {
		return `document.querySelector('.view-host')?.dataset.view === ` + Quote(view)
	}
	const step = `document.querySelector('#lesson-step')?.textContent`

	viewer.Step("a late viewer sees the presenter's view and variables", func() {
		viewer.WaitFor(shows("scatter") + ` && document.querySelector('[data-menu="axis-1"]').value === '2'`)
		presenter.Click(stageTab("variables"))
		presenter.Click(`[data-variable="1"]`)
		presenter.Click(`#curves [data-value="log"]`)
		for _, tab := range []*Tab{presenter, viewer} {
			tab.WaitFor(shows("variables"))
			tab.WaitFor(`document.querySelector('[data-variable="1"]').ariaPressed === 'false'`)
			tab.WaitFor(`document.querySelector('#curves [data-value="log"]').ariaPressed === 'true'`)
		}
		expect(viewer, `document.querySelector('#follow').hidden`, true)
	})

	viewer.Step("one who looks around is left alone, and a tap brings them back", func() {
		viewer.Click(stageTab("correlation"))
		viewer.Run(`window.told = new Promise((resolve) => filterscope.session.on('scene', ({scene}) => scene.view === 'scatter' && setTimeout(resolve, 300))), null`)
		presenter.Click(stageTab("scatter"))
		expect(viewer, `told.then(() => `+shows("correlation")+`)`, true)
		viewer.Click("#follow")
		viewer.WaitFor(shows("scatter") + ` && document.querySelector('#follow').hidden`)
	})

	viewer.Step("a lesson's text comes along, step by step", func() {
		chooseLesson(presenter, "kalman-update")
		presenter.WaitFor(step)
		first := Eval[string](presenter, step)
		viewer.WaitFor(step + ` === ` + Quote(first))
		presenter.Click("#lesson-next")
		presenter.WaitFor(step + ` !== ` + Quote(first))
		viewer.WaitFor(step + ` === ` + Quote(Eval[string](presenter, step)))
		if viewer.Text(".lesson-text") != presenter.Text(".lesson-text") || viewer.Visible("#lesson-next") {
			t.Error("the viewer has another text, or a button that would leave the run")
		}
		presenter.Click(`#lesson [aria-label="Close the lesson"]`)
		viewer.WaitFor(`!document.querySelector('#lesson') && !filterscope.session.control`)
	})

	viewer.Step("a tap brings them back from a fork too", func() {
		viewer.Click("#fork")
		viewer.WaitFor(`filterscope.session.control && location.hash.startsWith('#v1=')`)
		presenter.Click(stageTab("attractor"))
		viewer.Click("#follow")
		viewer.WaitFor(`!filterscope.session.control && ` + shows("attractor"))
	})
}

func TestALateViewerGetsBothAxesAmongManyVariables(t *testing.T) {
	presenter := openQuick(t, `{preset: 'lorenz96-classic'}`)
	presenter.Click(stageTab("scatter"))
	presenter.Run(`for (const [axis, variable] of [7, 8].entries()) {
		const menu = document.querySelector('[data-menu="axis-' + axis + '"]');
		menu.value = variable;
		menu.dispatchEvent(new Event('change'));
	}`)
	viewer := NewTab(t)
	viewer.Navigate(Eval[string](presenter, `location.origin + '/#watch=' + filterscope.session.run`))
	for _, tab := range []*Tab{presenter, viewer} {
		tab.WaitFor(`[...document.querySelectorAll('[data-menu^="axis-"]')].map((menu) => menu.dataset.shown).join() === '7,8'`)
	}
}

// The load tool and the tests of bandwidth speak for the page, so it must ask for no more than they do.
func TestThePageAsksForWhatIsMeasured(t *testing.T) {
	site := Serve(t, api.Options{})
	for preset, text := range map[string]string{"lorenz63-classic": wireclient.AttractorNeeds, "qg-turbulent": wireclient.MapNeeds} {
		tab := openFlat(site, "#preset="+preset)
		tab.Run(`filterscope.session.send({type: 'pause'})`)
		var asked, measured wire.Needs
		sent := Eval[string](tab, `new Promise((resolve) => {
			filterscope.session.send = async ({needs}) => resolve(JSON.stringify(needs));
			filterscope.session.need({'frame.step': {}});
		})`)
		if json.Unmarshal([]byte(sent), &asked) != nil || json.Unmarshal([]byte(text), &measured) != nil || len(asked) < 8 {
			t.Fatalf("%s: cannot read %s", preset, sent)
		}
		delete(asked, "frame.step")
		for pattern := range asked {
			want, _ := measured.Of(pattern)
			if got, _ := asked.Of(pattern); got != want {
				t.Errorf("%s: the page needs %+v of %s, and %+v is measured", preset, got, pattern, want)
			}
		}
	}
}
