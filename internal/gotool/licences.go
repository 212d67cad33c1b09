package gotool

import (
	"bytes"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents|third_party_licenses)`)

// Licences gathers the licences of Go and of every other module that a main package links.
func (t Target) Licences(ctx context.Context, pkg string) ([]byte, error) {
	goRoot, err := t.Run(ctx, "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	modules, err := t.Run(ctx, "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}", pkg)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(modules, "\n")
	slices.Sort(lines)
	var out bytes.Buffer
	for _, line := range append([]string{"Go\t" + goRoot}, slices.Compact(lines)...) {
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
