package browsertest

import (
	"fmt"
	"strings"
	"testing"
)

func TestFilterCards(t *testing.T) {
	t.Run("adding a filter and changing its rank redraws the picture and the curves", func(t *testing.T) {
		tab := openPaused(t, smallTwin)
		numbers := seekTo(tab, 60)
		picture, curves := tab.Picture("#view"), tab.Picture("#curves .plot")
		for _, act := range []func(){
			func() {
				tab.Click("#add-filter")
				tab.Click(`#add-filter-menu [data-item="dlr-trad"]`)
			},
			func() { tab.Type(setting("filters.3.rank"), "1") },
		} {
			restartBy(tab, act)
			if now := seekTo(tab, 60); !strings.HasPrefix(now, numbers+" ") {
				t.Errorf("the truth and the other filters went from %s to %s", numbers, now)
			}
			picture, curves = tab.WaitForChange("#view", picture), tab.WaitForChange("#curves .plot", curves)
		}
		expect(tab, runFrame+`.filters[3].rank`, 1)
		expect(tab, `document.querySelectorAll('#scoreboard tbody tr').length`, 4)
	})

	t.Run("a refused setting is explained beside its field", func(t *testing.T) {
		tab := openVariables(t, smallTwin)
		epoch := Eval[int](tab, runConfig+`.epoch`)
		for entry, reason := range map[string]string{"many": "not a number", "1": "2", "1,000": "two ways"} {
			tab.Type(setting("filters.0.members"), entry)
			tab.WaitForText(`[data-path="filters.0.members"] .refusal`, reason)
		}
		expect(tab, runConfig+`.epoch`, epoch)
		restartBy(tab, func() { tab.Type(setting("filters.0.members"), "30") })
		tab.WaitFor(`!document.querySelector('#panel .refusal:not([hidden])')`)
		expect(tab, runSettings+`.filters[0].members`, 30)
	})

	t.Run("an unsuitable method is greyed out, with the reason", func(t *testing.T) {
		tab := openVariables(t, smallTwin)
		tab.Click("#add-filter")
		tab.WaitForText(`#add-filter-menu [data-item="kalman"][aria-disabled="true"]`, "linear")
		tab.Click(`#add-filter-menu [data-item="kalman"]`)
		expect(tab, `document.querySelector('#add-filter-menu').matches(':popover-open')`, true)
		tab.Click("#add-filter")
		expect(tab, `document.querySelector('[data-path="filters.0.method"] [value="kalman"]').disabled`, true)
	})

	t.Run("a method is swapped and a label stays text", func(t *testing.T) {
		tab := openVariables(t, smallTwin)
		restartBy(tab, func() { tab.Type(setting("filters.0.members"), "30") })
		tab.Click(`[data-filter="0"] summary`)
		restartBy(tab, func() { tab.Select(setting("filters.0.method"), "etkf") })
		expect(tab, runSettings+`.filters[0].members`, 30)
		restartBy(tab, func() { tab.Type(setting("filters.0.label"), "<i>mine</i>") })
		tab.WaitForText("#scoreboard", "<i>mine</i>")

		tab.Step("there is room for eight and a reference", func() {
			for range 5 {
				restartBy(tab, func() { tab.Click(`[data-filter="0"] [aria-label^="Duplicate"]`) })
			}
			expect(tab, `document.querySelector('#add-filter').disabled`, true)
			restartBy(tab, func() {
				tab.Click("#add-reference")
				tab.Click(`#add-reference-menu [data-item="enkf"]`)
			})
			expect(tab, `new Set([...document.querySelectorAll('#scoreboard .swatch path')].map((line) => line.getAttribute('stroke'))).size`, 9)
			expect(tab, `document.documentElement.scrollHeight <= innerHeight`, true)

			restartBy(tab, func() { tab.Click(`[data-filter="1"] [aria-label^="Remove"]`) })
			expect(tab, runSettings+`.filters.map(({method}) => method).slice(0, 3).join()`, "etkf,dlr-jmco,etkf")
			restartBy(tab, func() { tab.Click(`[data-filter="7"] [aria-label^="Remove"]`) })
			expect(tab, runConfig+`.filters.some(({reference}) => reference)`, false)
		})
	})
}

