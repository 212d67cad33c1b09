package table

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/filterscope/filterscope/internal/param"
)

var nan = math.NaN()

func same(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) })
}

func read(t *testing.T, text string, options Options) *Series {
	t.Helper()
	series, err := Read([]byte(text), options)
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return series
}

func encoded(e encoding.Encoding, text string) string {
	text, err := e.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return text
}

func TestEveryFormGivesTheSameSeries(t *testing.T) {
	const (
		header = "time,level,débit max\n"
		body   = "1,1120.5,-3\n2.5,,0.25\n4,963,NA\n"
		clean  = header + body
	)
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	for name, c := range map[string]struct{ text, note string }{
		"clean":             {clean, ""},
		"byte-order mark":   {"\uFEFF" + clean, ""},
		"UTF-16":            {encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), swap(",", "\t", "\n", "\r\n")), ""},
		"big-endian UTF-16": {encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean), ""},
		"unmarked UTF-16":   {encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), clean), ""},
		"Windows-1252":      {encoded(charmap.Windows1252, clean), "Windows-1252"},
		"old Mac lines":     {swap("\n", "\r"), ""},
		"no last line end":  {strings.TrimSpace(clean), ""},
		"decimal commas":    {swap(",", ";", ".", ","), "decimal comma"},
		"quoted commas":     {header + "1,\"1120,5\",-3\n\"2,5\",,\"0,25\"\n4,963,\n", "decimal comma"},
		"thousands points":  {swap(",", ";", "1120.5", "1.120,5", ".", ","), "decimal comma"},
		"thousands commas":  {swap("1120.5", `"1,120.5"`), ""},
		"thousands spaces":  {swap("1120.5", "1\u202F120.5"), ""},
		"bars":              {swap(",", " | "), ""},
		"aligned":           {"time  level \"débit max\"\n 1  1120.5  -3 \n 2.5 \t nan 0.25\n 4 963 NaN\n", ""},
		"quotes and spaces": {`"time", "level" ,"débit max"` + "\n\"1\", \"1120.5\",-3\n2.5,\"\",0.25\n4,\" 963 \",n/a", ""},
		"header's case":     {" TIME ,Level\u00A0,De\u0301bit   Max\n" + body, ""},
		"typography":        {swap("-3", "−3", "963", "９６３", "0.25", "2.5D-1", "NA", "#N/A"), ""},
		"blank rows":        {"\n" + header + "  \n,,\n" + body + ",,\n\n", ""},
		"empty last column": {swap("\n", ",\n"), ""},
		"title":             {"\"Big\" river, daily; 2020\n\n" + clean, "header is in row 3"},
		"export details":    {"Station,Aswan\nDate,2024-01-31\nRows,3\n2024 edition\n" + clean, "header is in row 5"},
		"separator line":    {"sep=;\n" + swap(",", ";"), "header is in row 2"},
		"comments":          {"# a \"note, here\n" + swap("4,", "# 3,1,1\n4,"), "2 comment lines"},
		"code fence":        {"```csv\n" + clean + "```\n", "comment lines"},
		"units":             {header + "day,m,1/s\n" + body, "Row 2, below the header"},
		"groups":            {",gauge,gauge\n" + clean, "header is in row 2"},
		"NumPy's header":    {"# " + clean, "names from the comment"},
		"unsorted":          {header + "4,963,\n1,1120.5,-3\n2.5,,0.25\n", "put in order"},
	} {
		t.Run(name, func(t *testing.T) {
			for _, options := range []Options{{}, {Time: []string{"time"}, Columns: []string{"level", "débit max"}}} {
				s := read(t, c.text, options)
				if !same(s.Times, []float64{1, 2.5, 4}) || len(s.Values) != 2 || foldName(s.Columns[1]) != "débit max" ||
					!same(s.Values[0], []float64{1120.5, nan, 963}) || !same(s.Values[1], []float64{-3, 0.25, nan}) {
					t.Errorf("got %+v", s)
				}
				notes := strings.Join(slices.DeleteFunc(s.Notes, func(note string) bool { return strings.HasPrefix(note, "Times are taken") }), " ")
				if !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
					t.Errorf("notes %q, want %q", notes, c.note)
				}
			}
		})
	}
}

