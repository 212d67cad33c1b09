// Command gen writes the vector kernels of package fft.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	floatBytes  = 8
	vectorBytes = 4 * floatBytes
	cellBytes   = 2 * vectorBytes
)

func main() {
	roots := declareRoots()
	for _, set := range []instructionSet{avx2, avx512} {
		for _, passes := range [][]int{{2, 2}, {3, 2}, {3, 3}, {3, 2, 2}} {
			transform(set, roots, false, passes...)
			transform(set, roots, true, passes...)
		}
	}
	load()
	store()
	filter()
	build.Generate()
}

func argument(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

func vectorAt(address operand.Mem) reg.Register {
	v := build.YMM()
	build.VMOVUPD(address, v)
	return v
}

func broadcastAt(address operand.Mem) reg.Register {
	v := build.YMM()
	build.VBROADCASTSD(address, v)
	return v
}

// repeat ends a kernel with a loop of "count" rounds, which must be at least one.
func repeat(body func()) {
	count := argument("count")
	build.Label("loop")
	body()
	build.DECQ(count)
	build.JNZ(operand.LabelRef("loop"))
	build.VZEROUPPER()
	build.RET()
}

func strideBytes() reg.Register {
	stride := argument("stride")
	build.SHLQ(operand.U8(3), stride)
	return stride
}

func load() {
	build.TEXT("loadVector", build.NOSPLIT, "func(dst, re, im *float64, stride, count int)")
	dst, parts, stride := argument("dst"), []reg.Register{argument("re"), argument("im")}, strideBytes()
	repeat(func() {
		for i, part := range parts {
			build.VMOVUPD(vectorAt(at(part, 0)), at(dst, i*vectorBytes))
			build.ADDQ(stride, part)
		}
		build.ADDQ(operand.U8(cellBytes), dst)
	})
}

func store() {
	build.TEXT("storeVector", build.NOSPLIT, "func(re, im, src *float64, offset *complex128, stride, count int)")
	parts, src, offset, stride := []reg.Register{argument("re"), argument("im")}, argument("src"), argument("offset"), strideBytes()
	repeat(func() {
		for i, part := range parts {
			sum := broadcastAt(at(offset, i*floatBytes))
			build.VADDPD(at(src, i*vectorBytes), sum, sum)
			build.VMOVUPD(sum, at(part, 0))
			build.ADDQ(stride, part)
		}
		build.ADDQ(operand.U8(cellBytes), src)
		build.ADDQ(operand.U8(2*floatBytes), offset)
	})
}

// filter computes a·z + b·conj(m), walking m backwards.
func filter() {
	build.TEXT("filterVector", build.NOSPLIT, "func(dst, z, mirror *float64, gains *complex128, count int)")
	dst, z, mirror, gains := argument("dst"), argument("z"), argument("mirror"), argument("gains")
	repeat(func() {
		var gain [4]reg.Register
		for i := range gain {
			gain[i] = broadcastAt(at(gains, i*floatBytes))
		}
		aRe, aIm, bRe, bIm := gain[0], gain[1], gain[2], gain[3]
		zRe, zIm := vectorAt(at(z, 0)), vectorAt(at(z, vectorBytes))
		mRe, mIm := vectorAt(at(mirror, 0)), vectorAt(at(mirror, vectorBytes))
		re, im := build.YMM(), build.YMM()
		build.VMULPD(aRe, zRe, re)
		build.VMULPD(aRe, zIm, im)
		build.VFNMADD231PD(aIm, zIm, re)
		build.VFMADD231PD(aIm, zRe, im)
		build.VFMADD231PD(bRe, mRe, re)
		build.VFNMADD231PD(bRe, mIm, im)
		build.VFMADD231PD(bIm, mIm, re)
		build.VFMADD231PD(bIm, mRe, im)
		build.VMOVUPD(re, at(dst, 0))
		build.VMOVUPD(im, at(dst, vectorBytes))
		build.ADDQ(operand.U8(cellBytes), dst)
		build.ADDQ(operand.U8(cellBytes), z)
		build.SUBQ(operand.U8(cellBytes), mirror)
		build.ADDQ(operand.U8(4*floatBytes), gains)
	})
}
