// Filterscope shows data assimilation filters at work, live in a browser, and
// compares them from the command line.
package main

import (
	"embed"
	"os"

	"github.com/filterscope/filterscope/internal/cli"
)

// source is what publish.BuildEngine compiles. Carried along, it is always this program's own.
//
//go:embed go.mod go.sum internal web/lessons
var source embed.FS

func main() {
	cli.Source = source
	os.Exit(cli.Main(os.Args[1:], os.Stdout, os.Stderr))
}