func TestColumnsAreFound(t *testing.T) {
	for _, c := range []struct {
		text    string
		options Options
	}{
		{"1,5\n2,6\n", Options{Columns: []string{"column 2"}}},
		{"x,year\n5,1\n6,2\n", Options{}},
		{"t,x,X\n1,0,5\n2,0,6\n", Options{Columns: []string{"X"}}},
		{"time,10,20\n1,0,5\n2,0,6\n", Options{Columns: []string{"20"}}},
		{"step,10,20\n1,0,5\n2,0,6\n", Options{Columns: []string{"20"}}},
		{"site,when,x,remark\nA,1,5,\"two\nlines\"\nA,2,6,fine; 3\n", Options{Time: []string{"when"}, Columns: []string{"x"}}},
		{",when,Na\n0,1,5\n1,2,6\n", Options{Time: []string{"when"}, Columns: []string{"Na"}}},
	} {
		if s := read(t, c.text, c.options); !same(s.Times, []float64{1, 2}) || !same(s.Values[0], []float64{5, 6}) {
			t.Errorf("%q: got %+v", c.text, s)
		}
	}
}

func TestDateSpellings(t *testing.T) {
	first := time.Date(2020, 1, 3, 0, 0, 0, 0, time.UTC)
	check := func(layouts []string, first, second time.Time) {
		for _, layout := range layouts {
			text := fmt.Sprintf("date,x\n%q,2\n%q,1\n", second.Format(layout), first.Format(layout))
			s := read(t, text, Options{TimeUnit: "Hours"})
			if !same(s.Times, []float64{0, second.Sub(first).Hours()}) || s.Calendar.Origin != float64(first.Unix()) {
				t.Errorf("%s: times %v from %s", layout, s.Times, s.Calendar.Format(0))
			}
		}
	}
	check([]string{
		"2006-01-02", "2006/1/2", "2006.01.02", "20060102", "02/01/2006", "1/2/2006", "02.01.2006", "2-1-2006", "1/2/06",
		"2 Jan 2006", "02-Jan-06", "02Jan2006", "January 2, 2006", "Mon, 02 Jan 2006", "2006-Jan-02", "Jan. 2th 2006",
	}, first, first.AddDate(0, 1, 26))
	check([]string{
		time.DateTime, time.RFC3339, "2006-01-02T15:04", "1/2/2006 3:04:05 PM", "2 Jan 2006, 3:04pm", "20060102T150405Z",
		"02.01.2006 15:04:05,000", time.RFC1123,
	}, first, first.Add(27*24*time.Hour+750*time.Minute))
	check([]string{time.RFC3339Nano, time.RFC1123Z, "2006-01-02 15:04:05 UTC-07:00"},
		first.In(time.FixedZone("", -12600)), first.Add(90*time.Minute).In(time.FixedZone("", 7200)))
	check([]string{"2006-01", "Jan 2006", "01/2006"}, first.AddDate(0, 0, -2), first.AddDate(0, 3, -2))
}

func TestOptionsSettleWhatIsOpen(t *testing.T) {
	for order, want := range map[string]string{"day-first": "2005-04-03", "month-first": "2005-03-04", "year-first": "2003-04-05"} {
		if got := read(t, "d,x\n03/04/05,1\n", Options{TimeUnit: "day", DateOrder: order}).Calendar.Format(0); got != want {
			t.Errorf("%s: %s, want %s", order, got, want)
		}
	}
	for decimal, want := range map[string]float64{"point": 1.234, "comma": 1234} {
		if got := read(t, "t;x\n1;1.234\n", Options{Decimal: decimal}).Values[0][0]; got != want {
			t.Errorf("%s: %v, want %v", decimal, got, want)
		}
	}
	s := read(t, "d,x\n01/01/1871,1\n01/01/2271,\n", Options{TimeUnit: "year"})
	if !same(s.Times, []float64{0, 400}) || s.Calendar.Format(400+1/365.2425/16) != "2271-01-01T01:30:00" {
		t.Errorf("dates that read alike in both orders: %+v", s)
	}
}

