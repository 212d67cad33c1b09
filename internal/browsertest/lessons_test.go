package browsertest

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/filterscope/filterscope/internal/api"
	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/lesson"
	"github.com/filterscope/filterscope/internal/models"
)

const lessonMenuIsOpen = `document.querySelector('#lesson-menu').matches(':popover-open')`

// lessonMisfits lists equations that failed or are cut off, and text that needs scrolling.
const lessonMisfits = `[...document.querySelectorAll('#lesson :is(.refusal:not(:empty), .lesson-body, .lesson-equation)')]
	.filter((e) => e.matches('.refusal') || e.scrollWidth > e.clientWidth || (e.matches('.lesson-body') && e.scrollHeight > e.clientHeight))
	.map((e) => e.textContent).join()`

func openLessonMenu(tab *Tab) {
	tab.t.Helper()
	tab.Click("#lessons")
	tab.WaitFor(lessonMenuIsOpen + ` && document.activeElement.closest('#lesson-menu')`)
}

func chooseLesson(tab *Tab, name string) {
	tab.t.Helper()
	openLessonMenu(tab)
	tab.Click(`#lesson-menu [data-item="` + name + `"]`)
}

// sortedJSON is a script's function that writes a value with its keys in order.
const sortedJSON = `((value) => JSON.stringify(value, (_, v) => v?.constructor === Object ? Object.entries(v).sort(([a], [b]) => (a < b ? -1 : 1)) : v))`

// awaitLessonRun waits until the card has this heading and has set this experiment going.
func awaitLessonRun(tab *Tab, title string, e *experiment.Experiment) {
	tab.t.Helper()
	want, err := json.Marshal(e)
	if err != nil {
		tab.t.Fatal(err)
	}
	tab.WaitFor(fmt.Sprintf(`document.querySelector('#lesson:not([data-staging]) #lesson-step').textContent === %s &&
		%s(filterscope.session.config.experiment) === %[2]s(%s)`, Quote(title), sortedJSON, want))
}

func lessonOption(option string) string {
	return `#view button[data-value="` + cmp.Or(map[string]string{"upper": "0", "lower": "1"}[option], option) + `"]`
}

func checkLessonStep(tab *Tab, step lesson.Step) {
	tab.t.Helper()
	awaitLessonRun(tab, step.Title, step.Experiment)
	show := step.Show
	if show.Pause == "" {
		tab.WaitFor(`filterscope.session.frame.step > 0 && !filterscope.session.frame.phase`)
		tab.Run(`filterscope.session.send({type: 'pause'})`) // spares the processor; the next step plays on
	}
	pressed := []string{
		`#curves button[data-value="` + cmp.Or(show.Scale, "linear") + `"]`,
		`#curves button[data-value="` + cmp.Or(show.Span, "recent") + `"]`,
	}
	for _, option := range show.Options {
		pressed = append(pressed, lessonOption(option))
	}
	equations := 0
	for _, block := range step.Text {
		if block.Kind == "equation" {
			equations++
		}
	}
	got := Eval[string](tab, fmt.Sprintf(`[
		document.querySelector('.view-host').dataset.view, document.querySelector('#curves select').value, filterscope.session.frame.phase,
		filterscope.session.status.speed, !document.querySelector('#panel').hidden, document.querySelectorAll('.lesson-equation math').length,
		document.querySelectorAll(%s).length, %s].join(' ')`, Quote(`:is(`+strings.Join(pressed, ", ")+`)[aria-pressed="true"]`), lessonMisfits))
	if want := fmt.Sprintln(show.View, show.Plot, show.Pause, show.Speed, show.Panel != "", equations, len(pressed)); strings.TrimSpace(got) != strings.TrimSpace(want) {
		tab.t.Errorf("%s: view, plot, phase, speed, panel, equations, pressed buttons and misfits are\n%s, want\n%s", step.Title, got, want)
	}
}

