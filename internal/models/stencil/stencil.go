// Package stencil holds the inner loops of the models' drifts, each fused into
// one pass over memory. Every slice is at least as long as the first, and no
// output overlaps an input.
package stencil

// Lorenz63 stores the three components of the Lorenz-63 drift.
func Lorenz63(dx, dy, dz, x, y, z []float64, sigma, rho, beta float64) {
	n := len(dx)
	dy, dz, x, y, z = dy[:n], dz[:n], x[:n], y[:n], z[:n]
	for i := range dx {
		dx[i], dy[i], dz[i] = sigma*(y[i]-x[i]), x[i]*(rho-z[i])-y[i], x[i]*y[i]-beta*z[i]
	}
}

// Lorenz96 stores (ahead − twoBehind)·behind − here + forcing.
func Lorenz96(dst, twoBehind, behind, here, ahead []float64, forcing float64) {
	n := len(dst)
	twoBehind, behind, here, ahead = twoBehind[:n], behind[:n], here[:n], ahead[:n]
	for i := range dst {
		dst[i] = (ahead[i]-twoBehind[i])*behind[i] + (forcing - here[i])
	}
}

// ThreePoint stores a·x + b·y + c·z.
func ThreePoint(dst, x, y, z []float64, a, b, c float64) {
	n := len(dst)
	x, y, z = x[:n], y[:n], z[:n]
	for i := range dst {
		dst[i] = a*x[i] + b*y[i] + c*z[i]
	}
}
