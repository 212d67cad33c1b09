package browsertest

import (
	"bytes"
	"encoding/csv"
	"image"
	"image/png"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

func TestFiles(t *testing.T) {
	tab := openQuick(t, `{...`+smallTwin+`, duration: 0.05}`) // the run goes on past that
	seekTo(tab, 10)
	tab.Click("#kick")
	tab.WaitFor(runConfig + `.marks.length === 1`)
	numbers := seekTo(tab, 40)
	fromMenu := func(item string) string {
		tab.Click("#file")
		return `#file-menu [data-item="` + item + `"]`
	}

	tab.Step("PNG", func() {
		for button, want := range map[string]string{"#stage-png": "lorenz63-classic-attractor.png", `#curves [aria-label="Save the plot"]`: "lorenz63-classic-rmse.png"} {
			name, content := tab.Download(button)
			picture, err := png.Decode(bytes.NewReader(content))
			if err != nil || name != want {
				t.Fatalf("%s gave %s: %v", button, name, err)
			}
			if n := colouredPixels(picture); n < 100 {
				t.Errorf("%s has %d coloured pixels below its legend", name, n)
			}
		}
	})

	tab.Step("a PNG's legend names just what is drawn", func() {
		tab.Run(`{
			const {fillText} = CanvasRenderingContext2D.prototype;
			CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
				if (!this.canvas.isConnected) window.lettering?.push(text);
				fillText.call(this, text, ...place);
			};
		}`)
		for subject, want := range map[string]string{
			"rmse":       "EnKF|Particle filter|Low-rank EnKF|Spread of EnKF",
			"ess":        "Particle filter",
			"variable-0": "EnKF|Particle filter|Low-rank EnKF|Truth|Observations|±2σ",
		} {
			tab.Select("#curves select", subject)
			tab.Run(`window.lettering = []`)
			tab.Download(`#curves [aria-label="Save the plot"]`)
			expect(tab, `lettering.slice(1).join('|')`, want) // after the title
		}
	})

	tab.Step("CSV", func() {
		for _, table := range []string{"series", "estimates", "observations"} {
			name, content := tab.Download(fromMenu(table))
			rows, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
			if err != nil || name != "lorenz63-classic-"+table+".csv" {
				t.Fatalf("got %s: %v", name, err)
			}
			if last := strings.Join(rows[len(rows)-1][:2], ","); !strings.Contains(last, "0.4") {
				t.Errorf("%s ends at %s, not at t = 0.4", name, last)
			}
		}
	})

	tab.Step("NetCDF", func() {
		name, content := tab.Download(fromMenu("netcdf"))
		if start := "CDF\x02\x00\x00\x00\x29"; name != "lorenz63-classic.nc" || !bytes.HasPrefix(content, []byte(start)) {
			t.Errorf("got %s, which starts %.8q and should have the records of steps 0 to 40", name, content)
		}
	})

	tab.Step("the command line", func() {
		tab.Click(fromMenu("command"))
		command := tab.Text("dialog[open] h2") + Eval[string](tab, `document.querySelector('dialog[open] textarea').value`)
		for _, part := range []string{"filterscope run lorenz63-classic", "observations.every=5", "duration=0.4 ", "--filter"} {
			if !strings.Contains(command, part) {
				t.Errorf("%q lacks %q", command, part)
			}
		}
		tab.Click("dialog[open] .copy-box button")
		tab.WaitForText("dialog[open] .copy-box button", "Copied")
		tab.Press(kb.Escape)
	})

	tab.Step("a saved experiment opens as the same run, kick included", func() {
		name, content := tab.Download(fromMenu("yaml"))
		tab.Start(`{preset: 'lorenz96-classic'}`)
		restartBy(tab, func() { tab.Upload("#open-file", name, content) })
		if got := seekTo(tab, 40); got != numbers {
			t.Errorf("step 40 was %s and is now %s", numbers, got)
		}
	})

	tab.Step("a command that needs a file offers it, under the name that it uses", func() {
		tab.Start(smallTable)
		tab.Click(fromMenu("command"))
		name, _ := tab.Download("#command-file")
		expect(tab, `document.querySelector('dialog[open] input').value`, "filterscope run "+name)
		tab.Press(kb.Escape)
	})

	tab.Step("a file dropped on the page opens", func() {
		restartBy(tab, func() {
			tab.Run(`{
				const dataTransfer = new DataTransfer();
				dataTransfer.items.add(new File(['{"preset": "lorenz96-classic", "seed": 99}'], 'mine.json'));
				document.querySelector('#stage').dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true, cancelable: true}));
			}`)
		})
		expect(tab, runConfig+`.experiment.seed`, 99)
		tab.WaitForText("#toast", "Opened mine.json")
	})

	tab.Step("a faulty file is explained and leaves the run alone", func() {
		tab.ExpectError("status of 4")
		epoch := Eval[int](tab, runConfig+`.epoch`)
		tab.Upload("#open-file", "typo.yaml", []byte("preset: lorenz63\nobservations: {varience: 2}\n"))
		tab.WaitForText("dialog[open]", "typo.yaml was not opened")
		tab.WaitForText("dialog[open] .refusal", "variance")
		expect(tab, runConfig+`.epoch`, epoch)
	})
}

// colouredPixels counts those that are far from grey, in the lower three fifths of a picture.
func colouredPixels(picture image.Image) (n int) {
	size := picture.Bounds().Size()
	for y := size.Y * 2 / 5; y < size.Y; y++ {
		for x := range size.X {
			if r, g, b, _ := picture.At(x, y).RGBA(); max(r, g, b)-min(r, g, b) > 0x4000 {
				n++
			}
		}
	}
	return n
}
