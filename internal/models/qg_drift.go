package models

import (
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/linalg/fft"
	"github.com/filterscope/filterscope/internal/models/stencil"
)

// qgDrift evaluates the QG drift pseudo-spectrally, fft.Lanes members at a time.
//
// The two layers travel as one complex field, so a member costs seven 2-D
// transforms: q to its spectrum, four gradients to the grid, the Jacobian to its
// spectrum and the drift to the grid. The middle five skip the third of the
// columns that dealiasing discards. Each line is finished while it is in the
// nearest cache, and no gradient ever exists as a whole grid.
type qgDrift struct {
	operators qgOperators
	workers   []*qgWorker // each built when its core first takes part
	dst, x    linalg.Matrix
	run       int // members in one part
}

func newQGDrift(n int, physics qgPhysics) *qgDrift {
	return &qgDrift{operators: newQGOperators(n, physics)}
}

func (q *qgDrift) Drift(dst, x linalg.Matrix, _ float64) {
	q.dst, q.x = dst, x
	batches := (x.Cols + fft.Lanes - 1) / fft.Lanes
	for len(q.workers) < min(batches, linalg.Workers()) {
		q.workers = append(q.workers, newQGWorker(&q.operators))
	}
	// Two cores work from opposite ends, and share the batches as their speeds allow.
	// More need long runs, or they would write to the same cache lines.
	q.run = fft.Lanes
	if cores := linalg.Workers(); cores > 2 {
		q.run *= max(1, (batches+cores-1)/cores)
	}
	linalg.Parallel((x.Cols+q.run-1)/q.run, q)
}

// Run evaluates one run of members.
func (q *qgDrift) Run(part, worker int) {
	for from, end := part*q.run, min((part+1)*q.run, q.x.Cols); from < end; from += fft.Lanes {
		to := min(from+fft.Lanes, end)
		q.workers[worker].drift(q.dst.ColRange(from, to), q.x.ColRange(from, to))
	}
}

// qgWorker is one core's scratch space.
type qgWorker struct {
	*qgOperators
	plan *fft.Plan
	// pitch is the distance between rows, n+1. The spare cell keeps a column from
	// crowding into a few cache sets, and lets ky = 0 find its opposite at n.
	pitch    int
	spectrum []fft.Cell                // of q, at [kx][ky]
	gradient [gradientCount][]fft.Cell // at [y][kx]; discarded columns are not read
	tendency []fft.Cell                // takes over a gradient's rows: first the Jacobian, then the whole drift
	lines    [gradientCount][]fft.Cell
}

func newQGWorker(o *qgOperators) *qgWorker {
	w := &qgWorker{qgOperators: o, plan: fft.NewPlan(o.n), pitch: o.n + 1}
	w.spectrum = make([]fft.Cell, o.n*w.pitch)
	for g := range gradientCount {
		w.gradient[g], w.lines[g] = make([]fft.Cell, o.n*w.pitch), make([]fft.Cell, o.n)
	}
	w.tendency = w.gradient[0]
	return w
}

func (w *qgWorker) drift(dst, x linalg.Matrix) {
	w.toSpectrum(&x)
	w.differentiate()
	w.multiplyGradients()
	w.addLinearTerms()
	w.toGrid(&dst)
}

func (w *qgWorker) toSpectrum(x *linalg.Matrix) {
	for y := range w.n {
		fft.Load(w.lines[0], x, y*w.n, (w.n+y)*w.n)
		w.plan.Forward(w.spectrum[y:], w.pitch, w.lines[0], 1)
	}
	for kx := range w.n {
		column := w.spectrum[kx*w.pitch:]
		w.plan.Forward(column, 1, column, 1)
		column[w.n] = column[0]
	}
}

// column returns q's coefficients at kx from one ky up to another, and those at the opposite wave vectors.
func (w *qgWorker) column(kx, from, to int) (z, opposite []fft.Cell) {
	return w.spectrum[kx*w.pitch+from:], w.spectrum[(-kx&(w.n-1))*w.pitch+w.n+1-to:]
}

func (w *qgWorker) differentiate() {
	for kx := range w.n {
		if !w.kept(kx) {
			continue
		}
		for _, band := range [2][2]int{{0, w.cutoff + 1}, {w.n - w.cutoff, w.n}} {
			z, opposite := w.column(kx, band[0], band[1])
			fft.Gradients(&w.lines, band[0], z, opposite, w.waves[kx*w.n:][band[0]:band[1]])
		}
		for g, line := range &w.lines {
			w.plan.InverseBanded(w.gradient[g][kx:], w.pitch, line, 1)
		}
	}
}

func (w *qgWorker) multiplyGradients() {
	for y := range w.n {
		for g, line := range &w.lines {
			w.plan.InverseBanded(line, 1, w.gradient[g][y*w.pitch:], 1)
		}
		product := w.lines[0]
		stencil.Jacobian(fft.Floats(product), fft.Floats(w.lines[streamX]), fft.Floats(w.lines[streamY]),
			fft.Floats(w.lines[vorticityX]), fft.Floats(w.lines[vorticityY]))
		w.plan.Forward(w.tendency[y*w.pitch:], 1, product, 1)
	}
}

func (w *qgWorker) addLinearTerms() {
	total, jacobian := w.lines[0], w.lines[1]
	low, high := w.cutoff+1, w.n-w.cutoff
	for kx := range w.n {
		z, opposite := w.column(kx, 0, w.n)
		fft.Filter(total, z, opposite, w.linear[kx*w.n:])
		if w.kept(kx) {
			w.plan.Forward(jacobian, 1, w.tendency[kx:], w.pitch)
			linalg.Axpy(fft.Floats(total[:low]), 1, fft.Floats(jacobian[:low]))
			linalg.Axpy(fft.Floats(total[high:]), 1, fft.Floats(jacobian[high:]))
		}
		w.plan.Inverse(w.tendency[kx:], w.pitch, total, 1)
	}
}

func (w *qgWorker) toGrid(dst *linalg.Matrix) {
	for y := range w.n {
		w.plan.Inverse(w.lines[0], 1, w.tendency[y*w.pitch:], 1)
		fft.Store(dst, y*w.n, (w.n+y)*w.n, w.lines[0], w.forcing[y*w.n:])
	}
}
