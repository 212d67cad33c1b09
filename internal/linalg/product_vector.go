package linalg

import (
	"unsafe"

	"github.com/filterscope/filterscope/internal/linalg/simd"
)

const (
	// panelSize is how many numbers of B stay in the first-level cache while the
	// rows of A go by.
	panelSize = 3200
	// panelRun is how many rows of A stay in the second-level cache meanwhile.
	panelRun = 32 * simd.TileRows
	// bandRows is how many rows of a transposed A are copied at a time.
	bandRows = 8 * simd.TileRows
	// stripDepth keeps the rows of A in a strip of dot products in the first-level cache.
	stripDepth = 512
	// shortDot is the length below which adding up the lanes of a dot product
	// costs more than transposing B.
	shortDot = 64
	// shallow is a depth at which no kernel cuts its sums.
	shallow = 100
)

// panelBuffer holds a copy of a panel of B.
type panelBuffer [panelSize + simd.CacheLine/8]float64

var panelBuffers freeList[panelBuffer]

func (b *panelBuffer) aligned() []float64 {
	return b[-uintptr(unsafe.Pointer(b))%simd.CacheLine/8:]
}

func multiply(p *block) {
	if simd.Active == simd.Portable {
		multiplyPortable(p)
		return
	}
	// The kernels check no bounds.
	_ = p.dst[(p.rows-1)*p.dstStride+p.cols-1]
	_ = p.a[(p.rows-1)*p.aRowStride+(p.depth-1)*p.aDepthStride]
	_ = p.b[(p.depth-1)*p.bDepthStride+(p.cols-1)*p.bColStride]
	switch manyRows := p.rows > 2*simd.TileRows; {
	case p.bColStride != 1 && (p.depth >= shortDot || !manyRows || p.cols < 8):
		p.byDots()
	case p.cols == 1 && p.rows > 1 && p.dstStride == 1 && p.bDepthStride == 1:
		// A column is the transpose of a row, which fills the vectors.
		multiply(&block{
			rows: 1, cols: p.rows, depth: p.depth, dst: p.dst, a: p.b, b: p.a, aDepthStride: 1,
			bDepthStride: p.aDepthStride, bColStride: p.aRowStride, alpha: p.alpha, beta: p.beta,
		})
	case p.cols == 1 && p.aDepthStride == 1 && p.bDepthStride == 1 && p.depth >= shortDot:
		p.byDots()
	case p.rows == 1 && p.bColStride == 1 && p.depth <= shallow:
		addRows(p.dst[:p.cols], p.alpha, p.a, p.aDepthStride, p.b, p.bDepthStride, p.depth, p.beta)
	case p.bColStride != 1 || manyRows && p.bDepthStride >= 256 && p.depth > 8:
		// Rows that lie far apart compete for the same few places in the cache.
		buffer := panelBuffers.get()
		p.byPanels(buffer.aligned())
		panelBuffers.put(buffer)
	case p.aRowStride == 1 && p.aDepthStride%256 == 0 && manyRows && p.cols > 32 && p.depth > 8 && p.depth*bandRows <= panelSize:
		// So do the rows of a transposed A, if they are a multiple of 2 kB apart.
		buffer := panelBuffers.get()
		p.byBands(buffer.aligned())
		panelBuffers.put(buffer)
	default:
		p.byPanels(nil)
	}
}

// addRows stores beta·dst + alpha·Σ weights[l·weightStride]·rows[l·rowStride:]
// in dst, for l below count. The factorisations call it for every row, so it goes
// straight to a kernel where it can.
func addRows(dst []float64, alpha float64, weights []float64, weightStride int, rows []float64, rowStride, count int, beta float64) {
	cols := len(dst)
	if count == 0 || cols == 0 {
		Scale(dst, beta)
		return
	}
	if simd.Active == simd.Portable || count > shallow {
		multiply(&block{
			rows: 1, cols: cols, depth: count, dst: dst, a: weights, b: rows,
			aDepthStride: weightStride, bDepthStride: rowStride, bColStride: 1, alpha: alpha, beta: beta,
		})
		return
	}
	_, _ = weights[(count-1)*weightStride], rows[(count-1)*rowStride+cols-1] // the kernels check no bounds
	j := 0
	for ; cols-j >= 4; j += simd.RowCols {
		mulRowX4(&dst[j], &weights[0], &rows[j], min(cols-j, simd.RowCols), count, weightStride, rowStride, alpha, beta)
	}
	if j < cols {
		mulPanelX4(&dst[j], &weights[0], &rows[j], 1, cols-j, count, 0, 0, weightStride, rowStride, alpha, beta, nil)
	}
}

