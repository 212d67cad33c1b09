package browsertest

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
	"golang.org/x/text/encoding/charmap"
)

// ownFinish plays a run on a table to its end, and gives the first filter's last mean of a variable.
func ownFinish(tab *Tab, variable int) float64 {
	tab.WaitFor(`!document.querySelector('dialog[open]') && filterscope.session.config.has_truth === false`)
	tab.Run(`filterscope.session.send({type: 'speed', speed: 16})`)
	tab.WaitFor(`filterscope.session.status.state === 'finished' && filterscope.session.frame.t >= filterscope.session.config.end_time - 1e-6`)
	return Eval[float64](tab, fmt.Sprintf(`filterscope.session.frame.filters[0].mean[%d]`, variable))
}

// ownDrop drops a file on the middle of the picture.
func ownDrop(tab *Tab, name, content string) {
	tab.Run(fmt.Sprintf(`{
		const dataTransfer = new DataTransfer();
		dataTransfer.items.add(new File([%s], %s));
		for (const type of ['dragenter', 'drop']) document.getElementById('view').dispatchEvent(new DragEvent(type, {dataTransfer, bubbles: true, cancelable: true}));
	}`, Quote(content), Quote(name)))
}

func TestOwnEquationsAndData(t *testing.T) {
	tab := Open(t, "#preset=ornstein-uhlenbeck")
	const editor = "#equations-editor textarea"

	tab.Step("a fault is shown at its line and column", func() {
		tab.Run(`filterscope.session.send({type: 'pause'}).then(() => filterscope.reveal(filterscope.slot('equations')))`)
		tab.Click("#edit-equations")
		tab.Type(editor, "level(0) = 0 ± 10\ndlevel/dt = 2*rise\nnoise level = 0.5")
		tab.WaitForText(".verdict", `Line 2, column 15: unknown name "rise"`)
		if marked := tab.Text(".code-copy mark"); marked != "rise" {
			t.Errorf("%q is marked", marked)
		}
		tab.CheckAccessibility()
		tab.Click("#declare")
		tab.WaitForText(".verdict", "1 variable, 1 parameter. Linear")
		tab.Click("#run-equations")
		tab.WaitFor(`filterscope.session.config.layout.names.join() === 'level' && !document.querySelector('dialog[open]')`)
		tab.WaitForText("#slot-equations .typeset", "rise")
	})

	tab.Step("a short prior is listed as the server reads it", func() {
		expect(tab, `import('./static/js/own/listing.js').then(({priorOf}) => JSON.stringify(priorOf({mean: [1, 2], variance: [3, 4]}, 2)))`, `{"mean":2,"variance":4}`)
	})

	tab.Step("typed text outlasts an example and a slider", func() {
		const text = `document.querySelector('` + editor + `').value`
		tab.Click("#edit-equations")
		draft := Eval[string](tab, text) + "\nspare = 3"
		tab.Type(editor, draft)
		for _, example := range []string{"0", "1"} {
			tab.Select("#equations-editor select", example)
			expect(tab, text+`.includes('spare')`, false)
		}
		tab.Click("#undo-example")
		expect(tab, text, draft)
		tab.Press(kb.Escape)
		tab.Type(`[data-path="model.params.rise"] .number`, "7")
		tab.WaitFor(runSettings + `.model.params.rise === 7`)
		tab.Click("#edit-equations")
		expect(tab, text, strings.Replace(draft, "rise = 1", "rise = 7", 1))
		tab.Press(kb.Escape)
	})

	tab.Step("a parameter has a slider and can be estimated", func() {
		tab.Type(`[data-path="model.params.rise"] .number`, "0.25")
		tab.WaitFor(`filterscope.session.config.current.model.params.rise === 0.25`)
		tab.Click(`[data-estimate="rise"]`)
		tab.WaitFor(`filterscope.session.config.true_params.join() === '0.25'`)
		tab.WaitFor(`document.querySelector('#view [aria-label="Parameter rise over time"] canvas')`)
		tab.WaitForText(".findings", "rise = 0.")
		tab.Click(`[data-estimate="rise"]`)
		tab.WaitFor(`filterscope.session.config.layout.size === 1`)
		tab.Run(`filterscope.edit((e) => Object.assign(e, {filters: [{method: 'kalman'}], reference: null, dt: 0.5, burn_in: 0}))`)
	})

	tab.Step("an uploaded table gives the estimate", func() {
		table, _ := charmap.Windows1252.NewEncoder().String("Pegel\r\nDatum;Notiz;<b>Höhe</b>\r\n03/04/2020;;1,5\r\n01/04/2020;neu;0,5\r\n02/04/2020;;NA\r\n09/04/2020;;5,25\r\n")
		tab.Upload("#open-table", "pegel.csv", []byte(table))
		tab.WaitForText(".question", `Row 3, column "Datum"`)
		tab.CheckAccessibility()
		tab.Click(`[data-answer="day-first"]`)
		tab.Click(`[data-answer="day"]`)
		tab.WaitForText("#data-import", "4 rows, from 2020-04-01 to 2020-04-09")
		tab.WaitForText(`.column[data-use="value"] h3`, "<b>Höhe</b>")
		tab.Type(`[data-path="variance.2"] input`, "0,2")
		before := tab.Picture("#view")
		tab.Click("#run-data")

		mean, variance := 0.0, 100.0
		for _, row := range [][2]float64{{0, 0.5}, {2, 1.5}, {6, 5.25}} {
			mean, variance = mean+0.5*row[0], variance+0.25*row[0]
			gain := variance / (variance + 0.2)
			mean, variance = mean+gain*(row[1]-mean), (1-gain)*variance
		}
		mean += 0.5 * 1.2 // the forecast, 15% of eight days
		if got := ownFinish(tab, 0); math.Abs(got-mean) > 1e-5 {
			t.Errorf("the estimate is %g, want %g", got, mean)
		}
		tab.WaitForChange("#view", before)
		_, content := tab.Download("#save-estimates")
		lines := strings.Split(strings.TrimSpace(string(content)), "\n")
		last := strings.Split(lines[len(lines)-1], ",")
		if saved, _ := strconv.ParseFloat(last[4], 64); !strings.HasPrefix(last[2], "2020-04-10") || math.Abs(saved-mean) > 1e-9 {
			t.Errorf("the download ends with %q", last)
		}
	})

	tab.Step("a nonlinear edit keeps the table and replaces the Kalman filter", func() {
		tab.Run(`filterscope.reveal(filterscope.slot('equations'))`)
		tab.Click("#edit-equations")
		tab.Type(editor, "dh = tanh(h) dt + 0.5 dW")
		tab.Click("#run-equations")
		tab.WaitForText("#toast", "now measures h. Kalman filter does not suit this model, so the EKF takes its place")
		tab.WaitFor(`filterscope.session.config.calendar && filterscope.session.config.filters[0].method === 'ekf'`)
	})

	tab.Step("a dropped table needs no model", func() {
		ownDrop(tab, "bad.tsv", "t\tflow\n1\t5\n2\tdry\n3\t4\n")
		tab.WaitForText("#data-import .refusal", `Row 3, column "flow": "dry" is not a number`)
		tab.WaitFor(`document.getElementById('run-data').disabled && document.getElementById('drop-target').hidden`)
		ownDrop(tab, "good.tsv", "t\tFlow (m³/s)\tmax\n1\t50\t1\n2\t52\t\n3.5\t49\t2\n4\t51\t1\n")
		tab.WaitForText("#data-import", "4 rows")
		tab.Select(`#data-import [data-path="model"] select`, "walks") // typed equations stay unless the user gives them up
		tab.WaitForText("#data-import", "Needs no equations")
		tab.Click("#run-data")
		tab.WaitFor(`filterscope.session.config.layout.names.join() === 'Flow,series2'`)
		if got := ownFinish(tab, 0); got < 49 || got > 52 {
			t.Errorf("the estimate is %g, outside the data", got)
		}
		tab.Click("#drop-table")
		tab.WaitFor(`filterscope.session.config.has_truth`)
	})

	tab.Step("a table too long for the plots says so", func() {
		tab.Start(`{model: {name: 'equations', variables: ['a'], drift: {a: '0'}, noise: {a: '1'}}, dt: 1, filters: [{method: 'kalman'}],
			observations: {time: 't', variance: 1, data: 't,a\n0,1\n2500,2\n5000,3\n'}}`)
		seekTo(tab, 4000)
		expect(tab, `document.querySelector('#notices').innerText`, "")
		seekTo(tab, 4999)
		tab.WaitForText("#notices", "at most 4,096 steps. Go back on the timeline")
		seekTo(tab, 500)
		tab.WaitFor(`filterscope.session.recent.step(0) <= 500`)
	})

	tab.Step("typing equations in place of a built-in model keeps the table", func() {
		const table = "t,site\n0,1\n0.5,2\n1,3\n"
		tab.Start(`{preset: 'lorenz96-classic', burn_in: 0, observations: {data: ` + Quote(table) + `, columns: {site: 'x7'}}}`)
		tab.Run(`filterscope.reveal(filterscope.slot('equations'))`)
		tab.Click("#type-equations")
		restartBy(tab, func() { tab.Click("#run-equations") })
		expect(tab, runSettings+`.model.variables.join()`, "x7")
		expect(tab, runConfig+`.experiment.observations.data`, table)
	})
}
