package analysis

import (
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/observe"
)

// sortedReadings holds whitened readings in the order of their sites, so that
// those near a site lie in a few runs.
type sortedReadings struct {
	near *Neighbourhood
	// Site s has rows first[s] to first[s+1]. Readings in reach of all come last, as one more site.
	first []int
	rows  linalg.Matrix // each reading's operator, and then its innovation
	sites []int         // of each row
}

func (r *sortedReadings) set(obs observe.Observation, w *Whitened, near *Neighbourhood) {
	count, n, everywhere := len(w.Innovation), w.Operator.Cols, near.Sites()
	siteOf := func(reading int) int {
		if variable := obs.Site(reading); variable != observe.Nowhere && near.Local() {
			return variable % everywhere
		}
		return everywhere
	}
	r.near, r.first, r.sites = near, linalg.Resized(r.first, everywhere+2), linalg.Resized(r.sites, count)
	r.rows.Resize(count, n+1)
	clear(r.first)
	for i := range count {
		r.first[siteOf(i)]++
	}
	for site := range everywhere + 1 {
		r.first[site+1] += r.first[site]
	}
	for i := count - 1; i >= 0; i-- { // each site fills from its end, which leaves first at its start
		site := siteOf(i)
		r.first[site]--
		row := r.rows.Row(r.first[site])
		copy(row, w.Operator.Row(i))
		row[n], r.sites[r.first[site]] = w.Innovation[i], site
	}
}

// tapered is the storage for one site's readings.
type tapered struct {
	runs  [][2]int
	roots []float64
	rows  linalg.Matrix
}

// around returns the rows within reach of a site, each times the square root of its taper.
func (r *sortedReadings) around(site int, t *tapered) linalg.Matrix {
	n := r.near
	t.runs, t.roots = t.runs[:0], t.roots[:0]
	row, column := site/n.columns, site%n.columns
	for _, line := range n.strips {
		if !n.periodic && (row+line.row < 0 || row+line.row >= n.rows) {
			continue
		}
		start, left := wrap(row+line.row, n.rows)*n.columns, column+line.first
		r.take(t, line.roots, start, left)
		switch {
		case n.periodic && left < 0:
			r.take(t, line.roots, start, left+n.columns)
		case n.periodic && left+len(line.roots) > n.columns:
			r.take(t, line.roots, start, left-n.columns)
		}
	}
	if from := r.first[n.Sites()]; from < r.rows.Rows {
		t.runs = append(t.runs, [2]int{from, r.rows.Rows})
		for range r.rows.Rows - from {
			t.roots = append(t.roots, 1)
		}
	}
	t.rows.Resize(len(t.roots), r.rows.Cols)
	done := 0
	for _, run := range t.runs {
		end := done + run[1] - run[0]
		linalg.ScaledRows(t.rows.RowRange(done, end), 1, t.roots[done:], r.rows.RowRange(run[0], run[1]))
		done = end
	}
	return t.rows
}

// take adds the readings under a strip that begins at column left, in the row of
// sites that begins at start. The strip may stick out of the row.
func (r *sortedReadings) take(t *tapered, roots []float64, start, left int) {
	from, to := r.first[start+max(left, 0)], r.first[start+min(left+len(roots), r.near.columns)]
	if from < to {
		t.runs = append(t.runs, [2]int{from, to})
		for _, site := range r.sites[from:to] {
			t.roots = append(t.roots, roots[site-start-left])
		}
	}
}
