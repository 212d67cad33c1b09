package web

import (
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/filterscope/filterscope/static"
)

func TestImportedModules(t *testing.T) {
	files := fstest.MapFS{
		"js/main.js":   {Data: []byte("import { a } from './a.js';\nimport {\n  b,\n} from './deep/b.js';\n/** @import {T} from './types.js' */\nawait import('./lazy.js');")},
		"js/a.js":      {Data: []byte("import * as main from './main.js';")},
		"js/deep/b.js": {Data: []byte("export { c } from '../../vendor/c.js';\nimport { a } from '../a.js';")},
		"vendor/c.js":  {},
	}
	if got, want := importedModules(files), []string{"js/a.js", "js/deep/b.js", "vendor/c.js"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPageNamesOnlyEmbeddedFiles(t *testing.T) {
	var page strings.Builder
	if err := Page().Render(t.Context(), &page); err != nil {
		t.Fatal(err)
	}
	addresses := regexp.MustCompile(`(?:src|href)="([^"#]+)"`).FindAllStringSubmatch(page.String(), -1)
	if len(addresses) < len(stylesheets) {
		t.Fatalf("the page names only %d files", len(addresses))
	}
	for _, match := range addresses {
		name, relative := strings.CutPrefix(match[1], "static/")
		if _, err := fs.Stat(static.Files, name); !relative || err != nil {
			t.Errorf("%s is not among the embedded files", match[1])
		}
	}
}