func TestSettings(t *testing.T) {
	const ring = `{preset: 'lorenz96-classic', reference: null, filters: [{method: 'enkf', members: 30}]}`
	const sensors = `[...` + runFrame + `.sensors].join()`

	t.Run("a live change marks the run and does not restart it", func(t *testing.T) {
		tab := openQuick(t, ring)
		seekTo(tab, 10)
		epoch, curves := Eval[int](tab, runConfig+`.epoch`), tab.Picture("#curves .plot")
		tab.Drag(`[data-path="filters.0.inflation"] > [type="range"]`, Point{0.3, 0.5}, Point{0.6, 0.5})
		tab.WaitFor(runConfig + `.marks.at(-1).step === 10 && document.querySelector('#marks > span')`)
		tab.WaitFor(fmt.Sprintf(`document.querySelector(%s).value == %s.filters[0].inflation`, Quote(setting("filters.0.inflation")), runSettings))
		tab.WaitForChange("#curves .plot", curves)
		expect(tab, runConfig+`.epoch`, epoch)

		inflation := Eval[float64](tab, runSettings+`.filters[0].inflation`)
		restartBy(tab, func() { tab.Click("#apply-changes") })
		expect(tab, runConfig+`.experiment.filters[0].inflation`, inflation)
		expect(tab, runConfig+`.marks.length`, 0)
	})

	t.Run("model error gives the filters other parameters than the truth", func(t *testing.T) {
		tab := openQuick(t, ring)
		before := strings.Fields(seekTo(tab, 5))
		tab.Start(`filterscope.experiment()`)
		tab.Click(panelTab("model"))
		tab.Click(`[data-fold="model error"] summary`)
		restartBy(tab, func() { tab.Type(setting("model.filter_params.forcing"), "6") })
		if after := strings.Fields(seekTo(tab, 5)); after[0] != before[0] || after[1] == before[1] {
			t.Errorf("same truth: %t, same estimate: %t", after[0] == before[0], after[1] == before[1])
		}
		restartBy(tab, func() { tab.Click("#match-truth") })
		if after := strings.Fields(seekTo(tab, 5)); after[1] != before[1] {
			t.Error("the estimate is not what it was with the true model")
		}
	})

	t.Run("a model parameter changes on the way, and the change can be discarded", func(t *testing.T) {
		tab := openQuick(t, ring)
		tab.Click(panelTab("model"))
		seekTo(tab, 5)
		tab.Type(setting("model.params.forcing"), "5,5")
		tab.WaitFor(runSettings + `.model.params.forcing === 5.5`)
		restartBy(tab, func() { tab.Click("#discard-changes") })
		expect(tab, runSettings+`.model.params.forcing`, 8)
	})

	t.Run("the ring is resized and observed in other ways", func(t *testing.T) {
		tab := openQuick(t, ring)
		tab.Click(panelTab("model"))
		restartBy(tab, func() { tab.Type(setting("model.params.size"), "12") })
		expect(tab, runFrame+`.truth.length`, 12)

		tab.Step("observing networks", func() {
			tab.Click(panelTab("observations"))
			tab.Select(setting("observations.network"), "equidistant")
			tab.Type(setting("observations.count"), "4")
			tab.WaitFor(sensors + ` === '0,3,6,9'`)
			tab.Select(setting("observations.network"), "list")
			tab.Type(setting("observations.indices"), "1, 7")
			tab.WaitFor(sensors + ` === '1,7'`)
			tab.Type(setting("observations.indices"), "99")
			tab.WaitForText(`[data-path="observations.indices"] .refusal`, "99")
			tab.Select(setting("observations.network"), "moving")
			tab.Type(setting("observations.speed"), "2")
			tab.WaitFor(runSettings + `.observations.speed === 2`)
			seekTo(tab, 1)
			first := Eval[string](tab, sensors)
			seekTo(tab, 21)
			if later := Eval[string](tab, sensors); later == first {
				t.Errorf("the moving sensors stay at %s", later)
			}
		})

		tab.Step("nothing is observed in a gap", func() {
			restartBy(tab, func() { tab.Type(setting("observations.gaps"), "0.52 to 2") })
			seekTo(tab, 20)
			expect(tab, runFrame+`.observation.step`, 10)
		})

		tab.Step("a decimal comma in a list is read or refused, and never split", func() {
			restartBy(tab, func() { tab.Type(setting("observations.gaps"), "0,5 to 1,5; 2 to 3") })
			expect(tab, runSettings+`.observations.gaps.join(' ')`, "0.5,1.5 2,3")
			for text, want := range map[string]string{
				"0,5; 1,5": "0.5 1.5", "0.5,1.5": "0.5 1.5", "1,2,3": "1 2 3", "1, 2; -3": "1 2 -3",
				"0,5": "refused", "0,5 1,5": "refused", "0,5, 1,5": "refused", "1,2,3; 4": "refused",
			} {
				expect(tab, `import('./static/js/panel/lists.js').then(({parseList}) => parseList(`+Quote(text)+`).join(' ')).catch(() => 'refused')`, want)
			}
		})
	})

	t.Run("another system brings settings that suit it", func(t *testing.T) {
		tab := openQuick(t, ring)
		tab.Click(panelTab("model"))
		restartBy(tab, func() { tab.Select(setting("model.name"), "advection") })
		expect(tab, runConfig+`.layout.geometry`, "line")
		expect(tab, `document.querySelector('[data-path="filters.0.method"] [value="kalman"]').disabled`, false)
	})

	t.Run("a large model's spectrum is computed at the press of a button", func(t *testing.T) {
		tab := openQuick(t, ring)
		// With so little forcing the ring comes to rest.
		tab.Start(`{...` + ring + `, model: {params: {size: 51, forcing: 0.5}}, filters: [{method: 'dlr-jmco', members: 10, rank: 4}]}`)
		tab.Click(panelTab("filters"))
		tab.WaitForText(".spectrum button", "Compute the Lyapunov spectrum")
		tab.Click(".spectrum button")
		tab.WaitForText(".spectrum", "no clearly growing directions")
		if !tab.Visible(".spectrum canvas") || tab.Visible(".spectrum button") {
			t.Error("the spectrum has not taken the button's place")
		}
	})

	t.Run("a released cloud stretches, and dragging ρ ends the chaos", func(t *testing.T) {
		tab := openQuick(t, ring)
		tab.Click(panelTab("model"))
		const width = `Math.hypot(...` + runFrame + `.filters[0].sd)`
		tab.Start(`{preset: 'explore-lorenz63'}`)
		released := Eval[float64](tab, width)
		seekTo(tab, 1000)
		if stretched := Eval[float64](tab, width); stretched < 50*released {
			t.Errorf("the cloud grew from %g to only %g", released, stretched)
		}
		tab.Drag(`[data-path="model.params.rho"] > [type="range"]`, Point{0.3, 0.5}, Point{0.08, 0.5})
		tab.WaitFor(fmt.Sprintf(`%s.model.params.rho < 20 && document.querySelector(%s).value == %[1]s.model.params.rho`, runSettings, Quote(setting("model.params.rho"))))
		seekTo(tab, 5000)
		// Below ρ = 24 the state comes to rest at z = ρ − 1.
		expect(tab, `Math.abs(`+runFrame+`.truth[2] - `+runSettings+`.model.params.rho + 1) < 0.01`, true)

		tab.Step("the last filter can go, and the model runs alone", func() {
			tab.Click(panelTab("filters"))
			restartBy(tab, func() { tab.Click(`[data-filter="0"] [aria-label^="Remove"]`) })
			seekTo(tab, 20)
			tab.WaitForText("#scoreboard", "No filter is running")
		})
	})
}
