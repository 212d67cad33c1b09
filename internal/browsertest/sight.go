package browsertest

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"github.com/filterscope/filterscope/internal/testtool"
)

// Screenshot gives the window as a PNG file.
func (tab *Tab) Screenshot() []byte {
	tab.t.Helper()
	return run(tab, "screenshot", chromedp.CaptureScreenshot())
}

// Picture gives what the user sees of an element.
func (tab *Tab) Picture(selector string) image.Image {
	tab.t.Helper()
	tab.WaitFor(visible(selector))
	box := Eval[[4]float64](tab, fmt.Sprintf(`{
		const element = %s;
		element.scrollIntoView({block: 'nearest'});
		const {left, top, width, height} = element.getBoundingClientRect();
		[left + scrollX, top + scrollY, width, height].map(Math.round);
	}`, visible(selector)))
	shot := Call(tab, page.CaptureScreenshot, page.CaptureScreenshotParams{
		Clip:             &page.Viewport{X: box[0], Y: box[1], Width: box[2], Height: box[3], Scale: 1},
		OptimizeForSpeed: new(true),
	})
	picture, err := png.Decode(bytes.NewReader(shot.Data))
	if err != nil {
		tab.t.Fatal(err)
	}
	return picture
}

// WaitForChange waits until an element looks unlike an earlier picture of it, and gives the new one.
func (tab *Tab) WaitForChange(selector string, before image.Image) image.Image {
	tab.t.Helper()
	const noise = 0.001
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); {
		if now := tab.Picture(selector); Difference(before, now) > noise {
			return now
		}
	}
	tab.t.Fatalf("%s looks as it did", selector)
	return nil
}

// Difference is the share of pixels that visibly differ: 1 if the sizes do.
func Difference(a, b image.Image) float64 {
	bounds := a.Bounds()
	if bounds != b.Bounds() {
		return 1
	}
	apart := func(u, v uint32) bool { return max(u, v)-min(u, v) > 0x1000 }
	changed := 0
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		for x := bounds.Min.X; x < bounds.Max.X; x++ {
			r0, g0, b0, _ := a.At(x, y).RGBA()
			r1, g1, b1, _ := b.At(x, y).RGBA()
			if apart(r0, r1) || apart(g0, g1) || apart(b0, b1) {
				changed++
			}
		}
	}
	return float64(changed) / float64(bounds.Dx()*bounds.Dy())
}

// CheckAccessibility fails the test for each serious or critical fault that axe-core finds,
// in the elements that match the selectors or else in the whole page. It only looks, from a
// subtest of its own, so that without axe-core it alone is skipped.
func (tab *Tab) CheckAccessibility(selectors ...string) {
	tab.t.Helper()
	tab.t.(*testing.T).Run("axe-core", func(t *testing.T) {
		t.Helper()
		onlooker := &Tab{t: t, ctx: tab.ctx, owner: runningTest()}
		onlooker.audit(selectors)
	})
}

func (tab *Tab) audit(selectors []string) {
	tab.t.Helper()
	if !Eval[bool](tab, `'axe' in window`) {
		source, err := os.ReadFile("../../node_modules/axe-core/axe.min.js")
		if err != nil {
			testtool.Missing(tab.t, "axe-core is missing: run npm ci")
		}
		tab.Run(string(source))
	}
	scope := "document"
	if len(selectors) > 0 {
		scope = Quote(strings.Join(selectors, ","))
	}
	for _, fault := range Eval[[]string](tab, `axe.run(`+scope+`, {resultTypes: ['violations'], preload: false}).then(({violations}) => violations
		.filter(({impact}) => impact === 'serious' || impact === 'critical')
		.flatMap(({id, nodes}) => nodes.map(({target, failureSummary}) => id + ' at ' + target + ': ' + failureSummary)))`) {
		tab.t.Errorf("accessibility: %s", fault)
	}
}