// byBands copies a transposed A to the buffer, a few rows at a time.
func (p *block) byBands(buffer []float64) {
	for i := 0; i < p.rows; i += bandRows {
		q := *p
		q.keepRows(i, min(i+bandRows, p.rows))
		transpose(Matrix{q.rows, q.depth, q.depth, buffer}, Matrix{q.depth, q.rows, q.aDepthStride, q.a})
		q.a, q.aRowStride, q.aDepthStride = buffer, q.depth, 1
		q.panels(simd.Active.PanelCols(), nil)
	}
}

// byPanels copies each panel of B to the buffer first, if there is one.
func (p *block) byPanels(buffer []float64) {
	width, deepest := simd.Active.PanelCols(), 256
	if simd.Active == simd.AVX512 {
		deepest = panelSize / simd.AVX512.PanelCols()
	}
	if p.depth <= deepest && p.rows <= panelRun {
		p.panels(width, buffer)
		return
	}
	for l, depth := 0, evenStep(p.depth, deepest, 1); l < p.depth; l += depth {
		for i, rows := 0, evenStep(p.rows, panelRun, simd.TileRows); i < p.rows; i += rows {
			q := *p
			q.keepDepth(l, min(l+depth, p.depth))
			q.keepRows(i, min(i+rows, p.rows))
			q.panels(width, buffer)
		}
	}
}

func (p *block) panels(width int, buffer []float64) {
	wide := simd.Active == simd.AVX512
	for j, end := 0, p.wanted(p.rows); j < end; j += width {
		cols, b, bStride := min(width, end-j), &p.b[j*p.bColStride], p.bDepthStride
		if buffer != nil && p.pack(Matrix{p.depth, cols, width, buffer}, j) {
			b, bStride = &buffer[0], width
		}
		top := max(0, p.unwanted-(p.cols-j)+1) // the first row that wants column j
		dst, a := &p.dst[top*p.dstStride+j], &p.a[top*p.aRowStride]
		if wide {
			mulPanelX8(dst, a, b, p.rows-top, cols, p.depth, p.dstStride, p.aRowStride, p.aDepthStride, bStride, p.alpha, p.beta, p.ahead)
		} else {
			mulPanelX4(dst, a, b, p.rows-top, cols, p.depth, p.dstStride, p.aRowStride, p.aDepthStride, bStride, p.alpha, p.beta, p.ahead)
		}
	}
}

// pack copies columns of B from j on, unless they are better left in place.
func (p *block) pack(panel Matrix, j int) bool {
	switch {
	case p.bColStride != 1:
		transpose(panel, Matrix{panel.Cols, p.depth, p.bColStride, p.b[j*p.bColStride:]})
	case panel.Cols < panel.Stride:
		return false
	case simd.Active == simd.AVX512:
		packPanelX8(&panel.Data[0], &p.b[j], p.depth, p.bDepthStride)
	default:
		packPanelX4(&panel.Data[0], &p.b[j], p.depth, p.bDepthStride)
	}
	return true
}

func (p *block) byDots() {
	const secondLevel = 1 << 15 // numbers of B that stay in that cache
	if p.depth <= stripDepth && p.depth*p.cols <= secondLevel {
		p.strips()
		return
	}
	for l, depth := 0, evenStep(p.depth, stripDepth, 8); l < p.depth; l += depth {
		for j, cols := 0, evenStep(p.cols, secondLevel/depth, 4); j < p.cols; j += cols {
			q := *p
			q.keepDepth(l, min(l+depth, p.depth))
			q.keepCols(j, min(j+cols, p.cols))
			q.strips()
		}
	}
}

func (p *block) strips() {
	for i, height := 0, simd.Active.StripRows(); i < p.rows; i += height {
		rows := min(height, p.rows-i)
		dst, a, cols := &p.dst[i*p.dstStride], &p.a[i*p.aRowStride], p.wanted(i+rows)
		switch {
		case cols <= 0:
		case simd.Active == simd.AVX512:
			dotStripX8(dst, a, &p.b[0], rows, cols, p.depth, p.dstStride, p.aRowStride, p.bColStride, p.alpha, p.beta, p.ahead)
		default:
			dotStripX4(dst, a, &p.b[0], rows, cols, p.depth, p.dstStride, p.aRowStride, p.bColStride, p.alpha, p.beta, p.ahead)
		}
	}
}

func transpose(dst, a Matrix) {
	const tile, band = 4, 64
	if simd.Active == simd.Portable || a.Rows < tile || a.Cols < tile {
		transposePortable(dst, a)
		return
	}
	_, _ = dst.Row(dst.Rows-1), a.Row(a.Rows-1) // the kernel checks no bounds
	// The last strip, and the last band of columns, may overlap the one before.
	for j := 0; j < a.Cols; j += band {
		left := min(j, a.Cols-tile)
		for i := 0; i < a.Rows; i += tile {
			top := min(i, a.Rows-tile)
			transposeStripX4(&dst.Data[left*dst.Stride+top], &a.Data[top*a.Stride+left], min(band, a.Cols-left), dst.Stride, a.Stride)
		}
	}
}
