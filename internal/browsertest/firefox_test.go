package browsertest

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/filterscope/filterscope/internal/api"
	"github.com/filterscope/filterscope/internal/lesson"
)

// showsBlue is a script: whether a canvas within this element has a filter's blue on it.
func showsBlue(selector string) string {
	return `[...document.querySelectorAll(` + Quote(selector+" canvas") + `)].some((canvas) => canvas.width > 0 && canvas.getContext('2d')
		?.getImageData(0, 0, canvas.width, canvas.height).data.some((blue, i, all) => i % 4 === 2 && blue > all[i - 2] + 100))`
}

func TestMainPathInFirefox(t *testing.T) {
	if testing.Short() {
		t.Skip("browser tests do not run under -short")
	}
	firefox := StartFirefox(t)
	dashboard, err := api.New(api.Options{})
	if err != nil {
		t.Fatal(err)
	}
	server := httptest.NewServer(dashboard)
	t.Cleanup(server.Close)
	t.Cleanup(dashboard.Close)

	for _, address := range []string{server.URL, host(t, http.FileServer(http.Dir(publishSite(t)))).URL} {
		t.Log("at " + address)
		firefox.Navigate(address)
		firefox.WaitFor(runFrame + `.step > 10 && ` + showsBlue("#curves") + ` && ` + showsBlue("#view"))
		firefox.Click("#kick")
		firefox.WaitFor(runConfig + `.marks.length === 1`)

		firefox.Click("#preset")
		firefox.Click(`#presets [data-item="lorenz96-classic"]`)
		firefox.WaitFor(runConfig + `.layout.size === 40 && ` + runFrame + `.step > 0 && ` + showsBlue("#view"))
		firefox.Click("#play")
		firefox.WaitFor(runState + ` === 'paused'`)

		firefox.Click("#lessons")
		firefox.Click(`#lesson-menu [data-item="kalman-update"]`)
		for i, step := range lesson.BuiltIn().Find("kalman-update").Steps {
			firefox.WaitFor(`document.querySelector('#lesson:not([data-staging]) #lesson-step').textContent === ` + Quote(step.Title))
			if i == 2 {
				firefox.WaitFor(`document.querySelector('.phase-figures').textContent.includes('0.894') && document.querySelector('#lesson math').getBoundingClientRect().width > 0`)
			}
			firefox.Click("#lesson-next")
		}
		firefox.Click("#share")
		firefox.WaitFor(`document.querySelector('#share-dialog[open] #experiment-link input').value.includes('#v1=')`)
	}
}
