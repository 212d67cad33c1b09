package browsertest

import (
	"fmt"
	"math"
	"testing"

	"github.com/filterscope/filterscope/internal/table/tabletest"
)

func startDepthModel(tab *Tab) {
	tab.Start(fmt.Sprintf(`{%s, observations: {variance: %g}}`, tabletest.Model, tabletest.Variance))
}

func TestTablesOfEveryKindAreImported(t *testing.T) {
	tab := Open(t, "#preset=ornstein-uhlenbeck")
	for _, c := range tabletest.Cases() {
		tab.Step(c.File, func() {
			startDepthModel(tab)
			tab.Upload("#open-table", c.File, c.Content)
			if c.Asked != "" {
				tab.WaitFor(`document.getElementById('run-data')?.disabled`)
				tab.Click(`[data-answer="` + c.Answer + `"]`)
			}
			tab.WaitFor(`document.getElementById('run-data')?.disabled === false`)
			tab.WaitForText("#data-import", c.Note)
			if c.Column != "depth" { // only a namesake inherits the model's variance
				tab.Type(`.column[data-use="value"] input`, fmt.Sprint(tabletest.Variance))
			}
			tab.Click("#run-data")
			wantLikelihood, wantMean := c.Filtered()
			mean := ownFinish(tab, 0)
			likelihood := Eval[float64](tab, `filterscope.session.frame.filters[0].scores.log_likelihood`)
			if math.Abs(mean-wantMean) > 1e-5 || math.Abs(likelihood-wantLikelihood) > 1e-5 {
				t.Errorf("%s: the last mean is %g and the log-likelihood %g, want %g and %g", c.File, mean, likelihood, wantMean, wantLikelihood)
			}
		})
	}
}

func TestImportSpeaksUpBeforeItStarts(t *testing.T) {
	tab := Open(t, "#preset=ornstein-uhlenbeck")

	tab.Step("a wild value can be declared missing", func() {
		startDepthModel(tab)
		tab.Upload("#open-table", "wild.csv", []byte("day,depth\n1,7\n2,8\n3,7.5\n4,7.2\n5,-200\n"))
		tab.WaitForText("#data-import", "-200 in row 6 stands out")
		tab.Type(`#data-import [data-path="missing"] input`, "-200")
		tab.WaitFor(`!document.getElementById('data-import').innerText.includes('stands out')`)
		tab.Click("#run-data")
		if mean := ownFinish(tab, 0); mean < 7 {
			t.Errorf("the last mean is %g", mean)
		}
	})

	tab.Step("smoothing is offered to the filters that can do it", func() {
		startDepthModel(tab)
		restartBy(tab, func() { tab.Run(`filterscope.edit((e) => e.filters.push({method: 'ienks', lag: 2}))`) })
		tab.Upload("#open-table", "short.csv", []byte("day,unused,gauge\n1,,7\n2,,8\n3,,7.5\n"))
		tab.Select(`#data-import [data-path="smooth"] select`, "all")
		tab.Click("#run-data")
		ownFinish(tab, 0)
		expect(tab, runSettings+`.filters.map(({lag}) => lag).join()`, "all,2")
		expect(tab, `Object.keys(`+runSettings+`.observations.columns).join()`, "gauge")
	})

	tab.Step("a vast number of steps is announced", func() {
		startDepthModel(tab)
		tab.Upload("#open-table", "years.csv", []byte("date,depth\n2020-01-01,7\n2021-01-01,8\n"))
		tab.Click(`[data-answer="second"]`)
		tab.WaitForText("#data-import", "31,622,400 steps")
		tab.CheckAccessibility()
	})
}
