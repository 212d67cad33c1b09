package browsertest

import (
	"fmt"
	"testing"
)

// sensorField selects a box of the editor's nth sensor, counted from 1.
func sensorField(n int, key string) string {
	return fmt.Sprintf(`.sensor:nth-of-type(%d) [data-key="%s"]`, n, key)
}

func openSensorsEditor(tab *Tab) {
	tab.Run(`filterscope.session.send({type: 'pause'}).then(() => filterscope.reveal(document.getElementById('sensor-formulas')))`)
	tab.Click("#sensor-formulas > .button")
	tab.WaitForText("#sensors-editor .verdict", "in the state")
}

func runSensors(tab *Tab, button string) {
	tab.WaitFor(`!document.querySelector('#sensors-editor [aria-busy]')`) // the verdict may move the buttons
	tab.Click(button)
	tab.WaitFor(`!document.querySelector('dialog[open]')`)
}

func TestTypedSensors(t *testing.T) {
	const (
		verdict     = "#sensors-editor .verdict"
		correlation = `[data-key="correlation"]`
		sensors     = `filterscope.session.config.current.observations`
	)

	t.Run("a range and a bearing of a built-in model", func(t *testing.T) {
		tab := Open(t, "#preset=lorenz63-classic")
		tab.ExpectError("400")
		openSensorsEditor(tab)
		tab.Type(sensorField(1, "measures"), "hypot(x - 3, w)")
		tab.WaitForText(verdict, `x · Measures: unknown name "w"`)
		tab.CheckAccessibility()
		tab.Type(sensorField(1, "measures"), "hypot(x - 3, y)")
		tab.Type(sensorField(2, "measures"), "atan2(y, x - 3)")
		tab.WaitForText(verdict, "has no period")
		tab.Type(sensorField(2, "period"), "2*pi")
		tab.Type(correlation, "1 0.5 0; 0.5 1 0; 0 0 1")
		tab.Click(".sensor:nth-of-type(3) > button")
		expect(tab, `document.querySelector('`+correlation+`').value`, "1 0.5; 0.5 1")
		runSensors(tab, "#run-sensors")

		tab.WaitFor(`filterscope.session.frame?.observation?.loci?.map(({shape, origin}) => shape + Math.round(origin[0])).join() === 'circle3,ray3'`)
		tab.WaitForText("#sensor-formulas .typeset", "atan2")
		tab.Run(`filterscope.showView('sensors')`)
		tab.WaitFor(`document.querySelectorAll('#view .plot canvas').length === 2`)
	})

	t.Run("a network's formula travels in the link, and rules out a method", func(t *testing.T) {
		tab := Open(t, "#preset=advection")
		openSensorsEditor(tab)
		tab.Type(sensorField(1, "measures"), "x*x[1]")
		tab.WaitForText(verdict, "Nonlinear")
		before := Eval[string](tab, `location.href`)
		runSensors(tab, "#run-sensors")
		tab.WaitForText("#toast", "does not suit")
		tab.WaitFor(`location.href !== ` + Quote(before))

		other := Open(t, Eval[string](tab, `location.hash`))
		expect(other, sensors+`.measures`, "x*x[1]")
		expect(other, `filterscope.session.config.unsuitable.kalman.includes('linear sensors')`, true)
	})

	t.Run("error bars come from a column", func(t *testing.T) {
		tab := Open(t, Link(`{"model": {"variables": ["x"], "drift": {"x": "0"}}, "prior": {"mean": 0, "variance": 1e6}, "filters": ["kalman"],
			"observations": {"data": "t,level,err\n0,1,1\n1,6,2\n", "columns": {"level": "x"}, "variance": 1}}`))
		openSensorsEditor(tab)
		tab.Type(sensorField(1, "variance"), "err^2")
		runSensors(tab, "#run-sensors")
		tab.WaitFor(sensors + `.sensors?.level.variance === 'err^2'`)
		if got := ownFinish(tab, 0); got < 1.999 || got > 2.001 {
			t.Errorf("the weighted mean is %g, want 2", got)
		}

		openSensorsEditor(tab)
		runSensors(tab, "#plain-sensors")
		tab.WaitFor(`!` + sensors + `.sensors && ` + sensors + `.columns.level === 'x'`)
	})
}
