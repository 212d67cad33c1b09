package browsertest

import (
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/lesson"
)

// inSight is a script: whether the top of each element that matches is in the window, with nothing over it.
func inSight(selector string) string {
	return `((all) => all.length > 0 && all.every((e) => {
		const box = e.getBoundingClientRect();
		return e.contains(document.elementFromPoint(box.left + box.width / 2, box.top + Math.min(box.height / 2, 12)));
	}))([...document.querySelectorAll(` + Quote(selector) + `)])`
}

func TestTeaching(t *testing.T) {
	tab := openQuick(t, smallTwin)
	steps := lesson.BuiltIn().Find("kalman-update").Steps
	openAnalysis := func() {
		chooseLesson(tab, "kalman-update")
		tab.Click(`.lesson-progress [aria-label="Step 3"]`)
		awaitLessonRun(tab, steps[2].Title, steps[2].Experiment)
	}
	const closeLesson = `[aria-label="Close the lesson"]`

	tab.Step("the first screen has plain words, and leads to the first lesson", func() {
		tab.Run(`localStorage.clear()`)
		tab.Start(`{preset: 'lorenz63-classic'}`)
		tab.WaitForText(".spectrum", "growing direction")
		for _, jargon := range []string{"DLR-JMCO", "Kaplan-Yorke"} {
			if strings.Contains(tab.Text("body"), jargon) {
				t.Errorf("the first screen says %s", jargon)
			}
		}
		tab.Click("#welcome a")
		tab.WaitForText("#lesson:not([data-staging]) #lesson-title", lesson.BuiltIn().Lessons[0].Title)
		tab.Click(closeLesson)
		expect(tab, `document.querySelector('#welcome') === null && localStorage.length === 1`, true)
	})

	tab.Step("a preset opens on the control that it is about", func() {
		tab.Click("#preset")
		tab.Click(`#presets [data-item="explore-lorenz96"]`)
		tab.WaitFor(inSight(`[data-path="model.params.forcing"]`))
		for _, preset := range experiment.Presets() {
			if preset.About != "" {
				tab.Start(`{preset: ` + Quote(preset.Name) + `}`)
				tab.WaitFor(`document.querySelector(` + Quote(`[data-path="`+preset.About+`"], [id="tab-`+preset.About+`"]`) + `)`)
			}
		}
	})

	tab.Step("one filter's spread is shaded at a time", func() {
		tab.Start(smallTwin)
		tab.Advance(20)
		tab.Settle()
		before := tab.Picture("#curves .plot")
		tab.Select("#curves .shading select", "1")
		tab.WaitForChange("#curves .plot", before)
	})

	tab.Step("the update is printed, R leaves the reading alone, and the pills move between phases", func() {
		openAnalysis()
		const figures = `document.querySelector('.phase-figures').textContent.replace(/\s/g, ' ')`
		expect(tab, figures, "Forecast 0 ± 2.00 · Reading 2.50 ± 1.00 · Analysis 2.00 ± 0.894")
		tab.WaitForText("#scoreboard", "0.894")
		tab.Click(".lesson-choices button")
		awaitLessonRun(tab, steps[2].Title, steps[2].Buttons[0].Experiment)
		const withR4 = "Forecast 0 ± 2.00 · Reading 2.50 ± 2.00 · Analysis 1.25 ± 1.41"
		expect(tab, figures, withR4)
		tab.Click(`#phase-caption [data-phase="forecast"]`)
		tab.WaitFor(figures + ` === 'Forecast 0 ± 2.00'`)
		tab.Click(`#phase-caption [data-phase="analysis"]`)
		tab.WaitFor(figures + ` === ` + Quote(withR4))
		tab.Click(closeLesson)
	})

	tab.Step("a lesson's view settings end with it", func() {
		const choices = `[document.querySelector('#curves select').value, ...[...document.querySelectorAll(':is(#view, #curves) [aria-pressed="true"]')].map((e) => e.dataset.value)].join()`
		tab.Start(smallTwin)
		tab.Click(`#curves [data-value="log"]`)
		before := Eval[string](tab, choices)
		chooseLesson(tab, "particle-collapse")
		tab.Click(`.lesson-progress [aria-label="Step 2"]`)
		tab.WaitFor(`document.querySelector('#lesson:not([data-staging])') && ` + choices + `.includes('apart,follow,linear')`)
		tab.Click(closeLesson)
		tab.Start(smallTwin)
		expect(tab, choices, before)
	})

	tab.Step("on a phone, text, picture and Next are in sight together", func() {
		tab.Resize(390, 664)
		defer tab.Resize(1366, 768)
		openAnalysis()
		tab.Click("#lesson-next")
		awaitLessonRun(tab, steps[3].Title, steps[3].Experiment)
		expect(tab, inSight("#lesson-step, .lesson-body > .lesson-text > :first-child, #lesson-next, #view"), true)
		tab.Click(closeLesson)
	})

	tab.Step("a small projector shows names and buttons whole", func() {
		tab.Resize(1280, 720)
		defer tab.Resize(1366, 768)
		openAnalysis()
		tab.Click("#present")
		tab.WaitFor(inSight(".lesson-choices button, #lesson-next") + ` && ` + lessonMisfits + ` === ''`)
		expect(tab, `[...document.querySelectorAll('#scoreboard tbody th *')].some((e) => e.scrollWidth > e.clientWidth + 1)`, false)
		tab.Click("#leave-presentation")
		tab.Click(closeLesson)
	})
}
