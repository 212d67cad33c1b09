package browsertest

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

const (
	studyValues = `#study-panel [data-name="values"] input`
	studySeeds  = `#study-panel [data-name="seeds"] input.number`
	studyPoints = `document.querySelectorAll('.study-plot:first-child .point')`
)

func TestStudies(t *testing.T) {
	const label = "<b>mine</b>"
	tab := Open(t, "#preset=lorenz96")
	tab.Start(`{preset: 'lorenz96', duration: 3, filters: [
		{method: 'dlr-jmco', members: 20, rank: 8}, {method: 'enkf', members: 20, label: '` + label + `'}]}`)
	tab.Click("#show-studies")
	tab.WaitForText(".study-offers", "Lorenz-96")

	tab.Step("a refused value is explained beside its field", func() {
		tab.ExpectError("status of 400")
		for values, want := range map[string]string{"4, x": "is not a number", "4, 4": "listed twice", "4, 99": "at most 40"} {
			tab.Type(studyValues, values)
			tab.Click("#run-study")
			tab.WaitForText(`#study-panel [data-name="values"] .refusal`, want)
		}
	})

	tab.Step("a study stops, keeps its runs and resumes", func() {
		tab.Type(studyValues, "4, 8, 12")
		tab.Type(studySeeds, "1000")
		tab.Click("#run-study")
		tab.WaitFor(studyPoints + ".length === 6")
		tab.Click("#stop-study")
		tab.WaitForText("#study-status", "Stopped at")
		var stoppedAt int
		if _, err := fmt.Sscanf(tab.Text("#study-status"), "Stopped at %d of 4000 runs", &stoppedAt); err != nil {
			t.Fatal(err)
		}
		tab.Click("#resume-study")
		tab.WaitFor(fmt.Sprintf(`parseInt(document.querySelector('#study-status').textContent) > %d`, stoppedAt))
	})

	tab.Step("a study goes on when someone who shares it leaves", func() {
		const address = `'api/studies/' + JSON.parse(sessionStorage['filterscope.study']).id`
		expect(tab, `fetch(`+address+` + '/stop', {method: 'POST'}).then((answer) => answer.json()).then(({state}) => state)`, "stopped")
		tab.WaitFor(`(await (await fetch(` + address + `)).json()).state === 'running'`)
	})

	var rows [][]string
	tab.Step("the curves fill in and download", func() {
		tab.Type(studySeeds, "3")
		tab.Click("#run-study")
		tab.WaitForText("#study-status", "12 runs, all done")
		if !strings.Contains(tab.Text(".study-charts .key"), label) || Eval[int](tab, `document.querySelectorAll('#studies b').length`) > 0 {
			t.Errorf("the key shows %q", tab.Text(".study-charts .key"))
		}
		tab.CheckAccessibility()
		tab.Click("#download-study")
		_, table := tab.Download(`#study-downloads [data-item="results.csv"]`)
		var err error
		rows, err = csv.NewReader(bytes.NewReader(table)).ReadAll()
		if err != nil || len(rows) != 1+3*2*3 {
			t.Fatalf("error %v, in\n%s", err, table)
		}
	})

	tab.Step("a point has a tooltip", func() {
		tab.Hover(`.study-plot .point[aria-label*="DLR-JMCO"][aria-label*="rank = 4"]`, Point{0.5, 0.5})
		tab.WaitForText("#tooltip", "rank = 4")
	})

	tab.Step("a phone needs no sideways scrolling", func() {
		tab.Resize(360, 740)
		defer tab.Resize(1366, 768)
		tab.WaitFor(`innerWidth === 360 && document.documentElement.scrollWidth <= 360 &&
			[...` + studyPoints + `].every((point) => point.getBoundingClientRect().right <= 360)`)
	})

	tab.Step("a point opened live reproduces its row", func() {
		tab.WaitFor(studyPoints + "[2].getBoundingClientRect().left > 360")
		tab.Run(studyPoints + "[0].focus()")
		tab.Press(kb.ArrowRight + kb.Enter)
		tab.WaitForText("dialog[open] h2", "rank = 8")
		tab.Press(kb.Escape)
		tab.WaitFor(`!document.querySelector('.study-runs')`)

		tab.Click(`.study-plot .point[aria-label*="DLR-JMCO"][aria-label*="rank = 4"]`)
		tab.Click(`.study-runs [data-seed="2"]`)
		tab.WaitFor(`filterscope.page === 'live' && filterscope.session.config.experiment.seed === 2`)
		tab.Run(`filterscope.session.send({type: 'speed', speed: 16})`)
		tab.WaitFor(`filterscope.session.status.state === 'finished' && filterscope.session.frame.step === 375`)
		live := Eval[float64](tab, `filterscope.session.frame.filters[0].scores.rmse`)
		cell := func(row []string, name string) string { return row[slices.Index(rows[0], name)] }
		i := slices.IndexFunc(rows, func(row []string) bool {
			return cell(row, "rank") == "4" && cell(row, "method") == "dlr-jmco" && cell(row, "seed") == "2"
		})
		if want, _ := strconv.ParseFloat(cell(rows[i], "rmse"), 64); !(math.Abs(live-want) <= 1e-6*want) {
			t.Errorf("the live run scored %v, and its row %v", live, want)
		}
	})

	tab.Step("a reload keeps the study", func() {
		tab.Do(chromedp.Reload())
		tab.WaitFor(runFrame)
		tab.Click("#show-studies")
		tab.WaitForText("#study-status", "12 runs, all done")
	})
}
