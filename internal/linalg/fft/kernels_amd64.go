package fft

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

var vectorised = cpu.X86.HasAVX2 && cpu.X86.HasFMA

func (p *Plan) transformVector(dst *Cell, dstStride int, src *Cell, srcStride int, inverse bool) {
	dstRe, dstIm, srcRe, srcIm := &dst.Re[0], &dst.Im[0], &src.Re[0], &src.Im[0]
	if inverse { // swapping real and imaginary parts on both sides reverses the sign
		dstRe, dstIm, srcRe, srcIm = dstIm, dstRe, srcIm, srcRe
	}
	const cellBytes = int(unsafe.Sizeof(Cell{}))
	scratch, dstStep, srcStep := &p.scratch[0].Re[0], dstStride*cellBytes, srcStride*cellBytes
	switch len(p.scratch) {
	case 16:
		transform16(dstRe, dstIm, srcRe, srcIm, scratch, dstStep, srcStep)
	case 32:
		transform32(dstRe, dstIm, srcRe, srcIm, scratch, dstStep, srcStep)
	case 64:
		transform64(dstRe, dstIm, srcRe, srcIm, scratch, dstStep, srcStep)
	case 128:
		transform128(dstRe, dstIm, srcRe, srcIm, scratch, dstStep, srcStep)
	}
}

//go:noescape
func transform16(dstRe, dstIm, srcRe, srcIm, scratch *float64, dstStep, srcStep int)

//go:noescape
func transform32(dstRe, dstIm, srcRe, srcIm, scratch *float64, dstStep, srcStep int)

//go:noescape
func transform64(dstRe, dstIm, srcRe, srcIm, scratch *float64, dstStep, srcStep int)

//go:noescape
func transform128(dstRe, dstIm, srcRe, srcIm, scratch *float64, dstStep, srcStep int)

//go:noescape
func loadVector(dst, re, im *float64, stride, count int)

//go:noescape
func storeVector(re, im, src *float64, offset *complex128, stride, count int)

//go:noescape
func filterVector(dst, z, mirror *float64, gains *complex128, count int)
