//go:build !amd64

package stencil

// Other processors take the portable path, and never reach these stand-ins.

func lorenz63(_ int, _, _, _, _, _, _ *float64, _, _, _ float64) {}
func lorenz96(_ int, _, _, _, _, _ *float64, _ float64)          {}
func threePoint(_ int, _, _, _, _ *float64, _, _, _ float64)     {}
func jacobian(_ int, _, _, _, _, _ *float64)                     {}
func stage(_ int, _, _, _, _ *float64, _, _, _ float64)          {}
func damping(_ int, _ *float64, _, _ float64)                    {}
func scaledSum(_ int, _, _, _ *float64, _, _, _ float64)         {}
func product(_ int, _, _, _ *float64, _, _ float64)              {}
func productSum(_ int, _, _, _, _ *float64, _, _, _ float64)     {}
