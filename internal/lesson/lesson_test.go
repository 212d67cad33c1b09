package lesson

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
)

const frozenFolder = "testdata/version1"

func frozenLesson(t *testing.T) *Lesson {
	t.Helper()
	folder, err := Read(frozenFolder, experiment.Limits{})
	if err != nil || folder.Err() != nil {
		t.Fatal(err, folder.Err())
	}
	return folder.Find("every-key")
}

// outline writes parsed text on one line, with each block and span named.
func outline(text Text) string {
	var blocks []string
	for _, block := range text {
		line := block.Kind + ":"
		for _, span := range block.Spans {
			line += fmt.Sprintf("%s(%s)", strings.TrimPrefix(span.Kind, "plain"), span.Text)
		}
		blocks = append(blocks, line)
	}
	return strings.Join(blocks, " ")
}

func TestVersion1ReadsWhole(t *testing.T) {
	l := frozenLesson(t)
	first, second := l.Steps[0], l.Steps[1]
	for _, pair := range [][2]any{
		{l.Title + ". " + l.Summary, "Every key. A random walk, whose filter can be worked by hand."},
		{outline(first.Text), `paragraph:(The )strong(Exact)( spread of )math(x)( is )emphasis(two)(, then )code(less)(:) ` +
			`equation:math(P_a = \frac{4}{5}) item:(It costs )($)(0.) item:(So does y.)`},
		{first.Try.String(), "A worse sensor halves the variance."},
		{first.Show, Show{"scatter", []string{"apart", "follow"}, "spread", "log", "whole", "", "model", 2, "analysis"}},
		{[]int{first.Experiment.Seed, first.Buttons[0].Experiment.Seed, second.Experiment.Seed}, []int{7, 7, 1}},
		{second.Show, Show{Speed: 1}},
		{[]float64{second.Experiment.StartTime(), second.Experiment.EndTime()}, []float64{2001, 2003}},
	} {
		if !reflect.DeepEqual(pair[0], pair[1]) {
			t.Errorf("got  %v\nwant %v", pair[0], pair[1])
		}
	}
}

func TestMarkup(t *testing.T) {
	for source, want := range map[string]string{
		"one\nline\n \nand another":     "paragraph:(one line) paragraph:(and another)",
		"a * b * c, 2*3":                "paragraph:(a * b * c, 2*3)",
		`<img src=x> &amp; [a](b)`:      "paragraph:(<img src=x> &amp; [a](b))",
		"$a*b*c$ and `$*`":              "paragraph:math(a*b*c)( and )code($*)",
		`so $$x$$ then`:                 "paragraph:(so ) equation:math(x) paragraph:( then)",
		"Two:\n- one\n  more\n  - two":  "paragraph:(Two:) item:(one more) item:(two)",
		"$$a\n- b$$":                    "equation:math(a - b)",
		`\$5, \*star\*, $\$ \left\{ x$`: `paragraph:($)(5, )(*)(star)(*)(, )math(\$ \left\{ x)`,
	} {
		if text, err := parseText(source); err != nil || outline(text) != want {
			t.Errorf("%q gives %s, %v; want %s", source, outline(text), err, want)
		}
	}
}

const sound = `version: 1
title: Sound
experiment: {preset: lorenz63-classic, duration: 2, burn_in: 0, filters: [{method: enkf, label: A}, {method: etkf, label: B}]}
steps:
  - title: First
    text: It is small.
    show: {view: attractor}
    buttons: [{label: More, set: {seed: 2}}]
    claims: [{says: is small, measure: rmse, filter: A, below: 5}]
`

