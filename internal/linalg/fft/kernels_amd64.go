package fft

import "github.com/filterscope/filterscope/internal/linalg/simd"

var (
	avx2Kernels = map[int]kernels{
		16:  {transform16AVX2, banded16AVX2},
		32:  {transform32AVX2, banded32AVX2},
		64:  {transform64AVX2, banded64AVX2},
		128: {transform128AVX2, banded128AVX2},
	}
	avx512Kernels = map[int]kernels{
		16:  {transform16AVX512, banded16AVX512},
		32:  {transform32AVX512, banded32AVX512},
		64:  {transform64AVX512, banded64AVX512},
		128: {transform128AVX512, banded128AVX512},
	}
)

func kernelsFor(n int) kernels {
	switch simd.Active {
	case simd.AVX512:
		return avx512Kernels[n]
	case simd.AVX2:
		return avx2Kernels[n]
	}
	return kernels{}
}

func banded16AVX2(dst, first, rest, scratch *float64, dstStep, restStep int)
func banded32AVX2(dst, first, rest, scratch *float64, dstStep, restStep int)
func banded64AVX2(dst, first, rest, scratch *float64, dstStep, restStep int)
func banded128AVX2(dst, first, rest, scratch *float64, dstStep, restStep int)
func banded16AVX512(dst, first, rest, scratch *float64, dstStep, restStep int)
func banded32AVX512(dst, first, rest, scratch *float64, dstStep, restStep int)
func banded64AVX512(dst, first, rest, scratch *float64, dstStep, restStep int)
func banded128AVX512(dst, first, rest, scratch *float64, dstStep, restStep int)
func transform16AVX2(dst, first, rest, scratch *float64, dstStep, restStep int)
func transform32AVX2(dst, first, rest, scratch *float64, dstStep, restStep int)
func transform64AVX2(dst, first, rest, scratch *float64, dstStep, restStep int)
func transform128AVX2(dst, first, rest, scratch *float64, dstStep, restStep int)
func transform16AVX512(dst, first, rest, scratch *float64, dstStep, restStep int)
func transform32AVX512(dst, first, rest, scratch *float64, dstStep, restStep int)
func transform64AVX512(dst, first, rest, scratch *float64, dstStep, restStep int)
func transform128AVX512(dst, first, rest, scratch *float64, dstStep, restStep int)

//go:noescape
func loadVector(dst, re, im *float64, stride, count int)

//go:noescape
func storeVector(re, im, src *float64, offset *complex128, stride, count int)

//go:noescape
func filterVector(dst, z, mirror *float64, gains *complex128, count int)
