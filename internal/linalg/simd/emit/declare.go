package emit

import (
	"fmt"
	"go/format"
	"slices"
)

type declaration struct {
	name, parameters, result string
	set                      Set
}

var declarations []declaration

// writeDeclarations gives every processor every kernel's name, so that the Go code
// around the kernels needs no build constraints.
func writeDeclarations(pkg string) {
	for _, file := range []struct {
		name, constraint string
		sets             []Set
	}{
		{"kernels_amd64.go", "amd64", []Set{AVX2, AVX512}},
		{"kernels_arm64.go", "arm64", []Set{NEON}},
		{"kernels_other.go", "!amd64 && !arm64", nil},
	} {
		source := fmt.Sprintf("//go:build %s\n\npackage %s\n", file.constraint, pkg)
		for _, d := range declarations {
			if d.set == NEON { // AVX2 has the same names
				continue
			}
			head := fmt.Sprintf("func %s(%s) %s", d.name, d.parameters, d.result)
			if slices.ContainsFunc(declarations, func(e declaration) bool { return e.name == d.name && slices.Contains(file.sets, e.set) }) {
				source += "\n//go:noescape\n" + head + "\n"
			} else {
				source += "\n" + head + " { panic(\"not for this processor\") }\n"
			}
		}
		WriteGo(file.name, source)
	}
}

// WriteGo formats source, and writes it as a generated file.
func WriteGo(name, source string) { write(name, must(format.Source([]byte(Header+source)))) }
