// Package examples embeds the files that the commands hand out.
package examples

import _ "embed"

// PythonHelper speaks the protocol of docs/programs.md for a model in NumPy.
//
//go:embed program/filterscope.py
var PythonHelper string
