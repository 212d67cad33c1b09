// Package static holds the page's scripts, styles and third-party libraries.
package static

import "embed"

// Files is served under /static/.
//
//go:embed css js icon.svg vendor/*.js vendor/*.css vendor/*.woff2 vendor/LICENSES.txt
var Files embed.FS

// Licences are those of the third-party libraries and fonts.
func Licences() []byte {
	text, _ := Files.ReadFile("vendor/LICENSES.txt") // it is embedded
	return text
}
