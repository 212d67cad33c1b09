// Command gen writes the vector kernels of package linalg.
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
	for _, set := range emit.FourLanes {
		mulRow(set)
		transposeStrip(set)
		matrixArithmetic(set)
		rowMeans(set)
		substitute(set, "substituteDown", 1)
		substitute(set, "substituteUp", -1)
	}
	writeDispatch()
	emit.Generate("linalg")
}
