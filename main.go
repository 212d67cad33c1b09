// Filterscope shows data assimilation filters at work, live in a browser, and
// compares them from the command line.
package main

import (
	"os"

	"github.com/filterscope/filterscope/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:], os.Stdout, os.Stderr)) }
