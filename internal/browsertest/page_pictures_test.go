package browsertest

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp/kb"
)

var pictures = flag.Bool("pictures", false, "let TestPictures rewrite the screenshots in docs/images")

// TestPictures takes the manual's screenshots, each at a fixed step of a seeded run.
func TestPictures(t *testing.T) {
	if !*pictures {
		t.Skip("give -pictures to rewrite docs/images")
	}
	tab := openPaused(t, `{preset: 'lorenz63-classic'}`)
	save := func(name, selector string) {
		tab.Hover("#stage-bar", Point{0.9, 0.5})
		tab.WaitFor(`!document.documentElement.matches('[data-presenting][data-stirred]') && document.getAnimations().length === 0`)
		tab.Settle()
		box := Eval[[4]float64](tab, `{ const {x, y, width, height} = `+visible(selector)+`.getBoundingClientRect(); [x, y, width, height].map(Math.round) }`)
		shot := page.CaptureScreenshotParams{Clip: &page.Viewport{X: box[0], Y: box[1], Width: box[2], Height: box[3], Scale: 1}}
		if filepath.Ext(name) == ".webp" {
			shot.Format, shot.Quality = "webp", new(int64(88))
		}
		if err := os.WriteFile(filepath.Join("../../docs/images", name), Call(tab, page.CaptureScreenshot, shot).Data, 0o644); err != nil {
			t.Fatal(err)
		}
	}

	seekTo(tab, 2020)
	save("dashboard.png", "body")

	for _, phase := range []string{"forecast", "observation", "analysis"} {
		tab.Press("n")
		tab.WaitForText("#phase-caption [aria-current]", phase)
	}
	save("analysis.webp", "#stage")

	tab.Start(`{preset: 'lorenz96-classic', reference: null, filters: [{method: 'enkf', members: 40, inflation: 1.06}, {method: 'letkf', members: 10, radius: 4, inflation: 1.04}],
		events: [{step: 150, set: {'filters.0.inflation': 1}}, {step: 200, kick: 3}]}`)
	seekTo(tab, 300)
	save("change.webp", "body")

	tab.SetDark(true)
	tab.Start(`{preset: 'qg-turbulent'}`)
	seekTo(tab, 700)
	tab.Press("p")
	tab.WaitFor(`!document.querySelector('#toast p')`)
	save("presenting.webp", "body")
	tab.Press(kb.Escape)
}
