package browsertest

import (
	"bytes"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/api"
	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/program/programtest"
)

func TestAProgramOnThePage(t *testing.T) {
	requireBrowser(t)
	const greeting = `{"filterscope": 1, "title": "A <pond>", "shape": [3, 6, 10], "names": ["u", "v", "w"], "periodic": false,
		"noise": 1, "prior_variance": 1, "params": [{"name": "rate", "default": 1, "max": 20}]}`
	model := programtest.Model(strings.ReplaceAll(greeting, "\n", ""), "crash at 13")
	e, err := programtest.Open(t, "{model: "+model+", pace: 0.2, observations: {count: 12}, filters: [letkf]}")
	if err != nil {
		t.Fatal(err)
	}
	site, tab := Serve(t, api.Options{Offers: []*experiment.Experiment{e}}), NewTab(t)

	tab.Step("the page opens on it", func() {
		tab.Navigate(site.URL)
		tab.WaitForText("#preset-title", "A <pond>")
		tab.WaitForText(`[aria-label="Layers"]`, "uvwAll layers")
	})
	tab.Step("its run can be saved, without the command", func() {
		tab.Click("#file")
		name, content := tab.Download(`#file-menu [data-item="netcdf"]`)
		if name != "mine-run.nc" || !bytes.Contains(content, []byte("program: mine")) || bytes.Contains(content, []byte("command")) {
			t.Errorf("%s: %.300q", name, content)
		}
	})
	tab.Step("a crash shows its last words", func() {
		tab.Click(panelTab("model"))
		tab.Type(setting("model.params.rate"), "13")
		tab.WaitForText(".notice samp", "the solver gave up")
		tab.CheckAccessibility(".notice")
	})
	tab.Step("a link cannot bring a command", func() {
		tab.Navigate("about:blank")
		tab.Navigate(site.URL + Link(`{"model":`+model+`}`))
		tab.WaitForText("#curtain", "only in a local file")
	})
}
