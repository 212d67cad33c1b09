package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"github.com/filterscope/filterscope/internal/table/tabletest"
)

func oneSheet(rows ...[]any) tabletest.Sheet { return tabletest.Sheet{Name: "Data", Rows: rows} }

// Whatever a sheet shows, its numbers keep every digit and its dates every second.
func TestWorkbooksReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows := make([][]any, rapid.IntRange(0, 2).Draw(t, "empty rows"))
		margin := make([]any, rapid.IntRange(0, 2).Draw(t, "empty columns"))
		rows = append(rows, append(margin[:len(margin):len(margin)], "when", "x, \"raw\""))
		start := time.Unix(rapid.Int64Range(0, 2e9).Draw(t, "start"), 0).UTC()
		var times, values []float64
		elapsed := 0
		for _, step := range rapid.SliceOfN(rapid.IntRange(1, 1e6), 2, 6).Draw(t, "steps") {
			x := float64(rapid.IntRange(-1e9, 1e9).Draw(t, "x")) / 1e4
			var cell any = x
			if elapsed > 0 && step%5 == 0 {
				x, cell = nan, nil
			}
			rows = append(rows, append(margin[:len(margin):len(margin)], start.Add(time.Duration(elapsed)*time.Second), cell))
			times, values = append(times, float64(elapsed)), append(values, x)
			elapsed += step
		}
		dateFormat := rapid.SampledFrom([]string{"d/m/yy", "mmm-yy", "[$-407]dd.mm.yyyy hh:mm"}).Draw(t, "date format")
		numberFormat := rapid.SampledFrom([]string{"0", "#,##0.0", "0%", `0.0 "mm"`, "0.00E+00", "[Red]0"}).Draw(t, "number format")
		data := tabletest.EditedWorkbook(func(file *excelize.File) (err error) {
			for i, format := range []string{dateFormat, numberFormat} {
				style, _ := file.NewStyle(&excelize.Style{CustomNumFmt: &format})
				column := string(rune('A' + len(margin) + i))
				err = errors.Join(err, file.SetCellStyle("Data", column+"1", column+"9", style))
			}
			return err
		}, oneSheet(rows...))
		s, err := Read(data, Options{TimeUnit: "second", Missing: []string{}})
		if err != nil || !same(s.Times, times) || !same(s.Values[0], values) || s.Calendar.Origin != float64(start.Unix()) {
			t.Fatalf("%v: got %+v, %v", rows, s, err)
		}
	})
}

func TestWorkbookFeatures(t *testing.T) {
	day, hours := time.Date(2024, 3, 1, 0, 0, 0, 0, time.UTC), Options{TimeUnit: "hour"}
	for name, c := range map[string]struct {
		data    []byte
		options Options
	}{
		"formulas without results": {data: tabletest.Workbook(oneSheet([]any{"t", "x"}, []any{0, 1.5}, []any{"=A2+6", "=B2+1"}))},
		"numbers as text":          {data: tabletest.Workbook(oneSheet([]any{"t", "x"}, []any{"0", "1,5"}, []any{"6", "2,5"}))},
		"a merged date beside clock times": {tabletest.EditedWorkbook(func(f *excelize.File) error { return f.MergeCell("Data", "A2", "A3") },
			oneSheet([]any{"date", "time", "x"}, []any{day, 6 * time.Hour, 1.5}, []any{nil, 12 * time.Hour, 2.5})), hours},
		"a hidden sheet": {data: tabletest.EditedWorkbook(func(f *excelize.File) error { return f.SetSheetVisible("Old", false) },
			oneSheet([]any{"t", "x"}, []any{0, 1.5}, []any{6, 2.5}), tabletest.Sheet{Name: "Old", Rows: [][]any{{1, 2}, {3, 4}}})},
		"a sheet by its number": {tabletest.Workbook(tabletest.Sheet{Name: "Old", Rows: [][]any{{1, 2}, {3, 4}}},
			oneSheet([]any{"t", "x"}, []any{0, 1.5}, []any{6, 2.5})), Options{Sheet: "2"}},
	} {
		if s, err := Read(c.data, c.options); err != nil || !same(s.Times, []float64{0, 6}) || !same(s.Values[0], []float64{1.5, 2.5}) {
			t.Errorf("%s: got %+v, %v", name, s, err)
		}
	}

	from1904 := true
	data := tabletest.EditedWorkbook(func(f *excelize.File) error {
		return f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904})
	},
		oneSheet([]any{"date", "x"}, []any{day, 1}))
	if got := read(t, string(data), hours).Calendar.Format(0); got != "2028-03-02" { // the same count, from 1,462 days later
		t.Errorf("in the 1904 system the date is %s", got)
	}
}

func TestWorkbookRefusals(t *testing.T) {
	small := tabletest.Workbook(oneSheet([]any{"t", "x"}, []any{0, 1}, []any{1, "dry"}, []any{2, 3}))
	padded := withSheetXML(small, strings.Repeat(" ", 1<<20))
	for _, c := range []struct {
		data          []byte
		options       Options
		path, message string
	}{
		{small, Options{}, "", `row 3, column "x": "dry"`},
		{small, Options{Sheet: "Other"}, "sheet", `only "Data"`},
		{small[:len(small)/2], Options{}, "", "damaged"},
		{padded, Options{UnpackedBytes: 10 * len(padded)}, "", "once unpacked"},
		{[]byte("t,x\n1,2\n"), Options{Sheet: "Data"}, "sheet", "this table is text"},
	} {
		if _, err := Read(c.data, c.options); err == nil || pathOf(err) != c.path || !strings.Contains(err.Error(), c.message) {
			t.Errorf("got %v, want %s: …%s…", err, c.path, c.message)
		}
	}
}

// withSheetXML replaces the rows of a workbook's first sheet.
func withSheetXML(book []byte, rows string) []byte {
	archive, _ := zip.NewReader(bytes.NewReader(book), int64(len(book)))
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, part := range archive.File {
		if part.Name != "xl/worksheets/sheet1.xml" {
			w.Copy(part)
			continue
		}
		sheet, _ := w.Create(part.Name)
		io.WriteString(sheet, `<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">`+rows+`</worksheet>`)
	}
	w.Close()
	return out.Bytes()
}

// FuzzWorkbook changes a sheet's XML, since a checksum stops nearly any change to the packed bytes.
func FuzzWorkbook(f *testing.F) {
	book := tabletest.Workbook(oneSheet([]any{"date", "x"}, []any{time.Unix(1e9, 0).UTC(), math.Pi}))
	const header = `<sheetData><row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="inlineStr"><is><t>x</t></is></c></row>`
	for _, rows := range []string{
		`<row r="2"><c r="A2" s="1"><v>45000.5</v></c><c r="B2"><v>1.5</v></c></row></sheetData>`,
		`<row><c><v>1</v></c><c><f>SUM(A2:A3)</f></c></row><row><c><v>2</v></c><c t="e"><v>#N/A</v></c></row></sheetData>`,
		`<row r="2"><c r="A2"><v>1</v></c><c r="B2"><v>2</v></c></row></sheetData><mergeCells><mergeCell ref="A2:A9"/></mergeCells>`,
		`<row r="1048576"><c r="XFD1048576" t="s"><v>99</v></c></row></sheetData>`,
	} {
		f.Add(header + rows)
	}
	f.Fuzz(func(t *testing.T, rows string) {
		checkReading(t, withSheetXML(book, rows), Options{TimeUnit: "day", UnpackedBytes: 1 << 20})
	})
}
