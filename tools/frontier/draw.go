package main

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/study"
)

var (
	figurePath = filepath.Join("docs", "images", "frontier.png")
	pagePath   = filepath.Join("docs", "low-rank.md")
)

// The page's table lies between these lines.
const (
	tableStart = "<!-- The table is written by: go run ./tools/frontier draw DIR -->\n"
	tableEnd   = "<!-- End of the table -->\n"
)

// draw writes the manual's figure and table from the folder of a finished sweep.
func draw(dir string) error {
	var titles []string
	var studies []*study.Results
	for _, p := range problems {
		folder, err := study.Open(filepath.Join(dir, p.study))
		if err != nil {
			return err
		}
		if !folder.Complete() {
			return fmt.Errorf("%s is not finished", folder.Dir)
		}
		titles, studies = append(titles, p.title), append(studies, folder.Results)
	}
	page, err := os.ReadFile(pagePath)
	if err != nil {
		return err
	}
	before, _, started := bytes.Cut(page, []byte(tableStart))
	_, after, ended := bytes.Cut(page, []byte(tableEnd))
	if !started || !ended {
		return fmt.Errorf("%s lacks the comments around its table", pagePath)
	}
	figure := study.SideBySide(titles, studies)
	figure.Title = "Error against cost, with every filter tuned for each budget"
	if err := os.WriteFile(figurePath, figure.PNG(), 0o644); err != nil {
		return err
	}
	return os.WriteFile(pagePath, slices.Concat(before, []byte(tableStart+"\n"+table(titles, studies)+"\n"+tableEnd), after), 0o644)
}

// table has a row for each problem and budget, and a column for each filter.
func table(titles []string, studies []*study.Results) string {
	header := []string{"Problem", "Budget"}
	for _, series := range studies[0].Plan.Series {
		header = append(header, series.Label)
	}
	rows := [][]string{header, slices.Repeat([]string{"---"}, len(header))}
	for i, results := range studies {
		overview, first := results.Overview(), len(rows)
		for _, budget := range overview.Axes[0].Values {
			rows = append(rows, append([]string{"", fmt.Sprint(budget)}, slices.Repeat([]string{"–"}, len(rivals))...))
		}
		rows[first][0] = fmt.Sprintf("%s, `%s`", titles[i], overview.Scores[0].Key)
		for _, curve := range overview.Charts[0].Curves {
			if overview.Series[curve.Series].Reference {
				continue
			}
			for _, point := range curve.Points {
				rows[first+point.X][2+curve.Series] = cell(point, overview.Scores[0].Key)
			}
		}
	}
	var text strings.Builder
	for _, row := range rows {
		fmt.Fprintf(&text, "| %s |\n", strings.Join(row, " | "))
	}
	return text.String()
}

// cell gives the median error and time, and how many runs went wrong.
func cell(point study.Point, score string) string {
	median := point.Scores[score].Median
	if median == nil {
		return "failed"
	}
	seconds := *point.Scores["seconds"].Median
	decimals := max(0, 1-int(math.Floor(math.Log10(seconds))))
	text := fmt.Sprintf("%#.3g (%.*f\u00a0s)", *median, decimals, seconds)
	if lost := point.Diverged + point.Collapsed + point.Failed; lost > 0 {
		text += fmt.Sprintf(" †%d", lost)
	}
	return text
}
