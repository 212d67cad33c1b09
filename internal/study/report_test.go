package study

import (
	"archive/zip"
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"github.com/filterscope/filterscope/internal/score"
	"github.com/filterscope/filterscope/internal/sim"
)

// invented gives the first trial of a study these values of rmse, seed by seed. A negative one is a failure.
func invented(t *testing.T, values ...float64) *Results {
	plan := planOf(t, "{experiment: {preset: lorenz63, filters: [enkf], reference: none}, seeds: 9}")
	results := NewResults(plan)
	for i, x := range values {
		outcome := Outcome{Status: statusOK, Diverged: x >= 100, Scores: map[string]float64{"rmse": x}}
		if x < 0 {
			outcome = Outcome{Status: statusFailed}
		}
		results.add(Cell{Seed: plan.FirstSeed + i, Runs: []Outcome{outcome}})
	}
	return results
}

func TestQuartilesCountFailuresAsTheWorst(t *testing.T) {
	for _, c := range []struct {
		values []float64
		want   string // lower quartile, median and upper quartile as numpy.quantile gives them; diverged; failed
	}{
		{[]float64{7}, "7 7 7 0 0"},
		{[]float64{8, 1, 4, 2}, "1.75 3 5 0 0"},
		{[]float64{1, 100, 3}, "2 3 51.5 1 0"},
		{[]float64{1, -1, 2, 3, -1}, "2 3  0 2"},
		{[]float64{1, -1, -1}, "   0 2"},
		{[]float64{-1}, ""},
	} {
		got := ""
		for _, row := range records(t, invented(t, c.values...).SummaryCSV()) {
			got = strings.Join([]string{row["lower_quartile"], row["median"], row["upper_quartile"], row["diverged"], row["failed"]}, " ")
		}
		if got != c.want {
			t.Errorf("%v gives %q, want %q", c.values, got, c.want)
		}
	}
}

// svgText returns the text that an SVG file shows, and fails on any element that draws nothing.
func svgText(t *testing.T, data []byte) string {
	t.Helper()
	var text strings.Builder
	for decoder := xml.NewDecoder(bytes.NewReader(data)); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			return strings.Join(strings.Fields(text.String()), " ")
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "g", "path", "text"}, token.Name.Local) {
				t.Errorf("the SVG has a <%s>", token.Name.Local)
			}
		case xml.CharData:
			text.Write(token)
		}
	}
}

func TestFiguresOwnUpToTroubleAndGaps(t *testing.T) {
	drawings := invented(t, 1, 100, -1).drawings()
	for _, want := range []string{"Incomplete: 3 of 9 runs", "Runs gone wrong, of 9"} {
		if text := svgText(t, drawings[0].SVG()); !strings.Contains(text, want) {
			t.Errorf("the figure lacks %q: %s", want, text)
		}
	}
	for _, results := range []*Results{invented(t), invented(t, -1), invented(t, 0, 0), invented(t, 1e-300, 1e300, 1)} {
		for _, d := range results.drawings() {
			if svg := d.SVG(); regexp.MustCompile(`NaN|Inf\b`).Match(svg) || svgText(t, svg) == "" {
				t.Errorf("%s is broken:\n%s", d.name, svg)
			}
		}
	}
}

func TestLabelsStayText(t *testing.T) {
	const label, title = `=1+1, "a" <b>&amp;</b> $x^2$`, `</title><script>1</script>`
	results := runAll(t, strings.Replace(small, "members: 10}", "members: 10, label: '"+label+"'}", 1)+"title: '"+title+"'\nhelp: '<i>help</i>'")

	for _, table := range results.tables() {
		if !slices.ContainsFunc(records(t, table.data), func(row map[string]string) bool { return row["label"] == "'"+label }) {
			t.Errorf("%s lacks the label, guarded against spreadsheets", table.path)
		}
	}

	page, err := html.Parse(bytes.NewReader(results.Report()))
	if err != nil {
		t.Fatal(err)
	}
	var texts []string
	figures := 0
	for node := range page.Descendants() {
		if node.Type == html.TextNode {
			texts = append(texts, node.Data)
		} else if slices.Contains([]string{"script", "b", "i", "link"}, node.Data) {
			t.Errorf("the report has a <%s>", node.Data)
		}
		for _, attribute := range node.Attr {
			if (attribute.Key == "src" || attribute.Key == "href") && !strings.HasPrefix(attribute.Val, "data:") {
				t.Errorf("the report needs %s", attribute.Val)
			}
			if encoded, ok := strings.CutPrefix(attribute.Val, "data:image/svg+xml;base64,"); ok {
				figures++
				svg, _ := base64.StdEncoding.DecodeString(encoded)
				if text := svgText(t, svg); !strings.Contains(text, label) || !strings.Contains(text, title) {
					t.Errorf("a figure shows %s", text)
				}
			}
		}
	}
	if figures != 6 || !slices.Contains(texts, label) || !slices.Contains(texts, title) || !slices.Contains(texts, "<i>help</i>") {
		t.Errorf("the report has %d figures, and the texts %q", figures, texts)
	}
}

func TestAnArchiveIsAStudyFolder(t *testing.T) {
	results := runAll(t, strings.Replace(small, "  - observations.variance: [0.01, 1]\n", "", 1))
	data := results.Archive()
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, archive); err != nil {
		t.Fatal(err)
	}
	folder, err := Open(filepath.Join(dir, "study"))
	if err != nil {
		t.Fatal(err)
	}
	requireSameScores(t, folder.Results, results)
	for _, name := range []string{"by-rank", "cost-by-rank"} {
		picture, _ := os.ReadFile(filepath.Join(folder.Dir, figuresDir, name+".png"))
		if config, err := png.DecodeConfig(bytes.NewReader(picture)); err != nil || config.Width != 2160 {
			t.Errorf("%s.png is %d wide, with error %v; want 7.2 inches at 300 dots each", name, config.Width, err)
		}
	}
}

func TestSeparateAxesNameTheValueThatIsHeld(t *testing.T) {
	charts := NewResults(planOf(t, small+"combine: separate")).charts()
	if len(charts) != 2 || charts[0].Held != "observations.variance = 0.01" || charts[1].Held != "rank = 2" {
		t.Errorf("the charts are %+v", charts)
	}
}

func TestCollapsedRunsAreCounted(t *testing.T) {
	results := NewResults(planOf(t, released))
	for seed, verdict := range []score.Verdict{{Collapsed: true}, {Collapsed: true, Diverged: true}} {
		results.add(Cell{Seed: seed + 1, Runs: []Outcome{outcomeOf(0, sim.Result{Status: statusOK, Verdict: verdict})}})
	}
	results.add(Cell{Seed: 1, Runs: []Outcome{{Trial: 1, Status: statusOK}}})
	if point := results.point(0); point.Collapsed != 1 || point.Diverged != 1 || !slices.Contains(results.Table().Header, "collapsed") {
		t.Errorf("the point is %+v, under %v", point, results.Table().Header)
	}
	if rows := records(t, results.ResultsCSV()); rows[0]["collapsed"] != "TRUE" || rows[1]["collapsed"] != "TRUE" || rows[2]["collapsed"] != "" {
		t.Errorf("the rows are %v", rows)
	}
}
