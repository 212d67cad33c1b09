package linalg

import (
	"unsafe"

	"github.com/filterscope/filterscope/internal/linalg/simd"
)

// A skinny product does little arithmetic on each number that it reads. If its
// operands exceed the cache, it goes in short pieces along its long side, and
// the kernels fetch the next piece while they work on this one.

const (
	// streamedElements is the size of the operands from which that pays.
	streamedElements = 1 << 19
	// skinny bounds the two short sides together.
	skinny = 256
	// pieceLength suits every kernel's tiles.
	pieceLength = 96
)

// prefetchQueue lists the addresses that the kernels ask for, last first.
type prefetchQueue struct {
	count     uintptr
	addresses [1 + skinny*(pieceLength*8/simd.PrefetchBytes+2)]uintptr
}

var prefetchQueues freeList[prefetchQueue]

// add queues a matrix that is contiguous along one of its sides.
func (q *prefetchQueue) add(data []float64, rows, rowStride, cols, colStride int) {
	if colStride != 1 {
		rows, rowStride, cols = cols, colStride, rows
	}
	if rowStride == cols {
		rows, cols = 1, rows*cols
	}
	first, each := uintptr(unsafe.Pointer(&data[0])), ceilDiv(8*cols, simd.PrefetchBytes)
	for i := rows - 1; i >= 0; i-- {
		at := first + uintptr(8*i*rowStride+each*simd.PrefetchBytes)
		row := q.addresses[q.count+1:][:each]
		for j := range row {
			at -= simd.PrefetchBytes
			row[j] = at
		}
		q.count += uintptr(each)
	}
	q.addresses[0] = first
}

// set queues the two operands of p that extend along a side.
func (q *prefetchQueue) set(p *block, along side) {
	q.count = 0
	if along != alongDepth {
		q.add(p.dst, p.rows, p.dstStride, p.cols, 1)
	}
	if along != alongCols {
		q.add(p.a, p.rows, p.aRowStride, p.depth, p.aDepthStride)
	}
	if along != alongRows {
		q.add(p.b, p.depth, p.bDepthStride, p.cols, p.bColStride)
	}
}

func (p *block) worthStreaming(along side) bool {
	long := p.length(along)
	short := p.rows + p.cols + p.depth - long
	return simd.Active.Prefetches() && short <= skinny && long*short >= streamedElements
}

func (p *block) stream(along side) {
	queue, length := prefetchQueues.get(), p.length(along)
	for from := 0; from < length; from += pieceLength {
		to := min(from+pieceLength, length)
		piece, next := *p, *p
		piece.keep(along, from, to)
		if to < length {
			next.keep(along, to, min(to+pieceLength, length))
			queue.set(&next, along)
			piece.ahead = &queue.count
		}
		multiply(&piece)
	}
	prefetchQueues.put(queue)
}