func TestMistakesAreNamed(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"version: 1", "", `version: a lesson needs the line "version: 1"`},
		{"version: 1", "version: 2\nnovelty: 1", "needs a newer Filterscope"},
		{"title: Sound", "titel: Sound", `unknown key "titel" (nearest: "title")`},
		{"title: Sound", "title: Caf\xe9", "line 2 is not in UTF-8"},
		{"title: First", "title: ' '", "steps.0.title: is missing or empty"},
		{"It is small.", "[It is small]", "steps.0.text: is a list, but must be text"},
		{"It is small.", "Note: it is small.", "not valid YAML or JSON: line 6"},
		{"It is small.", "It is small, at $5.", `steps.0.text: the equation at "$5." is never closed`},
		{"It is small.", "It is small, $5 or $10.", `write \$ for a dollar sign`},
		{"It is small.", `It is small, $\frac{1}{2$.`, "braces of the equation"},
		{"It is small.", `"It is small, $\beta$."`, `double quotes swallow the backslash of "\beta"`},
		{"It is small.", `"It is small, $\theta$."`, `double quotes swallow the backslash of "\theta"`},
		{"It is small.", "It is tiny.", `steps.0.claims.0.says: "is small" is not in this step's text`},
		{"experiment: {", "summary: x\n#", "steps.0.experiment: there is none"},
		{"method: enkf", "method: enfk", `steps.0.experiment.filters.0.method: unknown filter "enfk"`},
		{"seed: 2", "filters.0.members: 0", "steps.0.buttons.0.experiment.filters.0.members"},
		{"seed: 2", "observations.file: ../marks.csv", "is outside the lesson's folder"},
		{"buttons: [", "buttons: [{label: More, set: {seed: 3}}, ", `two buttons are called "More"`},
		{"{view: attractor}", "attractor", "steps.0.show: is \"attractor\", but must be a group"},
		{"view: attractor", "view: maps", "the model lorenz63 has no maps view"},
		{"view: attractor", "view: lowrank", "steps.0.show.view: lowrank needs a low-rank filter"},
		{"view: attractor", "plot: cov_error", "steps.0.show.plot: cov_error needs a reference filter"},
		{"view: attractor", "view: attractor, options: [flat]", `steps.0.show.options.0: unknown value "flat"`},
		{"view: attractor", "speed: 0", "steps.0.show.speed"},
		{"filter: A, ", "", "say which filter to measure: A, B"},
		{"measure: rmse", "measure: rms", `(nearest: "rmse")`},
		{"measure: rmse", "measure: leading", "claims.0.count: is missing"},
		{"below: 5", "above: 6, below: 5", "give a range"},
		{"below: 5", "below: 5, at: 3", "claims.0.at"},
		{"below: 5", "below: 5, during: [1]", "give two times"},
		{"below: 5", "below: 5, variables: [w]", `there is no variable "w"`},
		{"below: 5", "below: 5, per: {button: Less}", `claims.0.per.button: unknown value "Less"`},
	} {
		_, err := Parse("x", []byte(strings.Replace(sound, c.old, c.new, 1)), experiment.Options{})
		if _, refusal := errors.AsType[*param.Error](err); !refusal || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s\n got %v\nwant %s", c.new, err, c.want)
		}
	}
}

func TestAFolderKeepsItsOrderAndItsSoundLessons(t *testing.T) {
	windows := []byte{0xFF, 0xFE}
	for _, unit := range utf16.Encode([]rune(strings.NewReplacer("Sound", "Größe ρ", "\n", "\r\n").Replace(sound))) {
		windows = append(windows, byte(unit), byte(unit>>8))
	}
	dir := t.TempDir()
	if _, err := Read(dir, experiment.Limits{}); err == nil || !strings.Contains(err.Error(), "holds no lessons") {
		t.Errorf("an empty folder gives %v", err)
	}
	for name, content := range map[string]string{
		"10-ten.yaml": sound, "2-two.YML": string(windows), "appendix.yaml": sound, "3-bad.yaml": "version: 1", "4-two.yaml": sound,
		"5-big.yaml": sound + strings.Repeat("\n", 1<<20), "._2-two.yaml": "\x00", "notes.txt": "",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	folder, err := Read(dir, experiment.Limits{})
	var found []string
	for _, l := range folder.Lessons {
		found = append(found, l.Name+" "+l.Title)
	}
	if got := strings.Join(found, ", "); err != nil || got != "two Größe ρ, ten Sound, appendix Sound" {
		t.Errorf("found %s, %v", got, err)
	}
	want := `3-bad.yaml: title: is missing or empty
4-two.yaml: another file gives a lesson called "two"; rename one
5-big.yaml: a lesson must be an ordinary file of at most 1 MB`
	if got := fmt.Sprint(folder.Err()); got != want {
		t.Errorf("the faults are\n%s", got)
	}
}

func FuzzParse(f *testing.F) {
	frozen, _ := os.ReadFile(frozenFolder + "/1-every-key.yaml")
	withoutTable, _, _ := strings.Cut(string(frozen), "  - title: Data")
	f.Add(withoutTable)
	f.Add(sound)
	f.Fuzz(func(t *testing.T, source string) {
		l, err := Parse("x", []byte(source), experiment.Options{Limits: experiment.Limits{Bytes: 1 << 24}})
		if _, refusal := errors.AsType[*param.Error](err); refusal == (l != nil) {
			t.Errorf("got %v and %v", l, err)
		}
	})
}

func TestALessonsTableTravelsInline(t *testing.T) {
	sent, err := json.Marshal(frozenLesson(t).Steps[1].Experiment)
	if err != nil {
		t.Fatal(err)
	}
	document, err := experiment.Parse(sent)
	if err == nil {
		_, err = experiment.Resolve(document, experiment.Options{})
	}
	if err != nil {
		t.Errorf("a server refuses the step that it sent: %v", err)
	}
}

func TestALinkToATableOutsideTheFolderIsRefused(t *testing.T) {
	dir := t.TempDir()
	outside, _ := filepath.Abs(filepath.Join(frozenFolder, "levels.csv"))
	text, _ := os.ReadFile(filepath.Join(frozenFolder, "1-every-key.yaml"))
	if err := errors.Join(os.WriteFile(filepath.Join(dir, "a.yaml"), text, 0o666), os.Symlink(outside, filepath.Join(dir, "levels.csv"))); err != nil {
		t.Skip(err)
	}
	if folder, _ := Read(dir, experiment.Limits{}); !strings.Contains(fmt.Sprint(folder.Err()), "outside the lesson's folder") {
		t.Errorf("got %v", folder.Err())
	}
}
