package linalg

import "math"

// Eigen decomposes a symmetric matrix as Vectorsᵀ·diag(Values)·Vectors, by
// Householder reduction and the implicit QR iteration with Wilkinson's shift.
// Every step works along rows, so that the vector kernels apply. The zero value
// is ready, and its storage is reused.
type Eigen struct {
	Values  []float64 // descending
	Vectors Matrix    // orthonormal rows

	reduced Matrix    // row i ends as the normal of reflection i, of length √2 or 0
	beside  []float64 // the tridiagonal matrix's elements (i, i+1)
	work    []float64
}

const (
	roundoff = 0x1p-53
	// vanishing, beside a largest element of 1, is too small to change any result.
	vanishing = roundoff * roundoff
)

// Factor reads the upper triangle of a. It reports false if a is not finite or
// the iteration does not converge.
func (e *Eigen) Factor(a Matrix) bool {
	n := a.Rows
	e.Values, e.beside, e.work = Resized(e.Values, n), Resized(e.beside, n), Resized(e.work, 3*n)
	e.Vectors.Resize(n, n)
	e.reduced.Resize(n, n)
	if !FiniteMatrix(a) {
		return false
	}
	Transpose(e.reduced, a)
	copyLowerToUpper(e.reduced)
	// Scaling by a power of two is exact, and keeps squares in range.
	size := Max(e.reduced.Data)
	Scale(e.reduced.Data, -1)
	_, exponent := math.Frexp(max(size, Max(e.reduced.Data), 0x1p-1000))
	Scale(e.reduced.Data, -math.Ldexp(1, 1-exponent))

	e.tridiagonalise()
	e.multiplyReflections()
	if !e.diagonalise() {
		return false
	}
	e.sort()
	Scale(e.Values, math.Ldexp(1, exponent-1))
	return Finite(e.Values)
}

func (e *Eigen) tridiagonalise() {
	n, a := e.reduced.Rows, e.reduced.Data
	for i := range n {
		e.Values[i] = a[i*n+i]
		v, m := a[i*n+i+1:(i+1)*n], n-i-1
		if m == 0 {
			return
		}
		tail := SquaredDeviation(v[1:], 0)
		if tail < vanishing*vanishing {
			e.beside[i] = v[0]
			clear(v)
			continue
		}
		length := math.Copysign(math.Sqrt(v[0]*v[0]+tail), v[0])
		e.beside[i] = -length
		v[0] += length
		Scale(v, 1/math.Sqrt(length*v[0]))

		// (I − vvᵀ)·A·(I − vvᵀ) = A − vwᵀ − wvᵀ, with w = Av − ½(vᵀAv)v.
		rest, w := a[(i+1)*(n+1):], e.work[m:2*m]
		addRows(w, 1, v, 1, rest, n, m, 0)
		Axpy(w, -Dot(v, w)/2, v)
		copy(e.work, v)
		copy(e.work[2*m:], v)
		subtractOuter(rest, n, e.work, e.work[m:], m, 2)
	}
}

// subtractOuter takes x·yᵀ from an m×m matrix, for count pairs of consecutive vectors.
func subtractOuter(dst []float64, stride int, x, y []float64, m, count int) {
	multiply(&block{
		rows: m, cols: m, depth: count, dst: dst, a: x, b: y, dstStride: stride,
		aRowStride: 1, aDepthStride: m, bDepthStride: m, bColStride: 1, alpha: -1, beta: 1,
	})
}

// multiplyReflections starts from the last, so that each touches only a corner.
func (e *Eigen) multiplyReflections() {
	n, q := e.reduced.Rows, &e.Vectors
	q.SetIdentity(n)
	for i := n - 3; i >= 0; i-- {
		v, m, corner := e.reduced.Data[i*n+i+1:], n-i-1, q.Data[(i+1)*(n+1):]
		addRows(e.work[:m], 1, v, 1, corner, n, m, 0)
		subtractOuter(corner, n, v, e.work, m, 1)
	}
	Transpose(e.reduced, *q)
	copy(q.Data, e.reduced.Data)
}

func (e *Eigen) diagonalise() bool {
	d, beside := e.Values, e.beside
	for last, steps := len(d)-1, 30*len(d); last > 0; {
		first := last
		for first > 0 && math.Abs(beside[first-1]) > roundoff*(math.Abs(d[first-1])+math.Abs(d[first]))+vanishing {
			first--
		}
		if first > 0 {
			beside[first-1] = 0
		}
		switch {
		case first == last:
			last--
		case steps == 0:
			return false
		default:
			steps--
			e.chaseBulge(first, last)
		}
	}
	return true
}

// chaseBulge is one QR step on rows first to last, which chases a bulge down the band.
func (e *Eigen) chaseBulge(first, last int) {
	d, beside, n, vectors := e.Values, e.beside, len(e.Values), e.Vectors.Data
	gap, corner := (d[last-1]-d[last])/2, beside[last-1]
	shift := d[last] - corner*corner/(gap+math.Copysign(math.Sqrt(gap*gap+corner*corner), gap))
	x, bulge := d[first]-shift, beside[first]
	for i := first; i < last; i++ {
		// Each rotation waits for the one before, so the root and the quotient go side by side.
		square := x*x + bulge*bulge
		length, inverse := math.Sqrt(square), 1/square
		cos, sin := x*inverse*length, bulge*inverse*length
		if square < 1e-280 {
			cos, sin, length = tinyRotation(x, bulge)
		}
		if i > first {
			beside[i-1] = length
		}
		mixed := sin*(d[i+1]-d[i]) + 2*cos*beside[i]
		d[i], d[i+1] = d[i]+sin*mixed, d[i+1]-sin*mixed
		x = cos*mixed - beside[i]
		beside[i] = x
		if i+1 < last {
			bulge = sin * beside[i+1]
			beside[i+1] *= cos
		}
		rotate(vectors[i*n:][:n], vectors[(i+1)*n:][:n], cos, sin)
	}
}

// tinyRotation turns (x, y) into (length, 0) where their squares underflow.
func tinyRotation(x, y float64) (cos, sin, length float64) {
	length = math.Hypot(x, y)
	if length == 0 {
		return 1, 0, 0
	}
	return x / length, y / length, length
}

func (e *Eigen) sort() {
	for i := range e.Values {
		largest := i
		for j := i + 1; j < len(e.Values); j++ {
			if e.Values[j] > e.Values[largest] {
				largest = j
			}
		}
		if largest != i {
			e.Values[i], e.Values[largest] = e.Values[largest], e.Values[i]
			here, there := e.Vectors.Row(i), e.Vectors.Row(largest)
			copy(e.work, here)
			copy(here, there)
			copy(there, e.work)
		}
	}
}
