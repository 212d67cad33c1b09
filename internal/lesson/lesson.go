// Package lesson reads guided lessons and checks what they claim.
//
// A lesson is a list of steps. Each has text, sets up an experiment and a view,
// and may carry claims: phrases of its text, tied to numbers that a run must give.
package lesson

import (
	"bytes"
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
)

// FormatVersion is the newest version of the lesson file that this release reads.
const FormatVersion = 1

// Lesson is a checked lesson, in the form that the page takes.
type Lesson struct {
	Name    string `json:"name"`
	Title   string `json:"title"`
	Summary string `json:"summary"`
	Steps   []Step `json:"steps"`
}

// Step is one page of a lesson. It is complete in itself, so steps can be visited in any order.
type Step struct {
	Title      string                 `json:"title"`
	Text       Text                   `json:"text"`
	Try        Text                   `json:"try,omitempty"`
	Experiment *experiment.Experiment `json:"experiment"`
	Buttons    []Button               `json:"buttons,omitempty"`
	Show       Show                   `json:"show"`
	Claims     []Claim                `json:"-"`
}

// Button offers a variation of its step's experiment.
type Button struct {
	Label      string                 `json:"label"`
	Experiment *experiment.Experiment `json:"experiment"`
}

// Parse reads one lesson. Its errors are *param.Error.
func Parse(name string, data []byte, options experiment.Options) (*Lesson, error) {
	if err := checkUnicode(data); err != nil {
		return nil, err
	}
	document, err := experiment.Parse(data)
	if err != nil {
		return nil, err
	}
	top := newGroup(document)
	if version := top.number("version", 0); version > FormatVersion {
		return nil, param.Errorf("version", "this lesson has format %g, which needs a newer Filterscope; this one reads format %d", version, FormatVersion)
	} else if version != FormatVersion {
		return nil, param.Errorf("version", "a lesson needs the line \"version: %d\"", FormatVersion)
	}
	top.allow("version", "title", "summary", "experiment", "steps")
	top.require("title", "steps")
	lesson := &Lesson{Name: name, Title: top.line("title"), Summary: top.text("summary")}
	shared := top.group("experiment").values
	for _, step := range top.groups("steps") {
		lesson.Steps = append(lesson.Steps, readStep(step, shared, options))
	}
	if err := top.err(); err != nil {
		return nil, err
	}
	return lesson, nil
}

// checkUnicode refuses an old code page. A wrong guess at which one would put garbled prose before a class.
func checkUnicode(data []byte) error {
	if bytes.IndexByte(data, 0) >= 0 {
		return nil // UTF-16, or not text at all; experiment.Parse tells which
	}
	for i, line := range bytes.Split(data, []byte("\n")) {
		if !utf8.Valid(line) {
			return param.Errorf("", "line %d is not in UTF-8; save the file again in that encoding", i+1)
		}
	}
	return nil
}

func readStep(g group, shared experiment.Document, options experiment.Options) Step {
	g.allow("title", "text", "experiment", "set", "show", "try", "buttons", "claims")
	g.require("title", "text")
	step := Step{Title: g.text("title"), Text: g.markup("text"), Try: g.markup("try")}
	document := shared
	if g.has("experiment") {
		document = g.group("experiment").values
	} else if len(shared) == 0 {
		g.fail("experiment", param.Errorf("", "there is none; give this step one, or the lesson one for all its steps"))
	}
	document, step.Experiment = vary(g, document, options)
	for _, b := range g.groups("buttons") {
		b.allow("label", "set")
		b.require("label", "set")
		button := Button{Label: b.text("label")}
		if slices.Contains(step.buttonLabels(), button.Label) {
			b.fail("label", param.Errorf("", "two buttons are called %s", param.Describe(button.Label)))
		}
		_, button.Experiment = vary(b, document, options)
		step.Buttons = append(step.Buttons, button)
	}
	if g.err() != nil {
		return step // what follows is checked against the experiments
	}
	step.Show = readShow(g.group("show"), step.Experiment)
	for _, claim := range g.groups("claims") {
		step.Claims = append(step.Claims, readClaim(claim, &step))
	}
	return step
}

// vary applies g's "set" to a copy of an experiment, and resolves it.
func vary(g group, document experiment.Document, options experiment.Options) (experiment.Document, *experiment.Experiment) {
	changes := experiment.Document(g.group("set").values).Clone()
	if g.err() != nil {
		return nil, nil
	}
	document = document.Clone()
	// Wholes before their parts, so that "filters" does not undo "filters.0.rank".
	for _, path := range slices.SortedFunc(maps.Keys(changes), func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) }) {
		g.fail("set", document.Set(path, changes[path]))
	}
	// Lessons get passed around, and a table is sent to every visitor.
	observations, _ := document["observations"].(map[string]any)
	if file, _ := observations["file"].(string); file != "" && leadsOutside(options.Dir, file) {
		g.fail("experiment", param.Errorf("observations.file", "%s is outside the lesson's folder; copy the table there", param.Describe(file)))
	}
	if g.err() != nil {
		return nil, nil
	}
	e, err := experiment.Resolve(document, options)
	if err == nil && e.Observations.File != "" {
		// The page sends the experiment back to a server that reads no files.
		e, err = experiment.Resolve(e.Document(), options)
	}
	g.fail("experiment", err)
	return document, e
}

// leadsOutside follows links. A file that cannot be found is left for Resolve to report.
func leadsOutside(dir, file string) bool {
	if !filepath.IsLocal(file) {
		return true
	}
	target, err := filepath.EvalSymlinks(filepath.Join(dir, file))
	if err != nil {
		return false
	}
	dir, _ = filepath.EvalSymlinks(dir) // it is on the way to target
	within, err := filepath.Rel(dir, target)
	return err != nil || !filepath.IsLocal(within)
}

func (s *Step) buttonLabels() []string {
	labels := make([]string, len(s.Buttons))
	for i, button := range s.Buttons {
		labels[i] = button.Label
	}
	return labels
}
