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
