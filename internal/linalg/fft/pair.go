package fft

import (
	"math/cmplx"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/linalg/simd"
)

// Two real fields f and g share one complex transform, as z = f + i·g. This file
// moves such pairs in and out of cells, and filters them without ever
// separating their spectra.

// Load sets dst[i] to row re+i of x plus the imaginary unit times row im+i. x has
// at most Lanes columns; lanes left over become zero.
func Load(dst []Cell, x *linalg.Matrix, re, im int) {
	if fullWidth(x, max(re, im), len(dst)) {
		loadX4(&dst[0].Re[0], &x.Data[re*x.Stride], &x.Data[im*x.Stride], x.Stride, len(dst))
		return
	}
	clear(dst)
	for i := range dst {
		for lane := range x.Cols {
			dst[i].Re[lane], dst[i].Im[lane] = x.Data[(re+i)*x.Stride+lane], x.Data[(im+i)*x.Stride+lane]
		}
	}
}

// Store undoes Load, and adds offset[i] to every signal's sample i on the way.
func Store(x *linalg.Matrix, re, im int, src []Cell, offset []complex128) {
	offset = offset[:len(src)]
	if fullWidth(x, max(re, im), len(src)) {
		storeX4(&x.Data[re*x.Stride], &x.Data[im*x.Stride], &src[0].Re[0], &offset[0], x.Stride, len(src))
		return
	}
	for i := range src {
		for lane := range x.Cols {
			x.Data[(re+i)*x.Stride+lane] = src[i].Re[lane] + real(offset[i])
			x.Data[(im+i)*x.Stride+lane] = src[i].Im[lane] + imag(offset[i])
		}
	}
}

// fullWidth reports whether a kernel, which checks no bounds, can take count rows from first on.
func fullWidth(x *linalg.Matrix, first, count int) bool {
	return simd.Active != simd.Portable && count > 0 && x.Cols == Lanes && len(x.Data) >= (first+count-1)*x.Stride+Lanes
}

// Gain is a linear map of a pair of real fields at one wave vector k, in the
// form Z(k) ↦ direct·Z(k) + conjugate·conj(Z(−k)).
type Gain struct{ direct, conjugate complex128 }

// NewGain expresses the map that multiplies the two fields' own Fourier
// coefficients by m. To keep the fields real, m at −k is the conjugate of m at k.
func NewGain(m [2][2]complex128) Gain {
	first, second := m[0][0]+1i*m[1][0], m[0][1]+1i*m[1][1]
	return Gain{(first - 1i*second) / 2, (first + 1i*second) / 2}
}

// Filter sets dst[i] to gains[i] applied to z[i], whose coefficient at the
// opposite wave vector is opposite[len(dst)−1−i].
func Filter(dst, z, opposite []Cell, gains []Gain) {
	n := len(dst)
	z, opposite, gains = z[:n], opposite[:n], gains[:n]
	if simd.Active != simd.Portable && n > 0 {
		filterX4(&dst[0].Re[0], &z[0].Re[0], &opposite[n-1].Re[0], &gains[0].direct, n)
		return
	}
	for i, gain := range gains {
		out, here, there := &dst[i], &z[i], &opposite[n-1-i]
		for lane := range Lanes {
			out.set(lane, gain.direct*here.at(lane)+gain.conjugate*cmplx.Conj(there.at(lane)))
		}
	}
}

// Wave holds what Gradients needs at one wave vector.
type Wave struct{ same, other, kx, minusKx, ky, minusKy float64 }

// NewWave takes the wave vector, and the map (f, g) ↦ (same·f + other·g, other·f + same·g) there.
func NewWave(kx, ky, same, other float64) Wave { return Wave{same, other, kx, -kx, ky, -ky} }

// Gradients is four filters in one pass. It stores the spectra of ∂x and ∂y of the
// mapped pair, and then of the pair itself, in the four lines from index from on.
func Gradients(lines *[4][]Cell, from int, z, opposite []Cell, waves []Wave) {
	n := len(waves)
	z, opposite = z[:n], opposite[:n]
	a, b, c, d := lines[0][from:][:n], lines[1][from:][:n], lines[2][from:][:n], lines[3][from:][:n]
	if simd.Active != simd.Portable && n > 0 {
		gradientsX4(&a[0].Re[0], &b[0].Re[0], &c[0].Re[0], &d[0].Re[0], &z[0].Re[0], &opposite[n-1].Re[0], &waves[0].same, n)
		return
	}
	for i, w := range waves {
		there := &opposite[n-1-i]
		for lane := range Lanes {
			re, im := z[i].Re[lane], z[i].Im[lane]
			mappedRe, mappedIm := w.same*re+w.other*there.Im[lane], w.same*im+w.other*there.Re[lane]
			a[i].set(lane, complex(w.minusKx*mappedIm, w.kx*mappedRe))
			b[i].set(lane, complex(w.minusKy*mappedIm, w.ky*mappedRe))
			c[i].set(lane, complex(w.minusKx*im, w.kx*re))
			d[i].set(lane, complex(w.minusKy*im, w.ky*re))
		}
	}
}
