package random

import "github.com/filterscope/filterscope/internal/linalg/simd"

// normalBlocks fills dst, which is a whole number of blocks and not empty.
func normalBlocks(s *laneState, dst []float64) {
	state := (*[4][laneCount]uint64)(s)
	switch simd.Active {
	case simd.AVX512:
		normalBlocksX8(state, &dst[0], len(dst)/blockSize)
	case simd.AVX2, simd.NEON:
		normalBlocksX4(state, &dst[0], len(dst)/blockSize)
	default:
		normalBlocksPortable(s, dst)
	}
}
