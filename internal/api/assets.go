package api

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"sync"
	"time"

	"github.com/go-chi/chi/v5"

	"github.com/filterscope/filterscope/static"
	"github.com/filterscope/filterscope/web"
)

// mediaTypes is spelled out because the system's table, on Windows above all,
// may call a script plain text, which browsers then refuse to run.
var mediaTypes = map[string]string{
	".css":   "text/css; charset=utf-8",
	".html":  "text/html; charset=utf-8",
	".js":    "text/javascript; charset=utf-8",
	".json":  "application/json",
	".svg":   "image/svg+xml",
	".txt":   "text/plain; charset=utf-8",
	".woff2": "font/woff2",
}

// asset is a response that never changes while the program runs.
type asset struct {
	mediaType, digest string
	plain, zipped     []byte
}

func newAsset(extension string, content []byte) *asset {
	digest := sha256.Sum256(content)
	a := &asset{mediaType: mediaTypes[extension], digest: fmt.Sprintf("%x", digest[:12]), plain: content}
	if extension != ".woff2" { // compressed already
		var zipped bytes.Buffer
		w := gzip.NewWriter(&zipped)
		w.Write(content) // a Buffer takes every write
		w.Close()
		a.zipped = zipped.Bytes()
	}
	return a
}

func (a *asset) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header, content, tag := w.Header(), a.plain, a.digest
	if a.zipped != nil && strings.Contains(r.Header.Get("Accept-Encoding"), "gzip") {
		content, tag = a.zipped, tag+"-gzip"
		header.Set("Content-Encoding", "gzip")
	}
	if a.mediaType != "" {
		header.Set("Content-Type", a.mediaType)
	}
	header.Set("Cache-Control", "no-cache") // ask each time, so that an upgrade never mixes versions
	header.Set("ETag", `"`+tag+`"`)
	header.Set("Vary", "Accept-Encoding")
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(content))
}

// staticAssets maps paths to assets, each compressed when it is first asked for.
var staticAssets = sync.OnceValue(func() map[string]func() *asset {
	assets := map[string]func() *asset{}
	// Embedded files cannot fail to be listed or read.
	fs.WalkDir(static.Files, ".", func(name string, entry fs.DirEntry, _ error) error {
		if !entry.IsDir() {
			assets[name] = sync.OnceValue(func() *asset {
				content, _ := static.Files.ReadFile(name)
				return newAsset(path.Ext(name), content)
			})
		}
		return nil
	})
	return assets
})

var pageAsset = sync.OnceValue(func() *asset {
	var page bytes.Buffer
	if err := web.Page().Render(context.Background(), &page); err != nil {
		panic(err) // the page takes no input
	}
	return newAsset(".html", page.Bytes())
})

func (s *Server) pageRoutes(r chi.Router) {
	r.Get("/", func(w http.ResponseWriter, r *http.Request) { pageAsset().ServeHTTP(w, r) })
	r.Get("/healthz", func(w http.ResponseWriter, _ *http.Request) { io.WriteString(w, "ok\n") })
	r.Get("/static/*", func(w http.ResponseWriter, r *http.Request) {
		if load, ok := staticAssets()[chi.URLParam(r, "*")]; ok {
			load().ServeHTTP(w, r)
		} else {
			refuseWith(w, http.StatusNotFound, "there is no such file")
		}
	})
}
