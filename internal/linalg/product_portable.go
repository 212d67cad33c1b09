package linalg

// block is one product dst = alpha·A·B + beta·dst, with A rows×depth and B
// depth×cols, none of them 0. A(i,l) is a[i·aRowStride + l·aDepthStride].
// For mulBlock B(l,j) is b[l·bStride + j]. For dotBlock it is b[j·bStride + l],
// and aDepthStride is 1.
type block struct {
	rows, cols, depth                            int
	dst, a, b                                    []float64
	dstStride, aRowStride, aDepthStride, bStride int
	alpha, beta                                  float64
}

// store finishes element (i, j) from its sum of products.
func (p *block) store(i, j int, sum float64) {
	at := &p.dst[i*p.dstStride+j]
	if p.beta == 0 {
		*at = p.alpha * sum
	} else {
		*at = float64(p.alpha*sum) + p.beta**at
	}
}

func mulBlockPortable(p *block) { tilesPortable(p, p.bStride, 1) }
func dotBlockPortable(p *block) { tilesPortable(p, 1, p.bStride) }

// tilesPortable keeps a 2×4 tile of sums in registers. A tile that sticks out
// repeats the last row or column, and stores only what is inside.
func tilesPortable(p *block, bDepthStride, bColStride int) {
	for j := 0; j < p.cols; j += 4 {
		width := min(4, p.cols-j)
		var b [4]int
		for c := range b {
			b[c] = (j + min(c, width-1)) * bColStride
		}
		for i := 0; i < p.rows; i += 2 {
			height := min(2, p.rows-i)
			var sums [2][4]float64
			tilePortable(&sums, p, i*p.aRowStride, (i+height-1)*p.aRowStride, &b, bDepthStride)
			for r := range height {
				for c := range width {
					p.store(i+r, j+c, sums[r][c])
				}
			}
		}
	}
}

func tilePortable(sums *[2][4]float64, p *block, a0, a1 int, columns *[4]int, bStep int) {
	var s00, s01, s02, s03, s10, s11, s12, s13 float64
	a, b, aStep := p.a, p.b, p.aDepthStride
	b0, b1, b2, b3 := columns[0], columns[1], columns[2], columns[3]
	for range p.depth {
		x, y := a[a0], a[a1]
		s00, s10 = s00+x*b[b0], s10+y*b[b0]
		s01, s11 = s01+x*b[b1], s11+y*b[b1]
		s02, s12 = s02+x*b[b2], s12+y*b[b2]
		s03, s13 = s03+x*b[b3], s13+y*b[b3]
		a0, a1, b0, b1, b2, b3 = a0+aStep, a1+aStep, b0+bStep, b1+bStep, b2+bStep, b3+bStep
	}
	*sums = [2][4]float64{{s00, s01, s02, s03}, {s10, s11, s12, s13}}
}
