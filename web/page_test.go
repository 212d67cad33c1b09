package web

import (
	"io/fs"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/filterscope/filterscope/static"
)

// smallPage has what a bundle needs, with these files added or replaced.
func smallPage(changed map[string]string) fs.FS {
	texts := map[string]string{
		mainScript:     "import { a } from './deep/a.js'; await import('./lazy.js'); alert(a);",
		"js/deep/a.js": "export const a = 'first';",
		"js/lazy.js":   "alert('later');",
		bootScript:     "",
		textFont:       "glyphs",
	}
	for _, sheet := range firstSheets {
		texts[sheet] = ""
	}
	texts["css/base.css"] = "@font-face { src: url(../" + textFont + ") }"
	maps.Copy(texts, changed)
	files := fstest.MapFS{}
	for name, text := range texts {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return files
}

func mustBundle(t *testing.T, changed map[string]string) *Bundle {
	t.Helper()
	b, err := bundle(smallPage(changed))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestAddressesChangeWithContentAlone(t *testing.T) {
	first, again := mustBundle(t, nil), mustBundle(t, nil)
	if !maps.EqualFunc(first.Files, again.Files, slices.Equal) {
		t.Error("the same files gave two bundles")
	}
	if script := string(first.Files[first.script]); !strings.Contains(script, "first") || strings.Contains(script, "later") {
		t.Errorf("the first script should hold its imports, and not what it loads later: %s", script)
	}
	for name, text := range map[string]string{"js/deep/a.js": "export const a = 2;", "js/lazy.js": "alert(2);"} {
		if b := mustBundle(t, map[string]string{name: text}); b.script == first.script || b.style != first.style {
			t.Errorf("after a change to %s the page loads %s and %s", name, b.script, b.style)
		}
	}
	if b := mustBundle(t, map[string]string{"css/new.css": "p { color: red }"}); b.style == first.style {
		t.Error("a new style sheet was left out")
	}
}

func TestAFaultyScriptIsNamed(t *testing.T) {
	if _, err := bundle(smallPage(map[string]string{"js/lazy.js": "\nlet let;"})); err == nil || !strings.Contains(err.Error(), "js/lazy.js:2") {
		t.Errorf("got %v", err)
	}
}

func TestPageNamesOnlyItsBundle(t *testing.T) {
	b, err := Bundled()
	if err != nil {
		t.Fatal(err)
	}
	var page strings.Builder
	if err := Page(b, nil).Render(t.Context(), &page); err != nil {
		t.Fatal(err)
	}
	addresses := regexp.MustCompile(`(?:src|href)="([^"#:]*)"`).FindAllStringSubmatch(page.String(), -1)
	if len(addresses) < 3 || len(addresses) > 6 {
		t.Errorf("the page names %d files", len(addresses))
	}
	for _, match := range addresses {
		if b.Files[match[1]] == nil {
			t.Errorf("%q is not in the bundle", match[1])
		}
	}
}

func BenchmarkBundle(b *testing.B) {
	for b.Loop() {
		if _, err := bundle(static.Files); err != nil {
			b.Fatal(err)
		}
	}
}
