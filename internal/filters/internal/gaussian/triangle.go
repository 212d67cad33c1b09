package gaussian

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
)

// triangulariser turns the columns of a matrix, by Householder reflections, until
// its first rows are lower triangular. That leaves A·Aᵀ as it was. Each reflection
// pivots on its row's largest element, so that small columns beside huge ones keep their digits.
type triangulariser struct {
	vectors, overlaps, images linalg.Matrix
}

// panel is how many reflections reach the later rows together, as one product.
const panel = 8

func (q *triangulariser) apply(a linalg.Matrix, rows int) {
	for from := 0; from < rows; from += panel {
		rest, height := a.RowRange(from, a.Rows).ColRange(from, a.Cols), min(panel, rows-from)
		q.vectors.Resize(height, rest.Cols)
		q.vectors.Zero()
		for i := range height {
			q.reflect(rest, i)
		}
		if height < rest.Rows {
			q.reflectLater(rest.RowRange(height, rest.Rows))
		}
	}
}

// reflect clears row i beyond the diagonal by I − vvᵀ, within the panel.
func (q *triangulariser) reflect(a linalg.Matrix, i int) {
	row, v := a.Row(i)[i:], q.vectors.Row(i)[i:]
	pivot := i + largest(row)
	swapColumns(a, i, pivot)
	swapColumns(q.vectors, i, pivot)
	norm := math.Copysign(math.Sqrt(linalg.Dot(row, row)), row[0])
	if math.Abs(norm) < 1e-150 { // its square would underflow
		clear(row)
		return
	}
	row[0] += norm
	linalg.Affine(v, 1/math.Sqrt(norm*row[0]), row, 0)
	clear(row)
	row[0] = -norm
	for j := i + 1; j < q.vectors.Rows; j++ {
		later := a.Row(j)[i:]
		linalg.Axpy(later, -linalg.Dot(later, v), v)
	}
}

func (q *triangulariser) reflectLater(a linalg.Matrix) {
	q.overlaps.SetGram(-1, q.vectors)
	q.images.SetProductNT(1, q.vectors, a)
	for i := 1; i < q.images.Rows; i++ { // each reflection sees the rows as those before it left them
		linalg.AddRows(q.images.Row(i), q.images.RowRange(0, i), q.overlaps.Row(i)[:i])
	}
	linalg.MulTN(a, -1, q.images, q.vectors, 1)
}

// largest is the place of the element of greatest size.
func largest(v []float64) (at int) {
	most := 0.0
	for i, x := range v {
		if math.Abs(x) > most {
			at, most = i, math.Abs(x)
		}
	}
	return at
}

func swapColumns(a linalg.Matrix, i, j int) {
	if i == j {
		return
	}
	for r := range a.Rows {
		row := a.Row(r)
		row[i], row[j] = row[j], row[i]
	}
}
