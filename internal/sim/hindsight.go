package sim

import (
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/score"
)

// ledger says which estimates a smoother holds, oldest first. An estimate settles
// once lag later analyses have revised it, and is dropped at the next step.
type ledger struct {
	kept     []Kept
	truths   []float64 // one after another; empty with a table
	settled  int       // of the oldest
	analyses int       // so far
	idle     int       // steps since the last of them
}

// Kept describes the step of an estimate that a smoother holds.
type Kept struct {
	Step     int
	Time     float64
	Observed bool // the step had an analysis

	counted  bool // it is past the burn-in
	analyses int  // up to and at it
}

func (l ledger) clone() ledger {
	l.kept, l.truths = slices.Clone(l.kept), slices.Clone(l.truths)
	return l
}

func (l *ledger) bytes() int { return 40*len(l.kept) + 8*len(l.truths) }

// Past is a stretch of a smoother's revised estimates, oldest first, with a row of each matrix for each.
type Past struct {
	Steps          []Kept
	Mean, Variance linalg.Matrix
	// Errors are root mean square distances from the truth, and NaN with a table.
	Errors []float64
	// Warning says why the estimates should not be trusted.
	Warning string
}

// hindsight runs a smoother's memory. With a lag of 0 it does nothing.
type hindsight struct {
	ledger
	lag    int
	timing filters.Timing
	scored int  // variables, since estimated parameters are left out
	past   Past // scratch
}

func (t *Track) memory() filters.Memory { return t.filter.(filters.Smoother).Memory() }

// Smooths reports whether the filter revises its past estimates.
func (t *Track) Smooths() bool { return t.hindsight.lag > 0 }

// forgetSettled drops the estimates that the step before made final.
func (t *Track) forgetSettled() {
	h := &t.hindsight
	if h.settled == 0 {
		return
	}
	t.memory().Forget(h.settled)
	h.truths = slices.Delete(h.truths, 0, len(h.truths)/len(h.kept)*h.settled)
	h.kept, h.settled = slices.Delete(h.kept, 0, h.settled), 0
}

// remember keeps the step's estimate, and scores those that its analysis made final.
func (t *Track) remember(s *Simulation) {
	h := &t.hindsight
	h.idle++
	if s.due {
		h.analyses, h.idle = h.analyses+1, 0
	}
	// A longer silence than the memory was estimated for comes only of a live change.
	if s.due || h.timing.EveryStep && h.idle <= h.timing.Interval+1 {
		t.filter.(filters.Smoother).Keep()
		h.kept = append(h.kept, Kept{s.step, s.now.Time, s.due, s.scoring.Counted, h.analyses})
		h.truths = append(h.truths, s.Truth()...)
	}
	for h.settled < len(h.kept) && h.analyses-h.kept[h.settled].analyses >= h.lag {
		h.settled++
	}
	t.scorePast(&t.card, 0, h.settled)
}

// scorePast adds some kept estimates to a card.
func (t *Track) scorePast(card *score.Card, from, to int) {
	past := &t.hindsight.past
	// Without a truth there is nothing to score, but particles may have a warning.
	if from == to || len(t.hindsight.truths) == 0 && !t.Method.Particles {
		return
	}
	t.recall(past, from, to, false)
	for i, kept := range past.Steps {
		if kept.Observed {
			card.AddSmoothed(kept.counted, past.Errors[i], past.Warning)
		}
	}
}

// finalCard is the card as it would be if the run ended here, so that every kept estimate were final.
func (t *Track) finalCard() *score.Card {
	if !t.Smooths() || t.failed() {
		return &t.card
	}
	card := t.card
	t.scorePast(&card, t.hindsight.settled, len(t.hindsight.kept))
	return &card
}

func (t *Track) recall(dst *Past, from, to int, variances bool) {
	h := &t.hindsight
	dst.Steps, dst.Errors, dst.Warning = dst.Steps[:0], dst.Errors[:0], ""
	dst.Mean.Resize(0, 0)
	dst.Variance.Resize(0, 0)
	if from >= to || t.failed() {
		return
	}
	d := len(t.filter.Estimate().Mean)
	dst.Steps = append(dst.Steps, h.kept[from:to]...)
	dst.Mean.Resize(to-from, d)
	if variances {
		dst.Variance.Resize(to-from, d)
	}
	dst.Warning = t.memory().Recall(from, dst.Mean, dst.Variance)
	for i := range dst.Steps {
		distance := math.NaN()
		if len(h.truths) > 0 {
			distance = score.Distance(h.truths[(from+i)*d:][:h.scored], dst.Mean.Row(i))
		}
		dst.Errors = append(dst.Errors, distance)
	}
}

// Settled stores the smoothed estimates that the latest step made final.
func (t *Track) Settled(dst *Past) { t.recall(dst, 0, t.hindsight.settled, true) }

// SettledThrough is the last step whose smoothed estimate, if it has one, is final. It may be -1.
func (t *Track) SettledThrough() int {
	h := &t.hindsight
	if h.settled == len(h.kept) {
		return -1 // an analysis always leaves its own estimate pending, so there has been none
	}
	return h.kept[h.settled].Step - 1
}

// Pending stores the newest of those that later observations would still revise, at most so many.
// It costs a pass back through them, which is far cheaper without the variances.
func (t *Track) Pending(dst *Past, most int, variances bool) {
	kept := len(t.hindsight.kept)
	t.recall(dst, max(t.hindsight.settled, kept-most), kept, variances)
}
