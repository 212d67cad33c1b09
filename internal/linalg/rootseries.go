package linalg

import "math"

// RootSeries finds (I + G)^-½ for a positive semidefinite G whose eigenvalues are
// below about 4, by matrix products alone. It sums the binomial series about the
// middle of the spectrum, in blocks that share a few powers (Paterson and
// Stockmeyer, 1973). The zero value is ready, and its storage is reused.
type RootSeries struct {
	Root Matrix

	powers Matrix // each row is a power of the centred G, from the first on
	next   Matrix
}

const (
	seriesPowers = 8
	seriesTerms  = 12 * seriesPowers
)

// Sum reports false if the series would be too long, or G is not finite.
func (s *RootSeries) Sum(g Matrix) bool {
	n := g.Rows
	s.powers.Resize(seriesPowers, n*n)
	s.Root.Resize(n, n)
	s.next.SetProduct(1, g, g)
	// No eigenvalue is above 2·middle. With E = G − middle·I, I + G = centre·(I + E/centre).
	middle := math.Sqrt(math.Sqrt(SquaredNorm(s.next))) / 2
	centre := 1 + middle
	needed := math.Log(roundoff) / math.Log(middle/centre)
	if !(needed < seriesTerms && centre < seriesTerms) {
		return false
	}
	terms := max(int(needed)+1, 2)
	width := min(max(int(math.Sqrt(float64(terms))), 2), seriesPowers)
	power := func(p int) Matrix { return Matrix{n, n, n, s.powers.Row(p - 1)} }
	power(1).CopyFrom(g)
	Combine(power(2).Data, 1, s.next.Data, -2*middle, power(1).Data)
	AddToDiagonal(power(1), -middle)
	AddToDiagonal(power(2), middle*middle)
	for p := 3; p <= width; p++ {
		Mul(power(p), 1, power(p-1), power(1), 0)
	}

	var coefficients [seriesTerms + seriesPowers]float64
	blocks := ceilDiv(terms-1, width)
	coefficients[0] = 1 / math.Sqrt(centre)
	for i := range blocks * width {
		coefficients[i+1] = coefficients[i] * (-(float64(i) + 0.5) / (float64(i+1) * centre))
	}
	for block := blocks - 1; block >= 0; block-- { // Horner's rule in the highest power
		addRows(s.next.Data, 1, coefficients[block*width+1:], 1, s.powers.Data, n*n, width, 0)
		if block < blocks-1 {
			Mul(s.next, 1, power(width), s.Root, 1)
		}
		s.Root, s.next = s.next, s.Root
	}
	AddToDiagonal(s.Root, coefficients[0])
	return true
}
