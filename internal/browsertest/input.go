package browsertest

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// Point is a place in an element, as shares of its width and height.
type Point struct{ X, Y float64 }

// locate waits until the element is enabled and uncovered at that point, and
// gives the point in the window.
func (tab *Tab) locate(selector string, at Point) (x, y float64) {
	tab.t.Helper()
	tab.WaitFor(clickable(selector, at))
	place := Eval[[2]float64](tab, `pointed`)
	return place[0], place[1]
}

// clickable is a script for locate, which leaves the point in `pointed`.
func clickable(selector string, at Point) string {
	return fmt.Sprintf(`/* %s can be clicked */ await (async () => {
		await new Promise(requestAnimationFrame); // a menu that has just opened moves into place then
		const element = %s;
		element.scrollIntoView({block: 'nearest', inline: 'nearest'});
		const box = element.getBoundingClientRect();
		window.pointed = [box.left + %g * box.width, box.top + %g * box.height];
		return !element.matches(':disabled') && element.contains(document.elementFromPoint(...pointed));
	})()`, selector, visible(selector), at.X, at.Y)
}

// Click clicks the middle of the first visible element that matches.
func (tab *Tab) Click(selector string) {
	tab.t.Helper()
	tab.ClickAt(selector, Point{0.5, 0.5})
}

// ClickAt clicks a point of an element.
func (tab *Tab) ClickAt(selector string, at Point) {
	tab.t.Helper()
	tab.Do(chromedp.MouseClickXY(tab.locate(selector, at)))
}

// Hover moves the pointer to a point of an element.
func (tab *Tab) Hover(selector string, at Point) {
	tab.t.Helper()
	x, y := tab.locate(selector, at)
	tab.Do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y))
}

// Drag drags between two points of an element.
func (tab *Tab) Drag(selector string, from, to Point) {
	tab.t.Helper()
	x1, y1 := tab.locate(selector, to)
	x0, y0 := tab.locate(selector, from)
	held := func(p *input.DispatchMouseEventParams) { p.Button, p.Buttons = input.MouseButtonLeft, 1 }
	tab.Do(
		chromedp.MouseEvent(input.DispatchMouseEventTypeMousePressed, x0, y0, held, chromedp.ClickCount(1)),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, (x0+x1)/2, (y0+y1)/2, held),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x1, y1, held),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseReleased, x1, y1, chromedp.ButtonLeft, chromedp.ClickCount(1)),
	)
}

// Type replaces the text of a box, and leaves it with Tab.
func (tab *Tab) Type(selector, text string) {
	tab.t.Helper()
	tab.Click(selector)
	tab.Run(`document.activeElement.select()`)
	Call(tab, input.InsertText, input.InsertTextParams{Text: text})
	tab.Press(kb.Tab)
}

// Press sends keys to whatever has the focus. Package kb names the special ones.
func (tab *Tab) Press(keys string) {
	tab.t.Helper()
	tab.Do(chromedp.KeyEvent(keys))
}

// Select chooses an enabled option of a <select> by its value.
func (tab *Tab) Select(selector, value string) {
	tab.t.Helper()
	tab.locate(selector, Point{0.5, 0.5})
	tab.WaitFor(fmt.Sprintf(`[...%s.options].some((o) => o.value === %s && !o.disabled)`, visible(selector), Quote(value)))
	tab.Run(fmt.Sprintf(`{
		const menu = %s;
		menu.value = %s;
		for (const type of ['input', 'change']) menu.dispatchEvent(new Event(type, {bubbles: true}));
	}`, visible(selector), Quote(value)))
}

// Upload gives a file input, which may be hidden, a file of this name and content.
func (tab *Tab) Upload(selector, name string, content []byte) {
	tab.t.Helper()
	path := filepath.Join(tab.t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		tab.t.Fatal(err)
	}
	run(tab, "uploading to "+selector, chromedp.SetUploadFiles(chromedp.CSS(selector), []string{path}))
}

// Download clicks an element and gives the file that the browser saves.
func (tab *Tab) Download(selector string) (name string, content []byte) {
	tab.t.Helper()
	dir := tab.t.TempDir()
	Call(tab, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: dir})
	tab.Click(selector)
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		// Chromium writes under a temporary name first.
		entries, _ := os.ReadDir(dir)
		if len(entries) != 1 || strings.HasSuffix(entries[0].Name(), ".crdownload") || strings.HasPrefix(entries[0].Name(), ".") {
			continue
		}
		if content, err := os.ReadFile(filepath.Join(dir, entries[0].Name())); err == nil && len(content) > 0 {
			return entries[0].Name(), content
		}
	}
	tab.t.Fatalf("clicking %s downloaded nothing", selector)
	return "", nil
}
