package stencil

// These are the passes that typed equations compile to.

// ScaledSum stores c·(a·x + b·y).
func ScaledSum(dst, x, y []float64, a, b, c float64) {
	n := len(dst)
	x, y = x[:n], y[:n]
	if vectorised(n) {
		scaledSumX4(n, &dst[0], &x[0], &y[0], a, b, c)
		return
	}
	for i := range dst {
		dst[i] = c * (a*x[i] + b*y[i])
	}
}

// Product stores x·(a·y + c).
func Product(dst, x, y []float64, a, c float64) {
	n := len(dst)
	x, y = x[:n], y[:n]
	if vectorised(n) {
		productX4(n, &dst[0], &x[0], &y[0], a, c)
		return
	}
	for i := range dst {
		dst[i] = x[i] * (a*y[i] + c)
	}
}

// ProductSum stores x·(a·y + c) + b·z.
func ProductSum(dst, x, y, z []float64, a, b, c float64) {
	n := len(dst)
	x, y, z = x[:n], y[:n], z[:n]
	if vectorised(n) {
		productSumX4(n, &dst[0], &x[0], &y[0], &z[0], a, b, c)
		return
	}
	for i := range dst {
		dst[i] = x[i]*(a*y[i]+c) + b*z[i]
	}
}
