//go:build !amd64

package fft

// Other processors take the portable path, and never reach these stand-ins.

func kernelsFor(int) kernels                                { return kernels{} }
func loadVector(_, _, _ *float64, _, _ int)                 {}
func storeVector(_, _, _ *float64, _ *complex128, _, _ int) {}
func filterVector(_, _, _ *float64, _ *complex128, _ int)   {}
