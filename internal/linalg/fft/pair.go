package fft

import (
	"math/cmplx"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/linalg/simd"
)

// Two real fields f and g share one complex transform, as z = f + i·g. This file
// moves such pairs in and out of cells, and filters them without ever
// separating their spectra.

// Load sets dst[i] to row i of re plus i times row i of im. Both have len(dst)
// rows, the same stride, and at most Lanes columns; lanes left over become zero.
func Load(dst []Cell, re, im linalg.Matrix) {
	if simd.Active != simd.Portable && fullWidth(len(dst), &re, &im) {
		loadX4(&dst[0].Re[0], &re.Data[0], &im.Data[0], re.Stride, len(dst))
		return
	}
	clear(dst)
	for lane := range re.Cols {
		for i := range dst {
			dst[i].Re[lane], dst[i].Im[lane] = re.At(i, lane), im.At(i, lane)
		}
	}
}

// Store undoes Load, and adds offset[i] to every signal's sample i on the way.
func Store(re, im linalg.Matrix, src []Cell, offset []complex128) {
	offset = offset[:len(src)]
	if simd.Active != simd.Portable && fullWidth(len(src), &re, &im) {
		storeX4(&re.Data[0], &im.Data[0], &src[0].Re[0], &offset[0], re.Stride, len(src))
		return
	}
	for lane := range re.Cols {
		for i := range src {
			re.Set(i, lane, src[i].Re[lane]+real(offset[i]))
			im.Set(i, lane, src[i].Im[lane]+imag(offset[i]))
		}
	}
}

func fullWidth(rows int, re, im *linalg.Matrix) bool {
	return rows > 0 && re.Cols == Lanes && re.Stride == im.Stride &&
		min(len(re.Data), len(im.Data)) >= (rows-1)*re.Stride+Lanes
}

// Gain is a linear map of a pair of real fields at one wave vector k, in the
// form Z(k) ↦ direct·Z(k) + mirrored·conj(Z(−k)).
type Gain struct{ direct, mirrored complex128 }

// NewGain expresses the map that multiplies the two fields' own Fourier
// coefficients by m. To keep the fields real, m at −k is the conjugate of m at k.
func NewGain(m [2][2]complex128) Gain {
	first, second := m[0][0]+1i*m[1][0], m[0][1]+1i*m[1][1]
	return Gain{(first - 1i*second) / 2, (first + 1i*second) / 2}
}

// Filter sets dst[i] to gains[i] applied to z[i], whose coefficient at the
// opposite wave vector is mirror[len(dst)−1−i].
func Filter(dst, z, mirror []Cell, gains []Gain) {
	n := len(dst)
	z, mirror, gains = z[:n], mirror[:n], gains[:n]
	if simd.Active != simd.Portable && n > 0 {
		filterX4(&dst[0].Re[0], &z[0].Re[0], &mirror[n-1].Re[0], &gains[0].direct, n)
		return
	}
	for i, gain := range gains {
		out, here, opposite := &dst[i], &z[i], &mirror[n-1-i]
		for lane := range Lanes {
			out.set(lane, gain.direct*here.at(lane)+gain.mirrored*cmplx.Conj(opposite.at(lane)))
		}
	}
}
