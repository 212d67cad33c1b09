package main

import (
	"fmt"
	"strings"

	"github.com/filterscope/filterscope/internal/linalg/simd/emit"
)

// vectorKernel is an operation that every path has under one signature.
type vectorKernel struct{ name, parameters, result string }

var vectorKernels []vectorKernel

// vectorFunction starts a kernel, and notes it for writeDispatch.
func vectorFunction(s emit.Set, name, parameters, result string) {
	s.Function(name, parameters, result)
	if s == emit.AVX2 {
		vectorKernels = append(vectorKernels, vectorKernel{name, parameters, result})
	}
}

// call is the statement that hands the operation to one path.
func (k vectorKernel) call(path string) string {
	var arguments []string
	for parameter := range strings.SplitSeq(k.parameters, ",") {
		arguments = append(arguments, strings.Fields(parameter)[0])
	}
	call := k.name + path + "(" + strings.Join(arguments, ", ") + ")"
	if k.result != "" {
		return "return " + call
	}
	return call
}

// writeDispatch writes the functions that choose a path. They switch, because a
// call through a table would move the callers' slices to the heap.
func writeDispatch() {
	source := "package linalg\n\nimport \"github.com/filterscope/filterscope/internal/linalg/simd\"\n"
	for _, k := range vectorKernels {
		source += fmt.Sprintf("\nfunc %s(%s) %s {\nswitch simd.Active {\ncase simd.AVX512:\n%s\ncase simd.Portable:\n%s\ndefault:\n%s\n}\n}\n",
			k.name, k.parameters, k.result, k.call("X8"), k.call("Portable"), k.call("X4"))
	}
	emit.WriteGo("dispatch.go", source)
}