func TestEveryLessonSetsUpThePage(t *testing.T) {
	tab := openPaused(t, smallTwin)
	course := lesson.BuiltIn().Lessons
	chooseLesson(tab, course[0].Name)
	for _, l := range course {
		for _, step := range l.Steps {
			checkLessonStep(tab, step)
			tab.Click("#lesson-next")
		}
	}
	tab.WaitFor(`!document.querySelector('#lesson') && location.search === ''`)
}

func TestWorkingThroughALesson(t *testing.T) {
	site := Serve(t, api.Options{})
	steps := lesson.BuiltIn().Find("kalman-update").Steps
	analysis := steps[2]
	tab := site.Open("?lesson=kalman-update&step=3")
	const spread = `filterscope.session.frame.filters[0].sd[0].toFixed(2)`

	tab.Step("a link opens a step, paused where it says", func() {
		checkLessonStep(tab, analysis)
		expect(tab, spread, "0.89")
		tab.CheckAccessibility()
	})

	tab.Step("a button varies the run, and Reset restores it", func() {
		tab.Click(".lesson-choices button")
		awaitLessonRun(tab, analysis.Title, analysis.Buttons[0].Experiment)
		expect(tab, spread, "1.41")
		expect(tab, `document.querySelector('.lesson-choices [aria-pressed="true"]').textContent`, "R = 4")
		tab.SetDark(true)
		tab.Settle()
		tab.CheckAccessibility()
		tab.Click("#lesson-again")
		checkLessonStep(tab, analysis)
	})

	tab.Step("keys turn the steps, and one run carries on through them", func() {
		tab.Press(kb.PageUp + kb.PageUp)
		checkLessonStep(tab, steps[0])
		expect(tab, spread, "2.00")
		epoch := Eval[int](tab, `filterscope.session.config.epoch`)
		tab.Press(kb.PageDown)
		checkLessonStep(tab, steps[1])
		expect(tab, `filterscope.session.config.epoch`, epoch)
		expect(tab, `location.search`, "?lesson=kalman-update&step=2")
		expect(tab, `document.activeElement.id`, "lesson-step")
	})

	tab.Step("on a phone", func() {
		tab.Resize(390, 844)
		tab.Click("#lesson-next")
		awaitLessonRun(tab, analysis.Title, analysis.Experiment)
		expect(tab, `[...document.querySelectorAll('.lesson-body, .lesson-equation')].some((e) => e.scrollWidth > e.clientWidth)`, false)
		expect(tab, `document.documentElement.scrollWidth`, 390)
		openLessonMenu(tab)
		tab.CheckAccessibility()
		tab.Press(kb.Escape)
		tab.Resize(1366, 768)
	})

	tab.Step("closing keeps the run and brings the settings back", func() {
		tab.Click(".lesson-head button")
		tab.WaitFor(`!document.querySelector('#lesson') && location.search === '' && !document.querySelector('#panel').hidden`)
		expect(tab, spread, "0.89")
		expect(tab, `document.activeElement.id`, "lessons")
	})

	tab.Step("Back leaves a lesson for the run before it, and Forward returns", func() {
		tab.Start(smallRing)
		tab.WaitFor(addressHolds)
		chooseLesson(tab, "kalman-update")
		awaitLessonRun(tab, steps[0].Title, steps[0].Experiment)
		tab.WaitFor(addressHolds)
		tab.Run(`history.back()`)
		tab.WaitFor(runConfig + `.experiment.preset === 'lorenz96-classic'`)
		expect(tab, `location.search + document.querySelectorAll('#lesson').length`, "0")
		tab.Run(`history.forward()`)
		awaitLessonRun(tab, steps[0].Title, steps[0].Experiment)
	})

	tab.Step("a viewer who opens a lesson gets a run of their own", func() {
		presenters, epoch := Eval[string](tab, `filterscope.session.run`), Eval[int](tab, runConfig+`.epoch`)
		viewer := NewTab(t)
		viewer.Navigate(site.URL + "#watch=" + presenters)
		viewer.WaitFor(`window.filterscope?.session.frame`)
		chooseLesson(viewer, "kalman-update")
		checkLessonStep(viewer, steps[0])
		expect(viewer, `filterscope.session.control && filterscope.session.run !== `+Quote(presenters), true)
		expect(tab, runConfig+`.epoch`, epoch)
	})
}

