package linalg

// The portable product copies four columns of B side by side, and runs them past
// two rows of A at a time: eight sums, which fit any processor's registers.
const (
	portableCols  = 4
	portableDepth = 128
	portableRows  = 128 // of A, which then stays in the cache while B goes by
)

type portablePanel = [][portableCols]float64

// portableBuffer holds a copy of a panel of B, and of some rows of a transposed A.
type portableBuffer struct {
	panel [portableDepth][portableCols]float64
	rows  [portableRows * portableDepth]float64
}

var portableBuffers freeList[portableBuffer]

func multiplyPortable(p *block) {
	switch {
	case p.rows == 1 && p.bColStride == 1:
		combineRowsPortable(p)
	case min(p.rows, p.cols) == 1 && p.aDepthStride == 1 && p.bDepthStride == 1:
		dotsPortable(p)
	default:
		buffer := portableBuffers.get()
		panelsPortable(p, buffer)
		portableBuffers.put(buffer)
	}
}

func combineRowsPortable(p *block) {
	dst := p.dst[:p.cols]
	if p.beta == 0 {
		clear(dst)
	} else if p.beta != 1 {
		affinePortable(dst, dst, p.beta, 0)
	}
	for l := range p.depth {
		axpyPortable(dst, p.b[l*p.bDepthStride:], p.alpha*p.a[l*p.aDepthStride])
	}
}

func dotsPortable(p *block) {
	for i := range p.rows {
		for j := range p.cols {
			sum := dotPortable(p.a[i*p.aRowStride:][:p.depth], p.b[j*p.bColStride:])
			p.store(p.dst[i*p.dstStride+j:], []float64{sum})
		}
	}
}

// store makes the start of dst alpha·sums + beta·dst.
func (p *block) store(dst, sums []float64) {
	for c, sum := range sums {
		if p.beta == 0 {
			dst[c] = p.alpha * sum
		} else {
			dst[c] = p.alpha*sum + p.beta*dst[c]
		}
	}
}

func panelsPortable(p *block, buffer *portableBuffer) {
	for l, depth := 0, evenStep(p.depth, portableDepth, 4); l < p.depth; l += depth {
		for i, rows := 0, evenStep(p.rows, portableRows, 2); i < p.rows; i += rows {
			q := *p
			q.keepDepth(l, min(l+depth, p.depth))
			q.keepRows(i, min(i+rows, p.rows))
			if q.aDepthStride != 1 {
				transposePortable(Matrix{q.rows, q.depth, q.depth, buffer.rows[:]}, Matrix{q.depth, q.rows, q.aDepthStride, q.a})
				q.a, q.aRowStride, q.aDepthStride = buffer.rows[:], q.depth, 1
			}
			for j := 0; j < q.wanted(q.rows); j += portableCols {
				q.packPortable(buffer.panel[:q.depth], j)
				q.tilesPortable(buffer.panel[:q.depth], j)
			}
		}
	}
}

// packPortable copies the columns of B from j on, and repeats the last if they run out.
func (p *block) packPortable(panel portablePanel, j int) {
	b, last, step := p.b[j*p.bColStride:], min(portableCols, p.cols-j)-1, p.bDepthStride
	if p.bColStride == 1 && last == portableCols-1 {
		for l := range panel {
			panel[l] = [portableCols]float64(b[l*step : l*step+portableCols])
		}
		return
	}
	second, third, fourth := min(1, last)*p.bColStride, min(2, last)*p.bColStride, last*p.bColStride
	for l := range panel {
		at, to := l*step, &panel[l]
		to[0], to[1], to[2], to[3] = b[at], b[at+second], b[at+third], b[at+fourth]
	}
}

