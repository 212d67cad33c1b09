package experiment

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const clean = "preset: lorenz96\nfilters:\n  - {method: enkf, members: 100000, label: Größe}\n"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	want := toJSON(experimentFrom(t, clean))
	for name, text := range map[string]string{
		"byte-order mark": "\ufeff" + clean,
		"CRLF":            strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":              strings.ReplaceAll(clean, "\n", "\r"),
		"UTF-16":          utf16,
		"Windows-1252":    strings.Replace(clean, "öß", "\xf6\xdf", 1),
		"1e5 members":     strings.Replace(clean, "100000", "1e5", 1),
		"quoted number":   strings.Replace(clean, "100000", `"100000"`, 1),
		"leading zero":    strings.Replace(clean, "100000", "0100000", 1),
		"markers":         "# mine\n---\n" + clean + "---\n",
		"short filter":    "preset: lorenz96\nfilters: ['enkf:members=1e5,label=Größe']",
		"merge key":       "preset: lorenz96\nfilters:\n  - {<<: {method: enkf, members: 5}, members: 100000, label: Größe}\n",
		"JSON with tabs":  "{\n\t\"preset\": \"lorenz96\",\n\t\"filters\": [{\"method\": \"enkf\", \"members\": 1E5, \"label\": \"Gr\\u00f6ße\"}]\n}",
	} {
		if e, err := resolveText(text, Options{}); err != nil || toJSON(e) != want {
			t.Errorf("%s: differs from the clean file (error: %v)", name, err)
		}
	}
}

func TestParseRefusals(t *testing.T) {
	bomb := "a0: &a0 [1,1,1,1,1,1,1,1,1]\n"
	for i := 1; i < 9; i++ {
		bomb += fmt.Sprintf("a%d: &a%d [%s]\n", i, i, strings.Repeat(fmt.Sprintf("*a%d,", i-1), 9))
	}
	for _, c := range []struct{ text, want string }{
		{"", "empty"},
		{"- 1", "holds a list"},
		{"dt: 1\ndt: 2", `line 2: the key "dt" is given twice`},
		{`{"dt": 1, "dt": 2}`, "given twice"},
		{"dt: 1\n---\ndt: 2", "second document"},
		{"model:\n\tname: qg", "spaces, not tabs"},
		{"a: &a [*a]", "nested more than"},
		{"a: " + strings.Repeat("[", 100) + strings.Repeat("]", 100), "nested more than"},
		{"a: " + strings.Repeat("[", 100_000), "nested more than"},
		{bomb, "more than 200000 values"},
		{`{"a": [` + strings.Repeat("1,", 900_000) + `1]}`, "more than 200000 values"},
		{"a: [" + strings.Repeat("1,", 600_000) + "]", "over 1 MB"},
		{"data: |\n x\na: [" + strings.Repeat("1,", 600_000) + "]", "over 1 MB"},
	} {
		if _, err := Parse([]byte(c.text)); !isRefusal(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40q: got %v, want a refusal with %q", c.text, err, c.want)
		}
	}
}

func TestLargeTableSurvivesYAML(t *testing.T) {
	// Trailing spaces make the writer quote the table, in place of a block.
	for _, ending := range []string{"\n", " \n"} {
		var rows strings.Builder
		rows.WriteString("t,x\n")
		for i := range 60_000 {
			fmt.Fprintf(&rows, "%d,0.1234567890123%s", i, ending)
		}
		e, err := Resolve(Document{"preset": "lorenz63", "observations": map[string]any{"data": rows.String()}}, Options{})
		if err != nil {
			t.Fatal(err)
		}
		file := e.YAML()
		if len(file) <= maxYAMLBytes {
			t.Fatalf("%d bytes do not take the path for large files", len(file))
		}
		if toJSON(experimentFrom(t, string(file))) != toJSON(e) {
			t.Errorf("rows ending in %q: the experiment changed on the way", ending)
		}
	}
}

func TestParseValue(t *testing.T) {
	for text, want := range map[string]any{
		"3": 3, "1e-3": 1e-3, "true": true, "null": nil, "rk4": "rk4", "[0, x]": []any{0, "x"}, "{a: 1}": map[string]any{"a": 1},
		"Mine: fast": "Mine: fast", "run #2": "run #2", "*x": "*x", `"3"`: "3", ".nan": ".nan", "-x + y": "-x + y",
	} {
		if got := ParseValue(text); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %#v, want %#v", text, got, want)
		}
	}
}

// Whatever is accepted must read back as itself; whatever is not must be a refusal.
func FuzzExperiment(f *testing.F) {
	for _, name := range PresetNames() {
		f.Add(string(experimentFrom(f, "preset: "+name).YAML()))
	}
	f.Add(`{"preset": "lorenz96", "observations": {"indices": [1, "x3"], "gaps": [1, 2]}, "events": [{"step": 3, "kick": 1, "set": {"filters.0.inflation": 1.1}}]}`)
	f.Add("model: {variables: [a], drift: {a: -k*a}, params: {k: 1}, unknown: {k: {mean: 0, variance: 1}}}\nobservations: {data: \"t,a\\n0,1\\n0.5,\\n\"}\nfilters: [ekf]\nreference: pf")
	f.Fuzz(func(t *testing.T, text string) {
		options := Options{Limits: Limits{Bytes: 1 << 28}}
		e, err := resolveText(text, options)
		if err != nil {
			if !isRefusal(err) {
				t.Fatalf("not a refusal: %v", err)
			}
			return
		}
		for _, saved := range []string{string(e.YAML()), toJSON(e)} {
			if again, err := resolveText(saved, options); err != nil || toJSON(again) != toJSON(e) {
				t.Fatalf("does not read back (%v):\n%s", err, saved)
			}
		}
		e.Command()
		e.Unsuitable()
	})
}
