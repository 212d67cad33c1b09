package browsertest

import (
	"fmt"
	"html"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/api"
)

func TestEmbedding(t *testing.T) {
	site := Serve(t, api.Options{AllowEmbed: true})
	author := openFlat(site, idle)
	author.Start(smallTwin)
	author.Click(stageTab("variables"))
	author.Click(`#view [data-variable="1"]`)
	const variables = `[...document.querySelectorAll('#view [aria-pressed="true"]')].map((e) => e.textContent).join()`
	chosen := Eval[string](author, variables)
	author.Click("#share")
	author.Click("#embedding summary")
	author.Click(`#snippet [value="kick"]`)
	author.Select(`#snippet [aria-label="Add a setting"]`, "filters.0.inflation")
	author.CheckAccessibility()
	snippet := Eval[string](author, `document.querySelector('#snippet textarea').value`)

	reader := NewTab(t)
	reader.Step("the snippet's address shows the author's picture and controls", func() {
		reader.Navigate(html.UnescapeString(regexp.MustCompile(`src="(.*)"`).FindStringSubmatch(snippet)[1]))
		reader.Resize(700, 504)
		reader.WaitFor(`window.filterscope?.session.frame.step > 0`)
		expect(reader, variables, chosen)
		expect(reader, `[...document.querySelectorAll('button, select, input, a')].filter((e) => e.checkVisibility()).map((e) => e.closest('.field')?.dataset.path ?? e.id).join()`,
			"leave-embed,play,kick,restart,filters.0.inflation,filters.0.inflation")
		expect(reader, `document.documentElement.scrollHeight`, 504)
		reader.CheckAccessibility()
	})

	reader.Step("a setting changes the run, and leaves the address alone", func() {
		address := Eval[string](reader, `location.href`)
		reader.Type("#embed-settings .number", "1.3")
		reader.WaitFor(runSettings + `.filters[0].inflation === 1.3`)
		restartBy(reader, func() { reader.Click("#restart") })
		reader.WaitFor(`document.querySelector('#leave-embed').hash !== location.hash`)
		expect(reader, `location.href`, address)
	})

	reader.Step("a slip in the address is named", func() {
		reader.Navigate(site.URL + "?embed=ocean&controls=play,filters.7.rank" + idle)
		reader.WaitForText("#notices", "no picture called “ocean”")
		reader.WaitForText("#notices", "no control called “filters.7.rank”")
	})

	reader.Step("in a frame, it plays only while in sight", func() {
		// The notes share the dashboard's origin, so that the test can look into the frame.
		notes := host(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path != "/notes" {
				site.server.Load().ServeHTTP(w, r)
				return
			}
			fmt.Fprintf(w, `<!doctype html><link rel="icon" href="data:,">%s<p style="height: 5000px">`, strings.Replace(snippet, site.URL, "./", 1))
		}))
		reader.Navigate(notes.URL + "notes")
		const state = `frames[0].` + runState
		reader.WaitFor(state + ` === 'running'`)
		reader.Run(`scrollTo(0, 3000)`)
		reader.WaitFor(state + ` === 'paused'`)
		reader.Run(`scrollTo(0, 0)`)
		reader.WaitFor(state + ` === 'running'`)
	})
}
