package linalg

import "github.com/filterscope/filterscope/internal/linalg/simd"

// triangularProduct multiplies a wide matrix by a lower triangular one in place,
// a few columns at a time.
type triangularProduct struct {
	lower, b Matrix
	step     int
	copies   []Matrix // one for each worker
}

// apply replaces b with lower·b.
func (p *triangularProduct) apply(lower, b Matrix) {
	p.lower, p.b = lower, b
	parts := min(max(b.Rows*b.Rows*b.Cols/(2*partWork), 1), usualParts)
	p.step = ceilDiv(ceilDiv(b.Cols, parts), wholeTiles) * wholeTiles
	p.copies = Resized(p.copies, min(parts, workers))
	for i := range p.copies {
		p.copies[i].Resize(b.Rows, triangularCols)
	}
	Parallel(ceilDiv(b.Cols, p.step), p)
}

const triangularCols = 3 * wholeTiles

// Run implements Task.
func (p *triangularProduct) Run(part, worker int) {
	b, old := &p.b, &p.copies[worker]
	for from, end := part*p.step, min((part+1)*p.step, b.Cols); from < end; from += triangularCols {
		cols := min(triangularCols, end-from)
		for top := 0; top < b.Rows; top += simd.TileRows {
			bottom := min(top+simd.TileRows, b.Rows)
			for i := top; i < bottom; i++ {
				copy(old.Data[i*old.Stride:], b.Data[i*b.Stride+from:][:cols])
			}
			multiply(&block{
				rows: bottom - top, cols: cols, depth: bottom,
				dst: b.Data[top*b.Stride+from:], a: p.lower.Data[top*p.lower.Stride:], b: old.Data, dstStride: b.Stride,
				aRowStride: p.lower.Stride, aDepthStride: 1, bDepthStride: old.Stride, bColStride: 1, alpha: 1,
			})
		}
	}
}
