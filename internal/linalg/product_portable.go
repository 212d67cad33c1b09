package linalg

// The portable product copies four columns of B side by side, and runs them past
// two rows of A at a time: eight sums, which fit any processor's registers.
const (
	portableCols  = 4
	portableDepth = 128
	portableRows  = 128 // of A, which then stays in the cache while B goes by
)

type portablePanel = [][portableCols]float64

func multiplyPortable(p *block) {
	if p.rows == 1 && p.bColStride == 1 {
		combineRowsPortable(p)
		return
	}
	var buffer [portableDepth][portableCols]float64
	for l, depth := 0, evenStep(p.depth, portableDepth, 1); l < p.depth; l += depth {
		for i, rows := 0, evenStep(p.rows, portableRows, 2); i < p.rows; i += rows {
			q := *p
			q.keepDepth(l, min(l+depth, p.depth))
			q.keepRows(i, min(i+rows, p.rows))
			for j := 0; j < q.wanted(q.rows); j += portableCols {
				q.panelPortable(buffer[:q.depth], j, min(portableCols, q.cols-j))
			}
		}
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

// panelPortable computes width columns from j on. A tile that sticks out repeats
// the last row or column, and stores only what is inside.
func (p *block) panelPortable(panel portablePanel, j, width int) {
	b, last := p.b[j*p.bColStride:], width-1
	second, third, fourth := min(1, last)*p.bColStride, min(2, last)*p.bColStride, last*p.bColStride
	for l := range panel {
		at, to := l*p.bDepthStride, &panel[l]
		to[0], to[1], to[2], to[3] = b[at], b[at+second], b[at+third], b[at+fourth]
	}
	var sums [2][portableCols]float64
	for i := 0; i < p.rows; i += 2 {
		height := min(2, p.rows-i)
		if j >= p.wanted(i+height) {
			continue
		}
		tilePortable(&sums, panel, p.a[i*p.aRowStride:], p.a[(i+height-1)*p.aRowStride:], p.aDepthStride)
		for r := range height {
			dst := p.dst[(i+r)*p.dstStride+j:][:width]
			for c, sum := range sums[r][:width] {
				if p.beta == 0 {
					dst[c] = p.alpha * sum
				} else {
					dst[c] = p.alpha*sum + p.beta*dst[c]
				}
			}
		}
	}
}

func tilePortable(sums *[2][portableCols]float64, panel portablePanel, upper, lower []float64, step int) {
	var s00, s01, s02, s03, s10, s11, s12, s13 float64
	at := 0
	for l := range panel {
		b, x := &panel[l], upper[at]
		s00, s01, s02, s03 = s00+x*b[0], s01+x*b[1], s02+x*b[2], s03+x*b[3]
		// This bounds check keeps the compiler from forming all eight products
		// before any sum, which would spill registers.
		y := lower[at]
		s10, s11, s12, s13 = s10+y*b[0], s11+y*b[1], s12+y*b[2], s13+y*b[3]
		at += step
	}
	sums[0][0], sums[0][1], sums[0][2], sums[0][3] = s00, s01, s02, s03
	sums[1][0], sums[1][1], sums[1][2], sums[1][3] = s10, s11, s12, s13
}