func TestATeachersOwnLessons(t *testing.T) {
	dir := t.TempDir()
	write := func(name, content string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	const markup = `<img src=x> & <b>bold</b>`
	own := strings.ReplaceAll(`version: 1
title: 'MARKUP'
summary: 'MARKUP'
experiment: {preset: lorenz96, filters: [{method: enkf, members: 5, label: 'MARKUP'}]}
steps:
  - title: 'MARKUP'
    text: 'MARKUP **MARKUP** $\text{<b>}$ $\href{x}{y}$ $\frak0\oops$'
    try: 'MARKUP'
    buttons: [{label: 'MARKUP', set: {seed: 2}}]
    show: {pause: start}
`, "MARKUP", markup)
	write("1-inflation.yaml", own)
	tab := Serve(t, api.Options{LessonDir: dir}).Open("?lesson=inflation")

	tab.Step("text stays text", func() {
		tab.WaitForText("#lesson:not([data-staging]) .lesson-filter", markup)
		for _, part := range []string{"#lesson-title", "#lesson-step", ".lesson-try p", ".lesson-choices button"} {
			expect(tab, `document.querySelector(`+Quote(part)+`).textContent`, markup)
		}
		tab.WaitForText("#lesson .refusal", `\oops`)
		openLessonMenu(tab)
		tab.WaitForText(`#lesson-menu [aria-label="Your course"]`, "1. "+markup+markup)
		expect(tab, `document.querySelectorAll(':is(#lesson, #lesson-menu) :is(img, b, a, [href]:not(use))').length`, 0)
		expect(tab, `document.querySelectorAll('#lesson-menu [data-item="inflation"]').length`, 1)
	})

	tab.Step("edits and their faults show without a restart", func() {
		write("1-inflation.yaml", strings.Replace(own, "summary: '", "summary: 'Revised ", 1))
		write("2-draft.yaml", strings.Replace(own, "try:", "tyr:", 1))
		tab.Press(kb.Escape)
		tab.WaitFor(`(await (await fetch('api/lessons')).json()).faults[0].message.includes('tyr')`)
		openLessonMenu(tab)
		tab.WaitForText(`#lesson-menu [data-item="inflation"]`, "Revised")
		tab.WaitForText(`#lesson-menu [aria-disabled="true"]`, `2-draft.yamlsteps.0: unknown key "tyr" (nearest: "try")`)
		tab.CheckAccessibility()
		tab.Press(kb.Escape)
	})
}

func TestThePageHasEveryViewThatALessonMayName(t *testing.T) {
	tab := Open(t, idle)
	presets := map[models.Geometry]string{models.Point: "lorenz63", models.Ring: "lorenz96", models.Line: "advection", models.Grid: "qg"}
	for name, view := range lesson.Views {
		geometry := models.Ring
		if view.Geometries != nil {
			geometry = view.Geometries[0]
		}
		preset := presets[geometry]
		if name == "position" || name == "sensors" {
			preset = "ship"
		}
		tab.Start(`{preset: '` + preset + `', reference: null, filters: [{method: 'enkf', members: 4}, {method: 'dlr-jmco', members: 4, rank: 2},
			{method: 'ienks', members: 4}, {method: 'rhf', members: 4}]}`)
		tab.Click(stageTab(name))
		for _, option := range view.Options {
			if !Eval[bool](tab, `Boolean(document.querySelector(`+Quote(lessonOption(option))+`))`) {
				t.Errorf("%s has no option %s", name, option)
			}
		}
	}
}
