package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	esbuild "github.com/evanw/esbuild/pkg/api"

	"github.com/filterscope/filterscope/static"
)

// BundleDir holds the files that are named after their content, and so may be cached for ever.
const BundleDir = "static/bundle/"

const (
	mainScript = "js/main.js"
	bootScript = "js/boot.js"
	allStyles  = "page.css" // made up of the sheets in css/
	textFont   = "vendor/inter-latin-wght-normal.woff2"
)

// firstSheets come in this order, and the other sheets in css/ after them, by name.
var firstSheets = []string{
	"vendor/vendor.css", "css/base.css", "css/layout.css", "css/panel.css", "css/plots.css", "css/overlays.css",
	"css/own.css", "css/views.css", "css/lessons.css", "css/studies.css",
}

// oldestBrowsers are also named in static/js/boot.js and docs/teaching.md.
var oldestBrowsers = []esbuild.Engine{
	{Name: esbuild.EngineChrome, Version: "114"},
	{Name: esbuild.EngineFirefox, Version: "125"},
	{Name: esbuild.EngineSafari, Version: "17"},
}

// Bundle is the page's many scripts and styles, joined into a few files.
type Bundle struct {
	Files map[string][]byte // by address
	// Boot is the text of the script that stands in the page itself.
	Boot string

	script, style, font string
	imported            []string // what script needs before it runs
}

// Bundled joins the embedded files when it is first called, so it cannot be out of date.
var Bundled = sync.OnceValues(func() (*Bundle, error) { return bundle(static.Files) })

func bundle(files fs.FS) (*Bundle, error) {
	root, err := filepath.Abs("/") // esbuild wants a folder, though nothing is read from it or written to it
	if err != nil {
		return nil, err
	}
	result := esbuild.Build(esbuild.BuildOptions{
		EntryPointsAdvanced: []esbuild.EntryPoint{{InputPath: mainScript, OutputPath: "main"}, {InputPath: allStyles, OutputPath: "page"}},
		Plugins:             []esbuild.Plugin{readFrom(files)},
		AbsWorkingDir:       root,
		Outdir:              BundleDir,
		EntryNames:          "[name]-[hash]",
		Bundle:              true,
		Splitting:           true, // what lies behind import() is fetched when it is needed
		Format:              esbuild.FormatESModule,
		Engines:             oldestBrowsers,
		// Names stay, so that an error's message means something.
		MinifyWhitespace: true,
		MinifySyntax:     true,
		Metafile:         true,
	})
	if err := buildFault(result.Errors); err != nil {
		return nil, err
	}
	b := &Bundle{Files: map[string][]byte{}}
	for _, file := range result.OutputFiles {
		b.Files[BundleDir+filepath.Base(file.Path)] = file.Contents
	}
	source, err := fs.ReadFile(files, bootScript)
	if err != nil {
		return nil, err
	}
	boot := esbuild.Transform(string(source), esbuild.TransformOptions{Sourcefile: bootScript, MinifyWhitespace: true})
	b.Boot = string(boot.Code)
	return b, errors.Join(buildFault(boot.Errors), b.findEntries(result.Metafile))
}

// findEntries learns from esbuild's account of a build which files the page must name.
func (b *Bundle) findEntries(metafile string) error {
	var account struct {
		Outputs map[string]struct {
			EntryPoint string
			Inputs     map[string]struct{}
			Imports    []struct{ Path, Kind string }
		}
	}
	if err := json.Unmarshal([]byte(metafile), &account); err != nil {
		return err
	}
	for address, output := range account.Outputs {
		_, holdsFont := output.Inputs[namespace+":"+textFont]
		switch {
		case output.EntryPoint == namespace+":"+allStyles:
			b.style = address
		case output.EntryPoint == namespace+":"+mainScript:
			b.script = address
			for _, other := range output.Imports {
				if other.Kind == "import-statement" {
					b.imported = append(b.imported, other.Path)
				}
			}
		case holdsFont:
			b.font = address
		}
	}
	return nil
}

const namespace = "static"

// readFrom has esbuild read these files in place of the disk.
func readFrom(files fs.FS) esbuild.Plugin {
	loaders := map[string]esbuild.Loader{".js": esbuild.LoaderJS, ".css": esbuild.LoaderCSS}
	return esbuild.Plugin{Name: namespace, Setup: func(build esbuild.PluginBuild) {
		build.OnResolve(esbuild.OnResolveOptions{Filter: "."}, func(args esbuild.OnResolveArgs) (esbuild.OnResolveResult, error) {
			if strings.HasPrefix(args.Path, "data:") || strings.HasPrefix(args.Path, "#") {
				return esbuild.OnResolveResult{Path: args.Path, External: true}, nil
			}
			return esbuild.OnResolveResult{Path: path.Join(path.Dir(args.Importer), args.Path), Namespace: namespace}, nil
		})
		build.OnLoad(esbuild.OnLoadOptions{Filter: "."}, func(args esbuild.OnLoadArgs) (esbuild.OnLoadResult, error) {
			text, err := source(files, args.Path)
			loader, ok := loaders[path.Ext(args.Path)]
			if !ok {
				loader = esbuild.LoaderFile
			}
			return esbuild.OnLoadResult{Contents: &text, Loader: loader}, err
		})
	}}
}

func source(files fs.FS, name string) (string, error) {
	if name != allStyles {
		content, err := fs.ReadFile(files, name)
		return string(content), err
	}
	others, err := fs.Glob(files, "css/*.css")
	others = slices.DeleteFunc(others, func(sheet string) bool { return slices.Contains(firstSheets, sheet) })
	var imports strings.Builder
	for _, sheet := range slices.Concat(firstSheets, others) {
		fmt.Fprintf(&imports, "@import %q;\n", sheet)
	}
	return imports.String(), err
}

func buildFault(messages []esbuild.Message) error {
	if len(messages) == 0 {
		return nil
	}
	return errors.New(strings.Join(esbuild.FormatMessages(messages, esbuild.FormatMessagesOptions{Kind: esbuild.ErrorMessage}), ""))
}
