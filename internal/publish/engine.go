package publish

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"

	"github.com/filterscope/filterscope/internal/gotool"
)

// Engine is the server compiled for browsers: these files, by name.
type Engine map[string][]byte

const (
	programFile  = "engine.wasm.gz" // compressed here, since many hosts would send it as it is
	runtimeFile  = "wasm_exec.js"   // Go's own, which must be that of the compiler
	licencesFile = "LICENSES.txt"
)

// PrebuiltDir is where the source in a release's binary has the engine. No clone has it.
const PrebuiltDir = "internal/publish/prebuilt"

const enginePackage = "./internal/publish/engine"

// sourceRoots hold all that the engine is compiled from. main.go embeds the same.
var sourceRoots = []string{"go.mod", "go.sum", "internal", "web/lessons"}

// PrebuiltEngine gives the engine that a release carries.
func PrebuiltEngine(source fs.FS) (Engine, bool) {
	engine := Engine{}
	for _, name := range []string{programFile, runtimeFile, licencesFile} {
		content, err := fs.ReadFile(source, path.Join(PrebuiltDir, name))
		if err != nil {
			return nil, false
		}
		engine[name] = content
	}
	return engine, true
}

// BuildEngine compiles the engine with Go, from the root of the module's source.
func BuildEngine(ctx context.Context, source fs.FS) (Engine, error) {
	if _, err := exec.LookPath("go"); err != nil {
		return nil, errors.New("this copy of Filterscope compiles the site's engine with Go, and there is no go command on the PATH; " +
			"install Go, or use a release archive, which carries the engine")
	}
	dir, err := os.MkdirTemp("", "filterscope-engine-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	if err := copySource(dir, source); err != nil {
		return nil, err
	}
	module := gotool.Target{Dir: dir, System: "js", Processor: "wasm"}
	program, err := module.Build(ctx, enginePackage, append(sizeFlags(), "-buildvcs=false")...)
	if err != nil {
		return nil, err
	}
	goRoot, err := module.Run(ctx, "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	runtime, err := os.ReadFile(filepath.Join(goRoot, "lib", "wasm", runtimeFile))
	if err != nil {
		return nil, err
	}
	licences, err := module.Licences(ctx, enginePackage)
	if err != nil {
		return nil, err
	}
	return Engine{programFile: compress(joinData(program)), runtimeFile: runtime, licencesFile: licences}, nil
}

func copySource(dir string, source fs.FS) error {
	for _, root := range sourceRoots {
		err := fs.WalkDir(source, root, func(name string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil:
				return err
			case entry.Name() == "testdata":
				return fs.SkipDir
			case entry.IsDir() || strings.HasSuffix(name, "_test.go"):
				return nil
			}
			content, err := fs.ReadFile(source, name)
			if err != nil {
				return err
			}
			return writeFile(dir, name, content)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func compress(content []byte) []byte {
	var zipped bytes.Buffer
	w, _ := gzip.NewWriterLevel(&zipped, 8) // 9 takes twice as long for no gain
	w.Write(content)                        // a Buffer takes every write
	w.Close()
	return zipped.Bytes()
}
