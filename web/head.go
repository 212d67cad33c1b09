package web

import (
	"crypto/sha256"
	"encoding/base64"

	"github.com/a-h/templ"

	"github.com/filterscope/filterscope/static"
)

// logo is written into the page, which spares a request.
func logo() templ.SafeURL {
	drawing, _ := static.Files.ReadFile("icon.svg") // it is embedded
	return templ.SafeURL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(drawing))
}

// BootSource is what a content security policy must list under script-src, for Boot to run.
func (b *Bundle) BootSource() string {
	digest := sha256.Sum256([]byte(b.Boot))
	return "'sha256-" + base64.StdEncoding.EncodeToString(digest[:]) + "'"
}

// Site tells a published page where its files are. static/js/published/site.js reads it.
type Site struct {
	Engine      string `json:"engine"`
	EngineBytes int    `json:"engine_bytes"`
	Worker      string `json:"worker"`
	// Answers has the file that holds each of these routes' answer.
	Answers map[string]string `json:"answers"`
}

// sitePolicy stands in the page, since a plain web host sends no such header.
func sitePolicy(bundle *Bundle) string {
	return "default-src 'self'; script-src 'self' 'wasm-unsafe-eval' " + bundle.BootSource() + "; img-src 'self' data: blob:; object-src 'none'; base-uri 'none'"
}
