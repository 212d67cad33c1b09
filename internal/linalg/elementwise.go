package linalg

import "github.com/filterscope/filterscope/internal/linalg/simd"

// elementwise is an operation on each element of a matrix. A large one is cut along
// its longer side, as products are, so that each core meets the same stretch of
// a matrix from one operation to the next.
type elementwise struct {
	kind           elementwiseKind
	dst, a         Matrix
	alpha          float64
	perRow, perCol []float64

	byCols bool
	step   int
}

type elementwiseKind int

const (
	averaging elementwiseKind = iota
	centring
	shiftingRows
	scaling
	scalingRows
	scalingCols
	adding
	combining // this and the next read dst, and add to perCol
	squaring
)

var sharedElementwise freeList[elementwise]

func (s *elementwise) run() {
	const sharedElements = 1 << 15
	if s.dst.Rows*s.dst.Cols < sharedElements || workers == 1 {
		s.apply()
		return
	}
	shared, length, unit := sharedElementwise.get(), s.dst.Rows, 1
	*shared = *s
	// A mean needs its whole row, and a combination its whole column.
	shared.byCols = s.kind >= combining || s.kind > centring && s.dst.Cols > s.dst.Rows
	if shared.byCols {
		length, unit = s.dst.Cols, wholeTiles
	}
	shared.step = ceilDiv(ceilDiv(length, usualParts), unit) * unit
	Parallel(ceilDiv(length, shared.step), shared)
	*shared = elementwise{}
	sharedElementwise.put(shared)
}

// Run implements Task.
func (s *elementwise) Run(part, _ int) {
	own, from := *s, part*s.step
	view, length, vector := Matrix.RowRange, s.dst.Rows, own.perRow
	if s.byCols {
		view, length, vector = Matrix.ColRange, s.dst.Cols, own.perCol
	}
	to := min(from+s.step, length)
	own.dst = view(s.dst, from, to)
	if s.kind == adding || s.kind == scalingRows {
		own.a = view(s.a, from, to)
	}
	if vector != nil && s.byCols {
		own.perCol = vector[from:]
	} else if vector != nil {
		own.perRow = vector[from:]
	}
	own.apply()
}

func (s *elementwise) apply() {
	rows, cols, stride, data := s.dst.Rows, s.dst.Cols, s.dst.Stride, s.dst.Data
	if cols == 0 {
		return
	}
	if stride == cols && rows > 0 && (s.kind == scaling || s.kind == adding && s.a.Stride == cols) {
		rows, cols = 1, rows*cols
	}
	if rows > 1 && cols < shortRow && s.kind != combining && simd.Active != simd.Portable {
		s.applyToShortRows()
		return
	}
	for i := range rows {
		row := data[i*stride : i*stride+cols]
		switch s.kind {
		case averaging:
			s.perRow[i] = sum(row) / float64(cols)
		case centring:
			// A row behind, so that no shift waits for its own sum.
			s.perRow[i] = sum(row) / float64(cols)
			if i > 0 {
				Shift(data[(i-1)*stride:][:cols], -s.perRow[i-1])
			}
			if i == rows-1 {
				Shift(row, -s.perRow[i])
			}
		case shiftingRows:
			Shift(row, s.alpha*s.perRow[i])
		case scaling:
			Scale(row, s.alpha)
		case scalingRows:
			Affine(row, s.alpha*s.perRow[i], s.a.Data[i*s.a.Stride:], 0)
		case scalingCols:
			Times(row, row, s.perCol)
		case adding:
			Axpy(row, s.alpha, s.a.Data[i*s.a.Stride:])
		case combining:
			Axpy(s.perCol[:cols], s.perRow[i], row)
		case squaring:
			AddTimes(s.perCol[:cols], row, row)
		}
	}
}

// shortRow is the length below which a call for each row costs more than wider vectors gain.
const shortRow = 256

// applyToShortRows hands many rows to one kernel. Only a sum is rounded otherwise
// than in a long row, and no row of a sum is ever cut.
func (s *elementwise) applyToShortRows() {
	m, unit := &s.dst, 1.0
	rows, cols, stride, dst := m.Rows, m.Cols, m.Stride, &m.Data[0]
	_ = m.Row(rows - 1) // the kernels check no bounds
	switch s.kind {
	case averaging:
		rowMeansX4(&s.perRow[:rows][0], dst, rows, cols, stride, float64(cols))
	case centring:
		const cached = 1 << 11
		for top, band := 0, cached/cols; top < rows; top += band {
			height, first := min(band, rows-top), &m.Data[top*stride]
			means := &s.perRow[top : top+height][0]
			rowMeansX4(means, first, height, cols, stride, float64(cols))
			affineRowsX4(first, first, &unit, means, height, cols, stride, stride, 0, 1, 1, -1)
		}
	case shiftingRows:
		affineRowsX4(dst, dst, &unit, &s.perRow[:rows][0], rows, cols, stride, stride, 0, 1, 1, s.alpha)
	case scaling:
		affineRowsX4(dst, dst, &unit, &unit, rows, cols, stride, stride, 0, 0, s.alpha, 0)
	case scalingRows:
		_ = s.a.Row(rows - 1)
		affineRowsX4(dst, &s.a.Data[0], &s.perRow[:rows][0], &unit, rows, cols, stride, s.a.Stride, 1, 0, s.alpha, 0)
	case scalingCols:
		timesRowsX4(dst, &s.perCol[:cols][0], rows, cols, stride, 0)
	case adding:
		_ = s.a.Row(rows - 1)
		axpyRowsX4(dst, &s.a.Data[0], rows, cols, stride, s.a.Stride, s.alpha)
	case squaring:
		addSquaredRowsX4(&s.perCol[:cols][0], dst, rows, cols, 0, stride)
	}
}
