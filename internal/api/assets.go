package api

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"net/http"
	"strings"
	"time"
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
	// permanent says that its address changes with its content.
	permanent bool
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
	if a.permanent {
		header.Set("Cache-Control", "public, max-age=31536000, immutable")
	}
	header.Set("ETag", `"`+tag+`"`)
	header.Set("Vary", "Accept-Encoding")
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(content))
}
