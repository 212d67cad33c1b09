// Command gen writes the AVX2 and AVX-512 kernels of package linalg.
package main

import "github.com/filterscope/filterscope/internal/linalg/simd/emit"

func main() {
	for _, set := range emit.Sets {
		mulPanel(set)
		packPanel(set)
		dotStrip(set)
		reductions(set)
		arithmetic(set)
		transcendentals(set)
	}
	transposeStrip()
	writeDispatch()
	emit.Generate()
}