// tilesPortable computes a panel's columns, from j on. A tile that sticks out
// repeats the last row, and stores only what is inside.
func (p *block) tilesPortable(panel portablePanel, j int) {
	width := min(portableCols, p.cols-j)
	for i := max(0, p.unwanted-(p.cols-j)+1); i < p.rows; i += 2 {
		next := min(i+1, p.rows-1)
		s0, s1, s2, s3, t0, t1, t2, t3 := tilePortable(panel, p.a[i*p.aRowStride:], p.a[next*p.aRowStride:])
		above, below := p.dst[i*p.dstStride+j:], p.dst[next*p.dstStride+j:]
		if next == i || width < portableCols {
			p.store(above, []float64{s0, s1, s2, s3}[:width])
			p.store(below, []float64{t0, t1, t2, t3}[:width*(next-i)])
			continue
		}
		s, t, alpha, beta := (*[portableCols]float64)(above), (*[portableCols]float64)(below), p.alpha, p.beta
		if beta == 0 {
			s[0], s[1], s[2], s[3] = alpha*s0, alpha*s1, alpha*s2, alpha*s3
			t[0], t[1], t[2], t[3] = alpha*t0, alpha*t1, alpha*t2, alpha*t3
		} else {
			s[0], s[1], s[2], s[3] = alpha*s0+beta*s[0], alpha*s1+beta*s[1], alpha*s2+beta*s[2], alpha*s3+beta*s[3]
			t[0], t[1], t[2], t[3] = alpha*t0+beta*t[0], alpha*t1+beta*t[1], alpha*t2+beta*t[2], alpha*t3+beta*t[3]
		}
	}
}

// tilePortable lets four terms share each bounds check and jump, which cost more
// than the arithmetic, above all in WebAssembly.
func tilePortable(panel portablePanel, upper, lower []float64) (s0, s1, s2, s3, t0, t1, t2, t3 float64) {
	upper, lower = upper[:len(panel):len(panel)], lower[:len(panel):len(panel)]
	l := 0
	for ; l < len(panel)-3; l += 4 {
		b, x, y := (*[4][portableCols]float64)(panel[l:l+4]), (*[4]float64)(upper[l:l+4]), (*[4]float64)(lower[l:l+4])
		s0, s1, s2, s3 = s0+x[0]*b[0][0], s1+x[0]*b[0][1], s2+x[0]*b[0][2], s3+x[0]*b[0][3]
		t0, t1, t2, t3 = t0+y[0]*b[0][0], t1+y[0]*b[0][1], t2+y[0]*b[0][2], t3+y[0]*b[0][3]
		s0, s1, s2, s3 = s0+x[1]*b[1][0], s1+x[1]*b[1][1], s2+x[1]*b[1][2], s3+x[1]*b[1][3]
		t0, t1, t2, t3 = t0+y[1]*b[1][0], t1+y[1]*b[1][1], t2+y[1]*b[1][2], t3+y[1]*b[1][3]
		s0, s1, s2, s3 = s0+x[2]*b[2][0], s1+x[2]*b[2][1], s2+x[2]*b[2][2], s3+x[2]*b[2][3]
		t0, t1, t2, t3 = t0+y[2]*b[2][0], t1+y[2]*b[2][1], t2+y[2]*b[2][2], t3+y[2]*b[2][3]
		s0, s1, s2, s3 = s0+x[3]*b[3][0], s1+x[3]*b[3][1], s2+x[3]*b[3][2], s3+x[3]*b[3][3]
		t0, t1, t2, t3 = t0+y[3]*b[3][0], t1+y[3]*b[3][1], t2+y[3]*b[3][2], t3+y[3]*b[3][3]
	}
	for ; l < len(panel); l++ {
		b, x, y := &panel[l], upper[l], lower[l]
		s0, s1, s2, s3 = s0+x*b[0], s1+x*b[1], s2+x*b[2], s3+x*b[3]
		t0, t1, t2, t3 = t0+y*b[0], t1+y*b[1], t2+y*b[2], t3+y*b[3]
	}
	return s0, s1, s2, s3, t0, t1, t2, t3
}
