package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents|third_party_licenses)`)

// thirdPartyLicences gathers the licences of all that is linked into or embedded in the binary.
func thirdPartyLicences(env []string) ([]byte, error) {
	goRoot, err := output(env, "go", "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	modules, err := output(env, "go", "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}", ".")
	if err != nil {
		return nil, err
	}
	lines := strings.Split(modules, "\n")
	slices.Sort(lines)
	var out bytes.Buffer
	for _, line := range append([]string{"Go\t" + goRoot}, append(slices.Compact(lines), "Browser libraries and fonts\tstatic/vendor")...) {
		owner, dir, _ := strings.Cut(line, "\t")
		if owner == "" {
			continue
		}
		if err := appendLicences(&out, owner, dir); err != nil {
			return nil, err
		}
	}
	return out.Bytes(), nil
}

// appendLicences copies the licence files and folders at the top of dir. Finding none is an error.
func appendLicences(out *bytes.Buffer, owner, dir string) error {
	before := out.Len()
	err := fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		wanted := licenceName.MatchString(path) && filepath.Ext(path) != ".go"
		switch {
		case err != nil || path == ".":
			return err
		case entry.IsDir() && !wanted:
			return fs.SkipDir
		case entry.IsDir() || !wanted:
			return nil
		}
		text, err := os.ReadFile(filepath.Join(dir, path))
		fmt.Fprintf(out, "======== %s: %s ========\n\n%s\n\n", owner, path, bytes.TrimSpace(text))
		return err
	})
	if err == nil && out.Len() == before {
		return fmt.Errorf("%s has no licence file", owner)
	}
	return err
}
