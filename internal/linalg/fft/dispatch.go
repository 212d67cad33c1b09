package fft

import "github.com/filterscope/filterscope/internal/linalg/simd"

var (
	fourLaneKernels = map[int]kernels{
		16:  {transform16X4, banded16X4},
		32:  {transform32X4, banded32X4},
		64:  {transform64X4, banded64X4},
		128: {transform128X4, banded128X4},
	}
	eightLaneKernels = map[int]kernels{
		16:  {transform16X8, banded16X8},
		32:  {transform32X8, banded32X8},
		64:  {transform64X8, banded64X8},
		128: {transform128X8, banded128X8},
	}
)

func kernelsFor(n int) kernels {
	switch simd.Active {
	case simd.AVX512:
		return eightLaneKernels[n]
	case simd.AVX2, simd.NEON:
		return fourLaneKernels[n]
	}
	return kernels{}
}