func TestRefusalsNameRowColumnCauseAndOption(t *testing.T) {
	days := Options{TimeUnit: "day"}
	for _, c := range []struct {
		text          string
		options       Options
		path, message string
	}{
		{"d,x\n01/01/2020,1\n03/04/2020,1\n", days, "date_order", `row 3, column "d": "03/04/2020" may be 2020-04-03 or 2020-03-04`},
		{"d,x\n31/01/20,1\n", days, "date_order", "day-first or year-first"},
		{"d,x\n13/01/2020,1\n01/13/2020,1\n", days, "", `row 3, column "d": "01/13/2020" has its day and month in another order than "13/01/2020" in row 2`},
		{"d,x\n13/01/2020,1\n", Options{TimeUnit: "day", DateOrder: "month-first"}, "date_order", "not a date when read month-first"},
		{"d,x\n2021-02-29,1\n", days, "", "not a date in the calendar"},
		{"d,x\n2020-01-01,1\n", Options{}, "time_unit", `row 2, column "d": "2020-01-01" is a date`},
		{"d,x\n2020-01-01,1\n43835,2\n", days, "", `row 3, column "d": "43835" is not a date`},
		{"d,x\n2020-01-01 10:00Z,1\n2020-01-01 11:00,1\n", days, "", "has a time zone"},
		{"d,x\n2020-01-01 10:00 IST,1\n", days, "time", "neither a number nor a date"},
		{"d,x\n12:30,1\n12:40,2\n", Options{}, "time_unit", `row 2, column "d": "12:30" is a clock time`},
		{"t;x\n1;1.234\n", Options{}, "decimal", `row 2, column "x": "1.234" is 1.234 with a decimal point and 1234 with a decimal comma`},
		{"t,x\n1,\"1,234\"\n", Options{}, "decimal", "no other number tells which"},
		{"t\tx\n1\t963\n2\t1.120\n", Options{}, "decimal", `row 3, column "x"`},
		{"t;x\n1;1,5\n2;2.5\n", Options{}, "", `row 3, column "x": "2.5" does not have a decimal comma as "1,5" in row 2`},
		{"t;x\n1;1,5\n", Options{Decimal: "point"}, "decimal", "set decimal to comma"},
		{"t,x\n1,1,5\n2,2,5\n", Options{}, "", "row 2 has 3 cells but the header names 2"},
		{"t,x,y\n1,1,1\n2,2\n", Options{}, "", `row 3 ("2") has 2 cells`},
		{"t,x\n1,about 5\n2,1\n", Options{}, "", `row 2, column "x": "about 5" is not a number`},
		{"t,x\n1,low\n2,1\n", Options{}, "", `row 2, column "x": "low" is not a number`},
		{"t,x\nearly,5\n2,1\n", Options{}, "time", `row 2, column "t"`},
		{"t,x\n1,1\n2,1e999\n", Options{}, "", "not finite"},
		{"t,x\n1,1\n2,0x10\n", Options{}, "", "not a number"},
		{"t,x\n1,1\n2,#DIV/0!\n", Options{}, "", "spreadsheet error"},
		{"t,x\n1,1\n#N/A,2\n", Options{}, "", `row 3, column "t": the time is missing`},
		{"t,x\n1,1\nTotal,1\n2,1\n", Options{}, "", `row 3, column "t": "Total" is not a number`},
		{"t,x,x\n1,1,1\n", Options{Columns: []string{"x"}}, "columns", "columns 2 and 3 are both called"},
		{"t,volume\n1,1\n", Options{Columns: []string{"volum"}}, "columns", `nearest: "volume"`},
		{"t,x\n1,1\n", Options{Time: []string{"year"}}, "time", "unknown column"},
		{"t,x\n1,1\n", Options{Columns: []string{"t"}}, "columns", "holds the times"},
		{"t,x\n1,1\n", Options{Columns: []string{"x", "X"}}, "columns", "named twice"},
		{"t,x\n1,\n", Options{}, "columns", "no values"},
		{"t,x\n1,1\n", Options{TimeUnit: "fortnight"}, "time_unit", "allowed: second"},
		{"Country,2001,2002,2003,2004\nChad,1,2,3,4\nPeru,2,3,4,5\n", Options{}, "", "the times run along row 1"},
		{"t,x\n", Options{}, "", "no rows of data"},
		{"x\nup\ndown\n", Options{}, "", "no rows of data"},
		{" \n", Options{}, "", "empty"},
		{"PK\x03\x04", Options{}, "", "workbook"},
		{"t,x\n1,\x00", Options{}, "", "not text"},
		{"1" + strings.Repeat(",1", MaxColumns), Options{}, "", "limit of 100000 columns"},
	} {
		_, err := Read([]byte(c.text), c.options)
		var refusal *param.Error
		if !errors.As(err, &refusal) || refusal.Path != c.path || !strings.Contains(refusal.Message, c.message) {
			t.Errorf("%.60q: got %v, want %s: …%s…", c.text, err, c.path, c.message)
		}
	}
	if _, err := Read(make([]byte, MaxBytes+1), Options{}); err == nil || !strings.Contains(err.Error(), "limit of 128 MiB") {
		t.Errorf("a file past the limit: %v", err)
	}
}

