// Package random provides named, reproducible streams of random numbers.
//
// A seed and a name fix a stream's draws. They do not depend on how requests
// are cut into calls, and on the processor only through rounding.
package random

import (
	"crypto/sha256"
	"encoding/binary"
	"math/bits"
	"math/rand/v2"
)

// Stream is a plain value: a copy continues exactly as the original does.
// Normal and uniform draws come from separate generators, so neither kind
// shifts the other. One goroutine may use a Stream at a time.
type Stream struct {
	lanes   laneState
	spare   [spareSize]float64 // the last `unused` of these are the next normals
	unused  int
	uniform rand.PCG
}

// spareSize is a few blocks, so that short requests share the cost of a call.
const spareSize = 4 * blockSize

// New returns the stream with this seed and name. Streams that differ in
// either are independent.
func New(seed int, name string) *Stream {
	key := append(binary.LittleEndian.AppendUint64(nil, uint64(seed)), name...)
	source := rand.NewChaCha8(sha256.Sum256(key))
	s := new(Stream)
	for word := range s.lanes {
		for lane := range laneCount {
			s.lanes[word][lane] = source.Uint64()
		}
	}
	s.uniform.Seed(source.Uint64(), source.Uint64())
	return s
}

// Normals fills dst with independent standard normal draws.
func (s *Stream) Normals(dst []float64) {
	dst = dst[s.takeSpare(dst):]
	for len(dst) >= blockSize {
		// The kernels go over their blocks several times, so these must stay in the nearest cache.
		n := min(len(dst)/blockSize, 64) * blockSize
		normalBlocks(&s.lanes, dst[:n])
		dst = dst[n:]
	}
	if len(dst) > 0 {
		normalBlocks(&s.lanes, s.spare[:])
		s.unused = spareSize
		s.takeSpare(dst)
	}
}

func (s *Stream) takeSpare(dst []float64) int {
	n := copy(dst, s.spare[spareSize-s.unused:])
	s.unused -= n
	return n
}

// Float64 returns a uniform draw from [0, 1).
func (s *Stream) Float64() float64 { return float64(s.uniform.Uint64()>>11) * 0x1p-53 }

// Uniforms fills dst with independent uniform draws from [0, 1).
func (s *Stream) Uniforms(dst []float64) {
	for i := range dst {
		dst[i] = s.Float64()
	}
}

// IntN returns a uniform draw from 0 to n−1. n must be positive.
func (s *Stream) IntN(n int) int {
	if n <= 0 {
		panic("random: IntN needs a positive bound")
	}
	// Rejecting the low products removes the bias of scaling 2⁶⁴ values to n.
	bound := uint64(n)
	for {
		high, low := bits.Mul64(s.uniform.Uint64(), bound)
		if low >= bound || low >= -bound%bound {
			return int(high)
		}
	}
}
