package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"

	"github.com/filterscope/filterscope/internal/linalg/simd"
	"github.com/filterscope/filterscope/internal/linalg/simd/emit"
)

// prefetching writes a loop twice: as it is, and taking one address a round from
// the queue in the argument "ahead", if that has any. The queue is a count followed
// by addresses, of which the first is repeated once the count is 0.
func prefetching(loop func(extra func())) {
	plain, done := emit.NewLabel("plain"), emit.NewLabel("fetched")
	queue, count := emit.Argument("ahead"), build.GP64()
	build.TESTQ(queue, queue)
	build.JZ(plain)
	build.MOVQ(emit.At(queue, 0), count)
	build.TESTQ(count, count)
	build.JZ(plain)
	loop(func() {
		address := build.GP64()
		build.MOVQ(emit.Indexed(queue, count, 8).Offset(8), address)
		for offset := 0; offset < simd.PrefetchBytes; offset += simd.CacheLine {
			build.PREFETCHT1(emit.At(address, offset))
		}
		build.SUBQ(operand.U8(1), count)
		build.ADCQ(operand.U8(0), count)
	})
	build.MOVQ(count, emit.At(queue, 0))
	build.JMP(done)
	emit.Place(plain)
	loop(func() {})
	emit.Place(done)
}

// once writes a loop without prefetching.
func once(loop func(extra func())) { loop(func() {}) }

// loopWriter chooses between the two. Only full tiles are worth the second copy.
func loopWriter(s emit.Set, fullTile bool) func(loop func(extra func())) {
	if fullTile && pathOf(s).Prefetches() {
		return prefetching
	}
	return once
}
