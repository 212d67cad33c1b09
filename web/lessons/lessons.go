// Package lessons holds the built-in lessons. docs/lessons.md gives their format.
package lessons

import "embed"

// Files are ordered by the number that starts each name.
//
//go:embed *.yaml
var Files embed.FS
