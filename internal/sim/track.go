package sim

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/random"
	"github.com/filterscope/filterscope/internal/score"
)

// Track is one filter in a simulation, with its scores and its health.
type Track struct {
	Label     string
	Method    filters.Description
	Reference bool

	card        score.Card
	subject     score.Subject
	filter      filters.Filter
	model       models.Model
	network     observe.Network
	update      filters.Update // of the latest analysis
	hindsight   hindsight
	moments     score.Moments
	predicted   score.Prediction
	predictedAt int // the step of that
}

func newTrack(ctx context.Context, e *experiment.Experiment, index int, label string) *Track {
	t := &Track{Label: label, Method: e.AllFilters()[index].Description(), Reference: index == len(e.Filters)}
	t.card, t.network = score.NewCard(&t.Method), e.NewNetwork()
	t.build(ctx, e, index)
	if e.AllFilters()[index].Smooths() {
		timing := e.Timing()
		t.hindsight = hindsight{lag: timing.Lag(t.subject.Params), timing: timing, scored: e.Actual.Shape.Size}
	}
	return t
}

// build names the filter's stream after its method and not its place, so that
// other filters can come and go without changing its numbers.
func (t *Track) build(ctx context.Context, e *experiment.Experiment, index int) {
	stream := "filter " + t.Method.Name
	if t.Reference {
		stream = "reference " + t.Method.Name
	}
	t.subject = score.Subject{Settings: e, Params: e.AllFilters()[index].Params}
	t.model = e.Believed.Model(e.Integrator)
	t.filter = t.Method.New(filters.Setup{
		Context: ctx, Model: t.model, Integrator: models.Integrator(e.Integrator),
		Params: e.AllFilters()[index].Params, Random: random.New(e.Seed, stream), Dt: e.Dt, FullRankPrior: e.FullRankPrior(),
	})
}

func (t *Track) start(prior models.Prior, now float64) { t.check(t.filter.Start(prior), now) }

// retune carries the filter's state over to one with other live settings.
func (t *Track) retune(ctx context.Context, e *experiment.Experiment, index int) {
	state := t.save()
	old := t.model
	t.build(ctx, e, index)
	_ = old.Close()
	if !t.failed() {
		t.filter.Restore(state)
	}
}

func (t *Track) save() filters.Snapshot {
	if t.failed() {
		return filters.Snapshot{}
	}
	return t.filter.Save()
}

// check marks the filter as failed if err is not nil, and reports whether it goes on.
func (t *Track) check(err error, now float64) bool {
	if err != nil {
		t.card.Fail(now, err)
		t.update = filters.Update{}
	}
	return err == nil
}

func (t *Track) forecast(s *Simulation) {
	t.forgetSettled()
	start, runs := time.Now(), t.filter.ModelRuns()
	err := t.filter.Forecast(s.task.from, s.task.dt)
	t.card.AddWork(time.Since(start), t.filter.ModelRuns()-runs, 1)
	t.check(s.forecastFailure(err, t), s.now.Time)
}

// assimilate analyses the observation if one is due, and scores the step.
func (t *Track) assimilate(s *Simulation) {
	t.card.BeginStep()
	t.forgetSettled() // a step of no length has no forecast
	if s.due && !t.analyse(s) {
		return
	}
	t.card.EndStep(&s.scoring, t.filter.Estimate())
	if t.Smooths() {
		t.remember(s)
	}
}

func (t *Track) analyse(s *Simulation) bool {
	obs := t.network.Observation(&s.latest.Readings)
	t.predicted.Set(t.filter.Estimate(), obs, s.truth == nil || s.predictionSpread)
	t.predictedAt = s.step
	t.card.AddForecast(&t.predicted)
	start, runs := time.Now(), t.filter.ModelRuns()
	update, err := t.filter.Analyse(obs)
	t.card.AddWork(time.Since(start), t.filter.ModelRuns()-runs, 0)
	if err != nil && t.network.Fault() != nil {
		err = fmt.Errorf("%w: keep its states where the sensor has a value, with model.bounds or with max() in the formula", t.network.Fault())
	}
	if !t.check(err, s.now.Time) {
		return false
	}
	t.update = update
	t.card.AddAnalysis(update, t.filter.Estimate())
	return true
}

// compare scores the filter against the reference, whose moments are up to date.
func (t *Track) compare(s *Simulation) {
	if !t.Reference {
		t.moments.Set(t.filter.Estimate())
		t.card.Compare(&s.scoring, &t.moments, &s.reference().moments)
	}
}

func (t *Track) failed() bool { return t.card.Failure != nil }

// Estimate views the filter's distribution. It is nil once the filter has failed.
func (t *Track) Estimate() *filters.Estimate {
	if t.failed() {
		return nil
	}
	return t.filter.Estimate()
}

// Predict stores what the filter now expects of some readings: their means and, unless it is nil, their variances.
func (t *Track) Predict(readings *observe.Readings, mean, variance []float64) {
	t.filter.Estimate().Predict(t.network.Observation(readings), mean, variance)
}

// Prediction sets the forecast against the readings that were analysed at a step.
// It is nil unless that was the latest analysis.
func (t *Track) Prediction(step int) *score.Prediction {
	if t.failed() || t.predictedAt != step {
		return nil
	}
	return &t.predicted
}

// Now holds the scores of the latest step.
func (t *Track) Now() score.Instant { return t.card.Now }

// Scores gives the means so far; during the burn-in, those since the start.
func (t *Track) Scores() score.Scores { return t.finalCard().SoFar() }

// RankHistogram counts where the truth fell among the members. It is nil without a truth.
func (t *Track) RankHistogram() []float64 { return t.card.RankHistogram() }

// Health says how the filter is doing now.
func (t *Track) Health() score.Health { return t.card.Health(t.subject) }

// Parents gives, for the latest analysis, the particle that each was copied
// from. It is nil if there was no resampling.
func (t *Track) Parents() []int { return t.update.Parents }

// Update is the report on the latest analysis. It is zero after a restore, until the next one.
func (t *Track) Update() filters.Update { return t.update }

// Inflation is the factor that the filter chose at the present step, or NaN if it chose none.
func (t *Track) Inflation() float64 {
	if t.update.Inflation == 0 || math.IsNaN(t.card.Now.Innovation) { // the update outlasts its step
		return math.NaN()
	}
	return t.update.Inflation
}

// Warning tells of something that the filter has had to leave out, or is empty.
func (t *Track) Warning() string {
	if t.Method.Particles { // only they doubt their smoothed estimates, which cost a pass to recall
		return t.finalCard().Warning()
	}
	return t.card.Warning()
}
