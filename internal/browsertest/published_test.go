package browsertest

import (
	"bytes"
	"compress/gzip"
	"context"
	"io/fs"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/chromedp/kb"
	"github.com/xuri/excelize/v2"

	"github.com/filterscope/filterscope/internal/api"
	"github.com/filterscope/filterscope/internal/lesson"
	"github.com/filterscope/filterscope/internal/publish"
	"github.com/filterscope/filterscope/internal/testtool"
)

var compileEngine = sync.OnceValues(func() (publish.Engine, error) {
	return publish.BuildEngine(context.Background(), os.DirFS("../.."))
})

// publishSite writes a site with the example course, and gives its folder.
func publishSite(t *testing.T) string {
	t.Helper()
	if testing.Short() {
		t.Skip("compiles the engine")
	}
	testtool.Find(t, "go")
	dir := t.TempDir()
	if _, err := publish.Write(publish.Options{Out: dir, LessonDir: "../../examples/lessons", Engine: compileEngine}); err != nil {
		t.Fatal(err)
	}
	return dir
}

// host serves files under a path prefix, as a course's web host would.
func host(t *testing.T, files http.Handler) *Site {
	const prefix = "/~teacher/week3"
	server := httptest.NewServer(http.StripPrefix(prefix, files))
	t.Cleanup(server.Close)
	return &Site{t: t, owner: runningTest(), URL: server.URL + prefix + "/"}
}

func TestPublishedSiteIsUnder6MB(t *testing.T) {
	site := os.DirFS(publishSite(t))
	var zipped bytes.Buffer
	err := fs.WalkDir(site, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(site, name)
		w := gzip.NewWriter(&zipped)
		w.Write(content)
		w.Close()
		return err
	})
	t.Logf("%d bytes", zipped.Len())
	if err != nil || zipped.Len() >= 6e6 {
		t.Errorf("the site takes %d bytes gzipped (%v); docs/architecture.md says what makes the engine grow", zipped.Len(), err)
	}
}

func TestPublishedSite(t *testing.T) {
	requireBrowser(t)
	site := host(t, http.FileServer(http.Dir(publishSite(t))))
	tab := openFlat(site, idle)

	tab.Step("a lesson is completed", func() {
		chooseLesson(tab, "kalman-update")
		for i, step := range lesson.BuiltIn().Find("kalman-update").Steps {
			checkLessonStep(tab, step)
			if i == 2 {
				tab.WaitForText(".phase-figures", "0.894")
			}
			tab.Click("#lesson-next")
		}
		tab.WaitFor(`location.search === '?lesson=inflation&step=1'`)
		chooseLesson(tab, "wrong-model")
		tab.WaitForText("#lesson:not([data-staging]) #lesson-title", "When the model is wrong")
		tab.Click(`[aria-label="Close the lesson"]`)
	})

	tab.Step("a link gives the same run, and so does a server", func() {
		tab.Start(smallTwin)
		seekTo(tab, 10)
		tab.Click("#kick")
		tab.WaitFor(runConfig + `.marks.length === 1`)
		numbers := seekTo(tab, 40)
		tab.Click("#share")
		tab.WaitForText("#share-dialog", "This site has no server")
		expect(tab, `[...document.querySelectorAll('#show-studies, #qr')].some((e) => e.checkVisibility())`, false)
		link := Eval[string](tab, `document.querySelector('#experiment-link input').value`)
		tab.Click(`#share-dialog [aria-label="Close"]`)
		fragment, ok := strings.CutPrefix(link, site.URL)
		if !ok {
			t.Fatalf("the link is %.80s", link)
		}
		for _, other := range []*Site{site, Serve(t, api.Options{})} {
			if got := seekTo(openFlat(other, fragment), 40); !sameNumbers(got, numbers) {
				t.Errorf("%s gives %s, want %s", other.URL, got, numbers)
			}
		}
	})

	tab.Step("typed equations run on a workbook, and the estimates download", func() {
		tab.Start(`{preset: 'ornstein-uhlenbeck', reference: null, filters: [{method: 'kalman'}]}`)
		tab.Run(`filterscope.reveal(filterscope.slot('equations'))`)
		tab.WaitFor(`document.querySelector('#slot-equations math') && await document.fonts.ready`) // they push the button down
		tab.Settle()
		tab.Click("#edit-equations")
		tab.Type("#equations-editor textarea", "level(0) = 0 ± 2\ndlevel/dt = 0")
		restartBy(tab, func() { tab.Click("#run-equations") })
		tab.Upload("#open-table", "levels.xlsx", workbookOf(t, []any{"t", "level"}, []any{0, 3}, []any{1, 5}, []any{2, 5}))
		tab.Type(`#data-import [data-path^="variance"] input`, "1")
		tab.Click("#run-data")
		const want = (3 + 5 + 5) / (3 + 1.0/4) // a constant, read three times
		if got := ownFinish(tab, 0); math.Abs(got-want) > 1e-5 {
			t.Errorf("the estimate is %g, want %g", got, want)
		}
		if _, content := tab.Download("#save-estimates"); !bytes.Contains(content, []byte("level")) {
			t.Errorf("the download is %.200q", content)
		}
	})

	tab.Step("a fit finds the Nile's published variances", func() {
		table, err := os.ReadFile("../../examples/own-data/nile.csv")
		if err != nil {
			t.Fatal(err)
		}
		tab.Start(`{model: {name: 'equations', variables: ['volume'], params: {Q: 100}, drift: {volume: '0'}, noise: {volume: 'sqrt(Q)'}}, dt: 1,
			prior: {mean: 0, variance: 1e7}, observations: {time: 'year', variance: 1000, data: ` + Quote(string(table)) + `}, filters: [{method: 'kalman'}]}`)
		tab.Click("#open-fit")
		tab.Click(`#fit [data-key="model.params.Q"]`)
		tab.Click(`#fit [data-key="observations.variance"]`)
		tab.Click("#start-fit")
		tab.Click("#apply-fit")
		tab.WaitFor(`Math.abs(` + runSettings + `.model.params.Q - 1469) < 5 && Math.abs(` + runSettings + `.observations.variance - 15099) < 50`)
		tab.Press(kb.Escape)
	})

	tab.Step("a busy run hears pause", func() {
		tab.Run(`filterscope.start({preset: 'lorenz96-classic', endless: true, filters: [{method: 'enkf', members: 2000}]}, {speed: 100})`)
		tab.WaitFor(runFrame + `.step > 2`)
		tab.Click("#play")
		tab.WaitFor(runState + ` === 'paused'`)
	})

	tab.Step("members placed by hand are updated", func() {
		tab.Navigate(site.URL + threeMembers)
		waitForUpdate(tab, "etkf", "x 5.00 ± 1.41")
	})
}

