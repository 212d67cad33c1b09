package study

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/score"
	"github.com/filterscope/filterscope/internal/sim"
)

// Score is a number that each run may have.
type Score struct {
	Key   string `json:"key"`
	Label string `json:"label"`
	// worst is +1 if high is bad, -1 if low is bad, and 0 if the score is no measure of error.
	worst int
	read  func(score.Scores) *float64
}

// scores is in the order of the table's columns. New ones go last.
var scores = []Score{
	{"rmse", "RMSE against the truth", 1, func(s score.Scores) *float64 { return s.RMSE }},
	{"rmse_analysis", "RMSE after analyses", 1, func(s score.Scores) *float64 { return s.RMSEAnalysis }},
	{"spread", "Spread", 0, func(s score.Scores) *float64 { return s.Spread }},
	{"crps", "CRPS", 1, func(s score.Scores) *float64 { return s.CRPS }},
	{"mean_error", "Mean error against the reference", 1, func(s score.Scores) *float64 { return s.MeanError }},
	{"cov_error", "Relative covariance error", 1, func(s score.Scores) *float64 { return s.CovError }},
	{"innovation", "Innovation", 1, func(s score.Scores) *float64 { return s.Innovation }},
	{"log_likelihood", "Log-likelihood", -1, func(s score.Scores) *float64 { return s.LogLikelihood }},
	{"ess", "Effective sample size", 0, func(s score.Scores) *float64 { return s.ESS }},
	{"mean_rank", "Mean rank", 0, func(s score.Scores) *float64 { return s.Rank }},
	{"seconds", "Compute time per run (s)", 0, func(s score.Scores) *float64 { return &s.Seconds }},
	{"rmse_smoothed", "RMSE after smoothing", 1, func(s score.Scores) *float64 { return s.RMSESmoothed }},
	{"model_runs", "Model runs per step", 0, func(s score.Scores) *float64 { return s.ModelRuns }},
}

func scoreKeys() []string {
	keys := make([]string, len(scores))
	for i, value := range scores {
		keys[i] = value.Key
	}
	return keys
}

// scoresNamed returns the scores with these keys, leaving out any that this release lacks.
func scoresNamed(keys []string) []Score {
	var named []Score
	for _, key := range keys {
		if i := slices.Index(scoreKeys(), key); i >= 0 {
			named = append(named, scores[i])
		}
	}
	return named
}

func usualScores(e *experiment.Experiment, axes []Axis) []string {
	keys := []string{"rmse", "spread"}
	if !e.HasTruth() {
		keys = []string{"log_likelihood", "innovation"}
	}
	if e.Reference != nil {
		keys = []string{keys[0], "mean_error", "cov_error"}
	}
	// A lag leaves most filters' other scores as they are.
	variesLag := slices.ContainsFunc(axes, func(axis Axis) bool { return axis.Key == "lag" || strings.HasSuffix(axis.Key, ".lag") })
	if variesLag && e.HasTruth() {
		keys = append(keys, "rmse_smoothed")
	}
	return keys
}

// The states in which a run can end.
const (
	statusOK     = "ok"
	statusFailed = "failed"
)

// Outcome is what one run gave.
type Outcome struct {
	Trial    int    `json:"trial"`
	Status   string `json:"status"`
	Diverged bool   `json:"diverged,omitempty"`
	// Collapsed is nil in a cell of a release that did not judge it.
	Collapsed *bool  `json:"collapsed,omitempty"`
	Failure   string `json:"failure,omitempty"`
	// Retry marks the crash or hang of a user's program, which may not happen again.
	Retry  bool               `json:"retry,omitempty"`
	Scores map[string]float64 `json:"scores,omitempty"`
	// Exponents and KaplanYorke belong to a Lyapunov window.
	Exponents   []float64 `json:"exponents,omitempty"`
	KaplanYorke *float64  `json:"kaplan_yorke,omitempty"`
}

func (o Outcome) collapsed() bool { return o.Collapsed != nil && *o.Collapsed }

// outcomeOf keeps no scores of a failed run: a mean over part of it would not compare with the others.
func outcomeOf(trial int, result sim.Result) Outcome {
	if result.Status != statusOK {
		return Outcome{Trial: trial, Status: statusFailed, Collapsed: new(false), Failure: failureText(result)}
	}
	outcome := Outcome{Trial: trial, Status: statusOK, Diverged: result.Diverged, Collapsed: new(result.Collapsed), Scores: map[string]float64{}}
	for _, value := range scores {
		if x := value.read(result.Scores); x != nil && finite(*x) {
			outcome.Scores[value.Key] = *x
		}
	}
	return outcome
}

func failureText(result sim.Result) string {
	if result.FailedAt == nil {
		return result.Failure
	}
	return fmt.Sprintf("at t = %.4g: %s", *result.FailedAt, result.Failure)
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
