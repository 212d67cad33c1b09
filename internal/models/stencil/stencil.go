// Package stencil holds the inner loops of the models and integrators, each
// fused into one pass over memory. Every slice is at least as long as the
// first. An element's result does not depend on its position.
package stencil

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg/simd"
)

//go:generate go run ./gen -out kernels_amd64.s

// vectorised reports whether a kernel takes a loop of length n.
func vectorised(n int) bool { return simd.Active != simd.Portable && n > 0 }

// Lorenz63 stores the three components of the Lorenz-63 drift.
func Lorenz63(dx, dy, dz, x, y, z []float64, sigma, rho, beta float64) {
	n := len(dx)
	dy, dz, x, y, z = dy[:n], dz[:n], x[:n], y[:n], z[:n]
	if vectorised(n) {
		lorenz63X4(n, &dx[0], &dy[0], &dz[0], &x[0], &y[0], &z[0], sigma, rho, beta)
		return
	}
	for i := range dx {
		dx[i], dy[i], dz[i] = sigma*(y[i]-x[i]), x[i]*(rho-z[i])-y[i], x[i]*y[i]-beta*z[i]
	}
}

// Lorenz96 stores (ahead − twoBehind)·behind − here + forcing.
func Lorenz96(dst, twoBehind, behind, here, ahead []float64, forcing float64) {
	n := len(dst)
	twoBehind, behind, here, ahead = twoBehind[:n], behind[:n], here[:n], ahead[:n]
	if vectorised(n) {
		lorenz96X4(n, &dst[0], &twoBehind[0], &behind[0], &here[0], &ahead[0], forcing)
		return
	}
	for i := range dst {
		dst[i] = (ahead[i]-twoBehind[i])*behind[i] + (forcing - here[i])
	}
}

// ThreePoint stores a·x + b·y + c·z.
func ThreePoint(dst, x, y, z []float64, a, b, c float64) {
	n := len(dst)
	x, y, z = x[:n], y[:n], z[:n]
	if vectorised(n) {
		threePointX4(n, &dst[0], &x[0], &y[0], &z[0], a, b, c)
		return
	}
	for i := range dst {
		dst[i] = a*x[i] + b*y[i] + c*z[i]
	}
}

// Jacobian stores fx·gy − fy·gx.
func Jacobian(dst, fx, fy, gx, gy []float64) {
	n := len(dst)
	fx, fy, gx, gy = fx[:n], fy[:n], gx[:n], gy[:n]
	if vectorised(n) {
		jacobianX4(n, &dst[0], &fx[0], &fy[0], &gx[0], &gy[0])
		return
	}
	for i := range dst {
		dst[i] = fx[i]*gy[i] - fy[i]*gx[i]
	}
}

// Stage takes in one slope of a Runge-Kutta step: it sets next = x + reach·slope
// and sum = carry·sum + weight·slope. The slope may be sum itself.
func Stage(next, sum, x, slope []float64, reach, carry, weight float64) {
	n := len(next)
	sum, x, slope = sum[:n], x[:n], slope[:n]
	if vectorised(n) {
		stageX4(n, &next[0], &sum[0], &x[0], &slope[0], reach, carry, weight)
		return
	}
	for i := range next {
		next[i], sum[i] = x[i]+reach*slope[i], carry*sum[i]+weight*slope[i]
	}
}

// Damping replaces each squared norm s by 1/(1 + dt·√s).
func Damping(squares []float64, dt float64) {
	if vectorised(len(squares)) {
		dampingX4(len(squares), &squares[0], 1, dt)
		return
	}
	for i, s := range squares {
		squares[i] = 1 / (1 + dt*math.Sqrt(s))
	}
}
