package browsertest

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

// The members 1, 3 and 5 have a variance of 4, so an error of 2 gives a gain of a half.
const threeMembers = "?by-hand=1&x=1,3,5&observed=7&error=2"

func waitForUpdate(tab *Tab, method, numbers string) {
	tab.WaitForText(`#hand-results:not([aria-busy]) [data-method="`+method+`"] .hand-numbers`, numbers)
}

func TestUpdateByHand(t *testing.T) {
	t.Run("pointer and keys move things, and the address follows", func(t *testing.T) {
		tab := Open(t, threeMembers)
		waitForUpdate(tab, "etkf", "x 5.00 ± 1.41")
		tab.CheckAccessibility("dialog")

		tab.Click(".hand-handle.observation")
		tab.Press(kb.ArrowLeft + kb.ArrowLeft)
		waitForUpdate(tab, "kalman", "x 4.90 ± 1.41")

		// Dragged past the left edge, the member that is added stops at the bound.
		tab.Click(`#by-hand [role="switch"]`)
		tab.Drag("#hand-editor", Point{0.9, 0.6}, Point{0.01, 0.6})
		tab.WaitFor(`location.search.includes('x=1,3,5,0&')`)
		tab.WaitForText("#hand-prior", "x 2.25 ± 2.22")
		tab.Press(kb.Delete)
		waitForUpdate(tab, "etkf", "x 4.90 ± 1.41")

		tab.Type(`#by-hand [data-name="error"] input`, "0")
		tab.WaitForText("#hand-fields", "must lie between 0.1 and 5")
		tab.Press(kb.Escape)
		tab.WaitFor(`location.search === '' && filterscope.session.status.state === 'running'`)
	})

	t.Run("two variables, from the menu to a link", func(t *testing.T) {
		tab := Open(t, "")
		chooseLesson(tab, "by-hand-2")
		tab.Click(`#by-hand [data-value="skewed"]`)
		tab.WaitForText(`[data-method="etkf"]`, "clipped to 0")
		waitForUpdate(tab, "dlr-jmco", "y ")
		updates := Eval[string](tab, `document.querySelector('#hand-results').textContent`)
		tab.Click("#hand-share")
		link := Eval[string](tab, `document.querySelector('.copy-box [aria-label="Link"]').value`)

		tab.Navigate(link)
		tab.WaitForText("#hand-results", updates)
		tab.Navigate(link[:strings.Index(link, "&y=")+12])
		tab.WaitForText("dialog", "may have been cut short")
		tab.Navigate(strings.Replace(link, "by-hand=1", "by-hand=2", 1))
		tab.WaitForText("dialog", "needs a newer Filterscope")
	})
}
