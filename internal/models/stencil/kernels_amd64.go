package stencil

//go:noescape
func lorenz63(n int, dx, dy, dz, x, y, z *float64, sigma, rho, beta float64)

//go:noescape
func lorenz96(n int, dst, twoBehind, behind, here, ahead *float64, forcing float64)

//go:noescape
func threePoint(n int, dst, x, y, z *float64, a, b, c float64)

//go:noescape
func jacobian(n int, dst, fx, fy, gx, gy *float64)

//go:noescape
func stage(n int, next, sum, x, slope *float64, reach, carry, weight float64)

//go:noescape
func damping(n int, squares *float64, one, dt float64)

//go:noescape
func scaledSum(n int, dst, x, y *float64, a, b, c float64)

//go:noescape
func product(n int, dst, x, y *float64, a, c float64)

//go:noescape
func productSum(n int, dst, x, y, z *float64, a, b, c float64)
