package linalg

// block is one product dst = alpha·A·B + beta·dst, with A rows×depth and B
// depth×cols. A(i,l) is a[i·aRowStride + l·aDepthStride], and B(l,j) is
// b[l·bDepthStride + j·bColStride]. Either bColStride is 1, or both depth strides are.
type block struct {
	rows, cols, depth        int
	dst, a, b                []float64
	dstStride                int
	aRowStride, aDepthStride int
	bDepthStride, bColStride int
	alpha, beta              float64
	// unwanted is how many of the first row's last elements may be left with any
	// value. Each later row has one fewer, which makes a triangle.
	unwanted int
	ahead    *uintptr // a prefetchQueue, or nil
}

// wanted returns how many columns the rows before end need.
func (p *block) wanted(end int) int { return p.cols - max(0, p.unwanted-(end-1)) }

func (p *block) result() Matrix { return Matrix{p.rows, p.cols, p.dstStride, p.dst} }

func (p *block) keepRows(from, to int) {
	p.rows, p.dst, p.a = to-from, p.dst[from*p.dstStride:], p.a[from*p.aRowStride:]
	p.unwanted = max(0, p.unwanted-from)
}

func (p *block) keepCols(from, to int) {
	p.unwanted = max(0, p.unwanted-(p.cols-to))
	p.cols, p.dst, p.b = to-from, p.dst[from:], p.b[from*p.bColStride:]
}

// keepDepth narrows the sums to terms [from, to), to be added to the earlier ones.
func (p *block) keepDepth(from, to int) {
	p.depth, p.a, p.b = to-from, p.a[from*p.aDepthStride:], p.b[from*p.bDepthStride:]
	if from > 0 {
		p.beta = 1
	}
}

type side int

const (
	alongRows side = iota
	alongCols
	alongDepth
)

func (p *block) length(along side) int { return [...]int{p.rows, p.cols, p.depth}[along] }

func (p *block) keep(along side, from, to int) {
	switch along {
	case alongRows:
		p.keepRows(from, to)
	case alongCols:
		p.keepCols(from, to)
	case alongDepth:
		p.keepDepth(from, to)
	}
}

// evenStep returns a multiple of unit that cuts n into the fewest pieces of about
// the given size or less, all but the last equal.
func evenStep(n, size, unit int) int {
	if n <= size {
		return n
	}
	return ceilDiv(ceilDiv(n, ceilDiv(n, size)), unit) * unit
}

func ceilDiv(n, d int) int { return (n + d - 1) / d }

const (
	// partWork is the number of multiplications that make a part worth handing to another core.
	partWork = 1 << 18
	// usualParts is how many parts a product has at most, unless they would be long.
	usualParts = 8
	// longPartWork keeps parts near a millisecond, so that many cores can share a huge product.
	longPartWork = 1 << 25
	// wholeTiles is a length at which a cut splits no panel and no cache line.
	wholeTiles = 32
	// smallResult is the largest dst of which each part may have a copy.
	smallResult = 1 << 15
)

func (p *block) run() {
	switch work := p.rows * p.cols * p.depth; {
	case work >= 4*partWork:
		s := splits.get()
		s.run(p, max(min(work/partWork, usualParts), work/longPartWork))
		splits.put(s)
	case work > 0:
		multiply(p)
	case p.result().Empty():
	case p.beta == 0:
		p.result().Zero()
	default:
		ScaleMatrix(p.result(), p.beta)
	}
}

// split is a product cut along its longest side. The cuts depend on the shape
// alone, never on the cores, and so does the result.
type split struct {
	whole        block
	side         side
	length, step int
	partials     Matrix // a row for each part of the depth after the first
}

var splits freeList[split]

func (s *split) run(p *block, parts int) {
	s.whole, s.side, s.length = *p, alongRows, p.rows
	if p.cols > p.rows {
		s.side, s.length = alongCols, p.cols
	}
	if p.depth > 2*s.length && p.rows*p.cols <= smallResult {
		s.side, s.length, parts = alongDepth, p.depth, min(parts, 4*usualParts)
	}
	s.step = ceilDiv(ceilDiv(s.length, parts), wholeTiles) * wholeTiles
	parts = ceilDiv(s.length, s.step)
	s.partials.Resize(0, 0)
	if s.side == alongDepth {
		s.partials.Resize(parts-1, p.rows*p.cols)
		if p.unwanted > 0 {
			clear(s.partials.Data)
		}
	}
	Parallel(parts, s)
	for i := range s.partials.Rows {
		AddScaled(p.result(), 1, Matrix{p.rows, p.cols, p.cols, s.partials.Row(i)})
	}
	s.whole = block{}
}

// Run implements Task.
func (s *split) Run(part, _ int) {
	p, from, to := s.whole, part*s.step, min((part+1)*s.step, s.length)
	p.keep(s.side, from, to)
	if s.side == alongDepth && part > 0 {
		p.dst, p.dstStride, p.beta = s.partials.Row(part-1), p.cols, 0
	}
	if s.whole.worthStreaming(s.side) {
		p.stream(s.side)
	} else {
		multiply(&p)
	}
}
