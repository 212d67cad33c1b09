package web

import (
	"io/fs"
	"path"
	"regexp"
	"slices"
)

const entryModule = "js/main.js"

var staticImport = regexp.MustCompile(`(?m)^(?:import|export|\}) [^'\n]*?from '(\.[^']+)';`)

// importedModules lists every module that the entry module loads before it runs.
// Naming them in the page lets a browser fetch all at once, and not one level of
// imports after another. Those behind import() are left for when they are needed.
func importedModules(files fs.FS) []string {
	modules := []string{entryModule}
	for i := 0; i < len(modules); i++ {
		source, _ := fs.ReadFile(files, modules[i]) // the browser reports a missing one
		for _, match := range staticImport.FindAllSubmatch(source, -1) {
			if name := path.Join(path.Dir(modules[i]), string(match[1])); !slices.Contains(modules, name) {
				modules = append(modules, name)
			}
		}
	}
	return modules[1:]
}
