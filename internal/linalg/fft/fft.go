// Package fft computes short Fourier transforms of four signals at once.
//
// The same sample of four signals lies side by side in a Cell, so every
// operation of the transform is one vector instruction and nothing is shuffled.
// A signal's result does not depend on its lane or on its neighbours.
package fft

import (
	"math"
	"math/bits"
	"unsafe"
)

//go:generate go run ./gen -out kernels_amd64.s

// Lanes is the number of signals transformed together.
const Lanes = 4

// Cell holds one complex sample of each signal. It fills a cache line.
type Cell struct{ Re, Im [Lanes]float64 }

// Floats views cells as their numbers, for pointwise arithmetic.
func Floats(cells []Cell) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(cells))), 2*Lanes*len(cells))
}

// The range of lengths, all powers of two.
const (
	MinLength = 16
	MaxLength = 128
)

// A kernel transforms the sequence first, rest[0], rest[restStep], … Steps are in bytes.
type kernel func(dst, first, rest, scratch *float64, dstStep, restStep int)

// kernels are those of one length, and nil on the portable path.
type kernels struct{ whole, banded kernel }

// Plan transforms sequences of one length. It keeps scratch space, so one value
// serves one goroutine.
type Plan struct {
	kernels
	scratch []Cell
	roots   []complex128 // exp(−2πik/n) for k < n/2
}

// NewPlan panics unless n is a power of two from MinLength to MaxLength.
func NewPlan(n int) *Plan {
	if n < MinLength || n > MaxLength || n&(n-1) != 0 {
		panic("fft: unsupported length")
	}
	p := &Plan{kernels: kernelsFor(n), scratch: make([]Cell, n), roots: make([]complex128, n/2)}
	for k := range p.roots {
		sin, cos := math.Sincos(-2 * math.Pi * float64(k) / float64(n))
		p.roots[k] = complex(cos, sin)
	}
	return p
}

// Forward sets dst[k·dstStride] = Σⱼ src[j·srcStride]·exp(−2πijk/n). It may work in place.
func (p *Plan) Forward(dst []Cell, dstStride int, src []Cell, srcStride int) {
	p.transform(dst, dstStride, src, srcStride, false, false)
}

// Inverse is Forward with the opposite sign. It does not divide by n.
func (p *Plan) Inverse(dst []Cell, dstStride int, src []Cell, srcStride int) {
	p.transform(dst, dstStride, src, srcStride, true, false)
}

// Cutoff is the largest wave number under n/3. No product of two such waves
// aliases onto a third.
func Cutoff(n int) int { return (n - 1) / 3 }

// InverseBanded is Inverse with the wave numbers beyond ±Cutoff taken as zero.
// It does not read them, so they take no room in the cache.
func (p *Plan) InverseBanded(dst []Cell, dstStride int, src []Cell, srcStride int) {
	p.transform(dst, dstStride, src, srcStride, true, true)
}

func (p *Plan) transform(dst []Cell, dstStride int, src []Cell, srcStride int, inverse, banded bool) {
	run := p.whole
	if banded {
		run = p.banded
	}
	if run == nil {
		p.transformPortable(dst, dstStride, src, srcStride, inverse, banded)
		return
	}
	last := len(p.scratch) - 1
	_ = &dst[last*dstStride] // the kernels check no bounds
	rest, end := &src[srcStride], &src[last*srcStride]
	if inverse { // the inverse is the transform of the reversed sequence
		rest, srcStride = end, -srcStride
	}
	const cellBytes = int(unsafe.Sizeof(Cell{}))
	run(&dst[0].Re[0], &src[0].Re[0], &rest.Re[0], &p.scratch[0].Re[0], dstStride*cellBytes, srcStride*cellBytes)
}

// transformPortable is decimation in time, two radix-2 stages to a pass.
func (p *Plan) transformPortable(dst []Cell, dstStride int, src []Cell, srcStride int, inverse, banded bool) {
	work, n := p.scratch, len(p.scratch)
	stages := bits.Len(uint(n)) - 1
	for j := range work {
		from := j
		if inverse {
			from = -j & (n - 1)
		}
		if to := &work[bits.Reverse8(uint8(j))>>(8-stages)]; banded && min(j, n-j) > Cutoff(n) {
			*to = Cell{}
		} else {
			*to = src[from*srcStride]
		}
	}
	span := 1
	if stages%2 == 1 {
		for j := 0; j < n; j += 2 {
			butterfly2(&work[j], &work[j+1])
		}
		span = 2
	}
	for ; span < n; span *= 4 {
		for k := range span {
			outer := k * n / (4 * span)
			for j := k; j < n; j += 4 * span {
				butterfly4(&work[j], &work[j+span], &work[j+2*span], &work[j+3*span], p.roots[2*outer], p.roots[outer])
			}
		}
	}
	for k := range work {
		dst[k*dstStride] = work[k]
	}
}

func (c *Cell) at(lane int) complex128     { return complex(c.Re[lane], c.Im[lane]) }
func (c *Cell) set(lane int, z complex128) { c.Re[lane], c.Im[lane] = real(z), imag(z) }

func butterfly2(a, b *Cell) {
	for lane := range Lanes {
		x, y := a.at(lane), b.at(lane)
		a.set(lane, x+y)
		b.set(lane, x-y)
	}
}

func butterfly4(a, b, c, d *Cell, inner, outer complex128) {
	both := inner * outer
	for lane := range Lanes {
		w, x, y, z := a.at(lane), inner*b.at(lane), outer*c.at(lane), both*d.at(lane)
		turned := complex(imag(y-z), -real(y-z))
		a.set(lane, w+x+(y+z))
		b.set(lane, w-x+turned)
		c.set(lane, w+x-(y+z))
		d.set(lane, w-x-turned)
	}
}
