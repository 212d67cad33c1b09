package sim

import (
	"context"
	"slices"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/score"
)

// Results are what a whole run gave.
type Results struct {
	Experiment *experiment.Experiment `json:"experiment"`
	Filters    []Result               `json:"filters"`
	Reference  *Result                `json:"reference"`
	// Notes are the warnings about the filters' health. The caller may put the experiment's own before them.
	Notes []string `json:"notes"`
}

// Result is one filter's outcome. A failed filter has no scores but its
// seconds, since a mean over part of a run does not compare with the others.
type Result struct {
	Label    string   `json:"label"`
	Method   string   `json:"method"`
	Status   string   `json:"status"` // score.StateOK or score.StateFailed
	Failure  string   `json:"failure,omitempty"`
	FailedAt *float64 `json:"failed_at,omitempty"`
	score.Verdict
	score.Scores
	RankHistogram []float64 `json:"rank_histogram"`
	Final         *Final    `json:"final"`
}

// Final is a filter's last estimate.
type Final struct {
	Mean     []float64 `json:"mean"`
	Variance []float64 `json:"variance"`
	// Eigenvalues are the covariance's largest, descending.
	Eigenvalues []float64 `json:"eigenvalues"`
	Rank        *int      `json:"rank"`
}

// Run runs an experiment to its end. If each is not nil, it is called at step 0
// and after every step, and its error ends the run.
func Run(ctx context.Context, e *experiment.Experiment, each func(*Simulation) error) (*Results, error) {
	s, err := New(ctx, e)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	for ; err == nil; err = s.Step() {
		if each != nil {
			if err := each(s); err != nil {
				return nil, err
			}
		}
		if s.Done() {
			return s.Results(), nil
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return nil, err
}

// Results gives the outcome of the steps so far.
func (s *Simulation) Results() *Results {
	results := &Results{Experiment: s.started, Filters: []Result{}, Notes: []string{}}
	for _, track := range s.tracks {
		card := track.finalCard()
		result := track.result(card)
		if note := result.Health.Note(result.Label); note != "" {
			results.Notes = append(results.Notes, note)
		}
		if card.Warning() != "" {
			results.Notes = append(results.Notes, result.Label+": "+card.Warning()+".")
		}
		if track.Reference {
			results.Reference = &result
		} else {
			if s.reference().Reference && s.reference().failed() {
				result.MeanError, result.CovError = nil, nil // they would cover only part of the run
			}
			results.Filters = append(results.Filters, result)
		}
	}
	return results
}

func (t *Track) result(card *score.Card) Result {
	result := Result{Label: t.Label, Method: t.Method.Name, Status: score.StateOK, Verdict: t.card.Verdict(t.subject)}
	estimate := t.Estimate()
	if estimate == nil {
		result.Status, result.Failure, result.FailedAt = score.StateFailed, t.card.Failure.Cause.Error(), &t.card.Failure.Time
		result.Seconds = t.card.Busy.Seconds()
		return result
	}
	const eigenvalues = 10
	scores, histogram := card.Final()
	result.Scores, result.RankHistogram = scores, slices.Clone(histogram)
	result.Final = &Final{Mean: slices.Clone(estimate.Mean), Variance: make([]float64, len(estimate.Mean)), Eigenvalues: estimate.Eigenvalues(eigenvalues)}
	estimate.Variances(result.Final.Variance)
	if rank := estimate.Rank(); rank > 0 {
		result.Final.Rank = &rank
	}
	return result
}