// sameNumbers compares lists to the precision of a frame, since processors round differently.
func sameNumbers(a, b string) bool {
	split := func(list string) []string { return strings.Fields(strings.ReplaceAll(list, ",", " ")) }
	as, bs := split(a), split(b)
	for i := range min(len(as), len(bs)) {
		x, errX := strconv.ParseFloat(as[i], 64)
		y, errY := strconv.ParseFloat(bs[i], 64)
		if errX != nil || errY != nil || math.Abs(x-y) > 1e-4 {
			return false
		}
	}
	return len(as) == len(bs) && len(as) > 0
}

func workbookOf(t *testing.T, rows ...[]any) []byte {
	book := excelize.NewFile()
	for i, row := range rows {
		if err := book.SetSheetRow("Sheet1", "A"+strconv.Itoa(i+1), &row); err != nil {
			t.Fatal(err)
		}
	}
	content, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return content.Bytes()
}

func TestPublishedSiteOnOtherHosts(t *testing.T) {
	requireBrowser(t)
	dir := publishSite(t)
	// withEngine opens the site on a host that sends the engine in its own way.
	withEngine := func(t *testing.T, send func(w http.ResponseWriter, r *http.Request, engine []byte)) *Tab {
		site := host(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if !strings.HasSuffix(r.URL.Path, ".gz") {
				http.FileServer(http.Dir(dir)).ServeHTTP(w, r)
				return
			}
			engine, _ := os.ReadFile(dir + r.URL.Path)
			send(w, r, engine)
		}))
		tab := NewTab(t)
		tab.Navigate(site.URL + idle)
		return tab
	}

	t.Run("a slow one shows progress", func(t *testing.T) {
		tab := withEngine(t, func(w http.ResponseWriter, r *http.Request, engine []byte) {
			w.Write(engine[:len(engine)/2])
			w.(http.Flusher).Flush()
			<-r.Context().Done()
		})
		tab.WaitFor(`Math.abs(document.querySelector('#curtain progress').value - 0.5) < 0.01`)
	})

	t.Run("one that has the browser unpack the engine works", func(t *testing.T) {
		withEngine(t, func(w http.ResponseWriter, _ *http.Request, engine []byte) {
			w.Header().Set("Content-Encoding", "gzip")
			w.Write(engine)
		}).WaitFor(`window.filterscope?.session.frame`)
	})

	t.Run("an upload that was cut short is reported", func(t *testing.T) {
		withEngine(t, func(w http.ResponseWriter, _ *http.Request, engine []byte) {
			w.Write(engine[:1000])
		}).WaitForText("#curtain", "is damaged on the host")
	})
}
