package random

//go:generate go run ./gen -out kernels_amd64.s

import (
	"math"
	"math/bits"

	"github.com/filterscope/filterscope/internal/linalg/series"
)

// Normals come in blocks from eight xoshiro256++ generators (Blackman and
// Vigna) that advance together. Each lane turns two words into two normals by
// the Box-Muller transform, which has no branches and so vectorises.
const (
	laneCount = 8
	blockSize = 2 * laneCount
)

// laneState holds word w of lane l's generator at [w][l].
type laneState [4][laneCount]uint64

func (s *laneState) next(lane int) uint64 {
	a, b, c, d := s[0][lane], s[1][lane], s[2][lane], s[3][lane]
	word := bits.RotateLeft64(a+d, 23) + a
	c ^= a
	d ^= b
	s[0][lane], s[1][lane], s[2][lane], s[3][lane] = a^d, b^c, c^b<<17, bits.RotateLeft64(d, 45)
	return word
}

// normalBlocksPortable defines the draws; the assembly follows it step by step.
func normalBlocksPortable(s *laneState, dst []float64) {
	for ; len(dst) > 0; dst = dst[blockSize:] {
		for lane := range laneCount {
			first := s.next(lane)
			dst[lane], dst[laneCount+lane] = boxMuller(first, s.next(lane))
		}
	}
}

const (
	oneBits      = 0x3ff0000000000000
	sqrtHalfBits = 0x3fe6a09e667f3bcd
	mantissaMask = 1<<52 - 1
	signBit      = 1 << 63
)

// boxMuller takes the radius from the top 52 bits of one word, which reaches
// 8.57 standard deviations. The top bits of the other give an angle φ within
// ±π/4, so that (cos φ + sin φ, cos φ − sin φ) is uniform on a quarter circle
// of radius √2, and its two lowest bits choose the quarter.
func boxMuller(radiusWord, angleWord uint64) (x, y float64) {
	radius := math.Sqrt(negativeLog(oneToTwo(radiusWord) - (1 - 0x1p-53)))
	angle := (oneToTwo(angleWord) - 1.5) * (math.Pi / 2)
	square := angle * angle
	sinc, cos := polynomial(series.Sin[:], square), polynomial(series.Cos[:], square)
	x, y = radius*(cos+angle*sinc), radius*(cos-angle*sinc)
	return flipSign(x, angleWord<<63), flipSign(y, angleWord<<62&signBit)
}

func oneToTwo(word uint64) float64 { return math.Float64frombits(word>>12 | oneBits) }

func flipSign(x float64, sign uint64) float64 {
	return math.Float64frombits(math.Float64bits(x) ^ sign)
}

// negativeLog writes u as m·2ᵉ with m between √½ and √2, and uses
// ln m = 2·atanh((m−1)/(m+1)).
func negativeLog(u float64) float64 {
	shifted := math.Float64bits(u) + (oneBits - sqrtHalfBits)
	exponent := float64(int(shifted>>52) - 1023)
	m := math.Float64frombits(shifted&mantissaMask + sqrtHalfBits)
	s := (1 - m) / (1 + m)
	return float64((s+s)*polynomial(series.Atanh[:], s*s)) - exponent*math.Ln2
}

func polynomial(coefficients []float64, x float64) float64 {
	sum := coefficients[len(coefficients)-1]
	for i := len(coefficients) - 2; i >= 0; i-- {
		sum = sum*x + coefficients[i]
	}
	return sum
}
