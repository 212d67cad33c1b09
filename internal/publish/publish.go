// Package publish writes the dashboard as static files, which run the server's own
// code in the visitor's browser as WebAssembly. docs/publishing.md is its manual.
package publish

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/base32"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/api"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/static"
	"github.com/filterscope/filterscope/web"
)

// Options says what to publish, and where.
type Options struct {
	Out       string
	LessonDir string // a teacher's own lessons
	Version   string
	// Engine may take a minute, so it is called once all else has been checked.
	Engine func() (Engine, error)
}

const pageFile = "index.html"

// site is the files to write, by address.
type site map[string][]byte

// Write writes the site, and returns its size in bytes. It replaces a site that was
// published there before, and leaves all other files alone.
func Write(options Options) (size int, err error) {
	if err := checkFolder(options.Out); err != nil {
		return 0, err
	}
	files, err := assemble(options)
	if err != nil {
		return 0, err
	}
	// The page goes last, so that it never names a file that is not there yet.
	for address, content := range files {
		size += len(content)
		if address == pageFile {
			continue
		}
		if err := writeFile(options.Out, address, content); err != nil {
			return 0, err
		}
	}
	if err := writeFile(options.Out, pageFile, files[pageFile]); err != nil {
		return 0, err
	}
	return size, removeStale(options.Out, files)
}

// ownPage tells a published page from someone's own index.html.
var ownPage = regexp.MustCompile(`<html [^>]*data-site="[^"]*` + web.BundleDir + `engine-`)

func checkFolder(out string) error {
	if info, err := os.Stat(out); err == nil && !info.IsDir() {
		return param.Errorf("--out", "%s is a file, not a folder", out)
	}
	page, err := os.ReadFile(filepath.Join(out, pageFile))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return param.Errorf("--out", "%v", err)
	case !ownPage.Match(page):
		return param.Errorf("--out", "%s has an %s that Filterscope did not write; name a folder for the site alone, such as %s",
			out, pageFile, filepath.Join(out, "filterscope"))
	}
	return nil
}

func assemble(options Options) (site, error) {
	bundle, err := web.Bundled()
	if err != nil {
		return nil, err
	}
	files := site(maps.Clone(bundle.Files))
	answers, err := files.addAnswers(api.Options{Version: options.Version, LessonDir: options.LessonDir}, "api/catalog", "api/lessons")
	if err != nil {
		return nil, err
	}
	engine, err := options.Engine()
	if err != nil {
		return nil, err
	}
	worker, err := static.Files.ReadFile("js/published/worker.js")
	if err != nil {
		return nil, err
	}
	files["static/"+licencesFile] = slices.Concat(engine[licencesFile], static.Licences())
	var page bytes.Buffer
	err = web.Page(bundle, &web.Site{
		Engine:      files.add(programFile, engine[programFile]),
		EngineBytes: len(engine[programFile]),
		Worker:      files.add("worker.js", slices.Concat(engine[runtimeFile], worker)),
		Answers:     answers,
	}).Render(context.Background(), &page)
	files[pageFile] = page.Bytes()
	return files, err
}

// addAnswers keeps what a server would answer to these routes, and gives each one's file.
func (s site) addAnswers(options api.Options, routes ...string) (map[string]string, error) {
	server, err := api.New(options)
	if err != nil {
		return nil, err
	}
	defer server.Close()
	addresses := map[string]string{}
	for _, route := range routes {
		answer := httptest.NewRecorder()
		server.ServeHTTP(answer, httptest.NewRequest(http.MethodGet, "http://localhost/"+route, nil))
		if answer.Code != http.StatusOK {
			return nil, fmt.Errorf("%s: %s", route, answer.Body)
		}
		addresses[route] = s.add(path.Base(route)+".json", answer.Body.Bytes())
	}
	return addresses, nil
}

// add names a file after its content, as the bundle's are, so that no cache can mix two versions of a site.
func (s site) add(name string, content []byte) (address string) {
	digest := sha256.Sum256(content)
	stem, ending, _ := strings.Cut(name, ".")
	address = web.BundleDir + stem + "-" + base32.StdEncoding.EncodeToString(digest[:5]) + "." + ending
	s[address] = content
	return address
}

var namedAfterContent = regexp.MustCompile(`-[A-Z2-7]{8}\.(js|css|json|woff2|wasm\.gz)$`)

// removeStale removes what an earlier publication left.
func removeStale(out string, files site) error {
	entries, err := os.ReadDir(filepath.Join(out, web.BundleDir))
	for _, entry := range entries {
		address := web.BundleDir + entry.Name()
		if _, current := files[address]; !current && namedAfterContent.MatchString(address) {
			err = errors.Join(err, os.Remove(filepath.Join(out, address)))
		}
	}
	return err
}

func writeFile(dir, name string, content []byte) error {
	file := filepath.Join(dir, name)
	if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
		return err
	}
	return os.WriteFile(file, content, 0o666)
}
