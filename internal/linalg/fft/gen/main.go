// Command gen writes the vector kernels of package fft.
package main

import "github.com/filterscope/filterscope/internal/linalg/simd/emit"

const (
	vectorBytes = 4 * emit.FloatBytes
	cellBytes   = 2 * vectorBytes
)

func main() {
	for _, set := range emit.Sets {
		for _, passes := range [][]int{{2, 2}, {3, 2}, {3, 3}, {3, 2, 2}} {
			transform(set, false, passes...)
			transform(set, true, passes...)
		}
	}
	for _, set := range emit.FourLanes {
		load(set)
		store(set)
		filter(set)
		gradients(set)
	}
	emit.Generate("fft")
}

// repeat ends a kernel with a loop of "count" rounds, which must be at least one.
func repeat(body func()) {
	emit.Repeat(emit.Argument("count"), body)
	emit.Return()
}

// nextCall is the distance to the rows that a walk down a grid takes next.
func nextCall(stride emit.Register) emit.Register {
	distance := emit.Argument("count")
	emit.MultiplyBy(stride, distance)
	return distance
}

func load(s emit.Set) {
	s.Function("load", "dst, re, im *float64, stride, count int", "")
	dst, parts, stride := emit.Argument("dst"), []emit.Register{emit.Argument("re"), emit.Argument("im")}, emit.Stride("stride")
	ahead := nextCall(stride)
	repeat(func() {
		for i, part := range parts {
			emit.Prefetch(emit.Indexed(part, ahead, 1))
			emit.Store(emit.Load(emit.At(part, 0), s.V(0)), emit.At(dst, i*vectorBytes))
			emit.Increase(stride, part)
		}
		emit.Increase(emit.Int(cellBytes), dst)
	})
}

func store(s emit.Set) {
	s.Function("store", "re, im, src *float64, offset *complex128, stride, count int", "")
	parts := []emit.Register{emit.Argument("re"), emit.Argument("im")}
	src, offset, stride := emit.Argument("src"), emit.Argument("offset"), emit.Stride("stride")
	ahead := nextCall(stride)
	repeat(func() {
		for i, part := range parts {
			emit.Prefetch(emit.Indexed(part, ahead, 1))
			sum := emit.Broadcast(emit.At(offset, i*emit.FloatBytes), s.V(0))
			emit.Add(sum, emit.Load(emit.At(src, i*vectorBytes), s.V(1)), sum)
			emit.Store(sum, emit.At(part, 0))
			emit.Increase(stride, part)
		}
		emit.Increase(emit.Int(cellBytes), src)
		emit.Increase(emit.Int(2*emit.FloatBytes), offset)
	})
}

// filter computes a·z + b·conj(m), walking m backwards.
func filter(s emit.Set) {
	s.Function("filter", "dst, z, opposite *float64, gains *complex128, count int", "")
	dst, z, opposite, gains := emit.Argument("dst"), emit.Argument("z"), emit.Argument("opposite"), emit.Argument("gains")
	repeat(func() {
		aRe, aIm, bRe, bIm := s.V(0), s.V(1), s.V(2), s.V(3)
		for i := range 4 {
			emit.LoadFactor(emit.At(gains, i*emit.FloatBytes), s.V(i))
		}
		zRe, zIm := emit.Load(emit.At(z, 0), s.V(4)), emit.Load(emit.At(z, vectorBytes), s.V(5))
		mRe, mIm := emit.Load(emit.At(opposite, 0), s.V(6)), emit.Load(emit.At(opposite, vectorBytes), s.V(7))
		re, im := s.V(8), s.V(9)
		emit.MulFactor(zRe, aRe, re)
		emit.MulFactor(zIm, aRe, im)
		emit.MulSubFactor(zIm, aIm, re)
		emit.MulAddFactor(zRe, aIm, im)
		emit.MulAddFactor(mRe, bRe, re)
		emit.MulSubFactor(mIm, bRe, im)
		emit.MulAddFactor(mIm, bIm, re)
		emit.MulAddFactor(mRe, bIm, im)
		emit.Store(re, emit.At(dst, 0))
		emit.Store(im, emit.At(dst, vectorBytes))
		emit.Increase(emit.Int(cellBytes), dst)
		emit.Increase(emit.Int(cellBytes), z)
		emit.Increase(emit.Int(-cellBytes), opposite)
		emit.Increase(emit.Int(4*emit.FloatBytes), gains)
	})
}

func gradients(s emit.Set) {
	s.Function("gradients", "a, b, c, d, z, opposite, waves *float64, count int", "")
	lines := []emit.Register{emit.Argument("a"), emit.Argument("b"), emit.Argument("c"), emit.Argument("d")}
	z, opposite, waves, offset := emit.Argument("z"), emit.Argument("opposite"), emit.Argument("waves"), emit.Copy(emit.Int(0))
	const waveNumbers = 6 // the fields of fft.Wave
	repeat(func() {
		for i := range waveNumbers {
			emit.LoadFactor(emit.At(waves, i*emit.FloatBytes), s.V(i))
		}
		same, other, scratch := s.V(0), s.V(1), s.V(6)
		own, mapped := [2]emit.Register{s.V(7), s.V(8)}, [2]emit.Register{s.V(9), s.V(10)}
		for part := range 2 {
			emit.MulFactor(emit.Load(emit.Indexed(z, offset, 1).Offset(part*vectorBytes), own[part]), same, mapped[part])
			emit.MulAddFactor(emit.Load(emit.At(opposite, (1-part)*vectorBytes), scratch), other, mapped[part])
		}
		for i, line := range lines {
			field, k := [][2]emit.Register{mapped, own}[i/2], 2+2*(i%2)
			for part := range 2 {
				emit.MulFactor(field[1-part], s.V(k+1-part), scratch)
				emit.Store(scratch, emit.Indexed(line, offset, 1).Offset(part*vectorBytes))
			}
		}
		emit.Increase(emit.Int(cellBytes), offset)
		emit.Increase(emit.Int(-cellBytes), opposite)
		emit.Increase(emit.Int(waveNumbers*emit.FloatBytes), waves)
	})
}