func TestSafeTextDisarmsFormulas(t *testing.T) {
	for text, want := range map[string]string{
		"x": "x", "a-b": "a-b", "=1+1": "'=1+1", "+x": "'+x", "-x": "'-x", "@SUM(A1)": "'@SUM(A1)",
		" =1": "' =1", "\t=1": "\t'=1", "a;=1": "a;'=1", "'=1": "''=1",
	} {
		if got := SafeText(text); got != want || plainText(got) != text {
			t.Errorf("SafeText(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestInspectShowsTheTableEvenWithAProblem(t *testing.T) {
	data := []byte("date;site;x\r\n03/04/2020;Thun;1,5\r\n05/04/2020;Thun;\r\n07/04/2020;Bern;3,5\r\n")
	p, err := Inspect(data, Options{})
	if err != nil || p.Problem == nil || p.Problem.Path != "date_order" || !p.Dated || p.Columns[1].Numeric || p.Columns[2].Cells[2] != "3,5" {
		t.Fatalf("%+v, %v", p, err)
	}
	p, err = Inspect([]byte(p.Text), Options{DateOrder: "day-first", TimeUnit: "day"})
	if err != nil || p.Problem != nil || *p.Span != (Span{3, "2020-04-03", "2020-04-07", 4, 2}) {
		t.Fatalf("%+v, %v", p, err)
	}
	if s := p.Columns[2].Summary; s.Count != 2 || s.Min != 1.5 || s.Max != 3.5 || !same(s.Sketch, []float64{1.5, 3.5}) {
		t.Errorf("summary %+v", s)
	}
}

// BenchmarkRead reports the bytes allocated per byte of the file, which must not grow with its length.
func BenchmarkRead(b *testing.B) {
	for _, form := range []string{"numbers", "unsorted-dates"} {
		for _, rows := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprintf("%s/rows=%d", form, rows), func(b *testing.B) {
				file := bytes.NewBufferString("time,x,y,z\r\n")
				for i := range rows {
					when := fmt.Sprint(float64(i) / 8)
					if form != "numbers" {
						when = time.Unix(int64(i)*7919%int64(rows)*60, 0).UTC().Format("02/01/2006 15:04")
					}
					fmt.Fprintf(file, "%s,%.6f,%.6f,NA\r\n", when, math.Sin(float64(i)), 100*math.Cos(float64(i)))
				}
				var before, after runtime.MemStats
				runtime.ReadMemStats(&before)
				b.SetBytes(int64(file.Len()))
				for b.Loop() {
					if _, err := Read(file.Bytes(), Options{TimeUnit: "hour"}); err != nil {
						b.Fatal(err)
					}
				}
				runtime.ReadMemStats(&after)
				b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N*file.Len()), "×file-size")
			})
		}
	}
}
