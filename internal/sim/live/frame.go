package live

import (
	"math"

	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/live/wire"
)

// Packing moves a value by at most this share of the spread that it is seen against.
const packingShare = 0.01

var anyTolerance = math.Inf(1)

// camera encodes frames.
type camera struct {
	encoder wire.Encoder
	// before holds each filter's forecast during the analysis phase, nil for a failed one.
	before  []*shownEstimate
	now     shownEstimate
	scratch []float64
}

// shownStep counts a step that is halfway done, since its time and observation are on show.
func (e *engine) shownStep() int {
	if e.halfway {
		return e.simulation.Steps() + 1
	}
	return e.simulation.Steps()
}

func (c *camera) frame(e *engine) []byte {
	s := e.simulation
	frame := wire.Frame{
		Type: "frame", Epoch: e.config.Epoch, Step: e.shownStep(), T: s.Time(), Reached: max(e.reached, e.shownStep()),
		Phase: e.phase, Focus: e.config.Focus, Sensors: c.encoder.Indices(sitesOf(s)),
		Filters: make([]wire.FilterFrame, len(s.Tracks())),
	}
	finest := anyTolerance
	for i, track := range s.Tracks() {
		f, health := &frame.Filters[i], track.Health()
		f.Scores = scoresOf(track, s.Steps())
		f.Health = wire.Health{State: health.State, Message: health.Message, Advice: health.Advice, Warning: track.Warning()}
		estimate := track.Estimate()
		if estimate == nil {
			continue
		}
		c.now.take(estimate, &e.config, e.config.Focus)
		f.Distribution, finest = c.distribution(&c.now, e.config.Focus), min(finest, c.now.tolerance)
		c.addShape(f, estimate, e.config.Focus)
		f.Descent = c.descent(track.Update().Descent, &e.config)
		if e.phase == observationPhase {
			f.Densities = c.densities(densitiesOf(s, track, e.config.Focus))
		}
		if c.before != nil && c.before[i] != nil {
			f.Densities = c.densities(c.before[i].densities)
			f.Before = &wire.Before{Distribution: c.distribution(c.before[i], e.config.Focus)}
			f.Before.Offspring = c.offspring(track.Parents(), c.before[i].points)
		}
	}
	if truth := s.Truth(); truth != nil {
		frame.Truth = c.encoder.Packed(truth, finest)
	}
	if o := s.Observation(); o != nil && !(e.halfway && e.phase == forecastPhase) {
		frame.Observation = c.observation(o, s.Network())
		if e.phase != "" {
			frame.Observation.Likelihood = c.likelihood(s)
		}
	}
	return c.encoder.Finish(frame)
}

func (c *camera) distribution(p *shownEstimate, focus []int) wire.Distribution {
	d := wire.Distribution{Mean: c.encoder.Packed(p.mean, p.tolerance), SD: c.encoder.Packed(p.sd, p.tolerance)}
	if len(p.members) > 0 {
		d.Members = c.encoder.Packed(p.members, p.tolerance)
	}
	if p.points == 0 {
		return d
	}
	c.scratch = linalg.Resized(c.scratch, p.points*len(focus))
	tolerance := anyTolerance
	for column, v := range focus {
		values := p.valuesOf(v)
		if values == nil {
			return d
		}
		for j, value := range values {
			c.scratch[j*len(focus)+column] = value
		}
		tolerance = min(tolerance, packingShare*p.sd[v])
	}
	d.Cloud = c.encoder.Packed(c.scratch, tolerance)
	return d
}

// addShape adds the weights, the covariance in focus and the subspace.
func (c *camera) addShape(f *wire.FilterFrame, estimate *filters.Estimate, focus []int) {
	if estimate.Weights != nil {
		c.scratch = append(c.scratch[:0], estimate.Weights[:c.now.points]...)
		linalg.Scale(c.scratch, float64(estimate.Members()))
		f.Weights = c.encoder.Packed(c.scratch, anyTolerance)
	}
	c.scratch = linalg.Resized(c.scratch, len(estimate.Mean))
	covariance := make([]float64, 0, mostInFocus*mostInFocus)
	for _, v := range focus {
		estimate.CovarianceWith(c.scratch, v)
		for _, other := range focus {
			covariance = append(covariance, c.scratch[other])
		}
	}
	f.Covariance = c.encoder.Rounded(covariance)
	if f.Rank = estimate.Rank(); f.Rank > 0 && len(estimate.Mean) <= 3 {
		f.Basis = c.encoder.Rounded(estimate.Basis.Clone().Data)
	}
}

// offspring counts the copies that resampling made of each of the first particles.
func (c *camera) offspring(parents []int, points int) *wire.Array {
	if parents == nil {
		return nil
	}
	copies := make([]int, points)
	for _, parent := range parents {
		if parent < points {
			copies[parent]++
		}
	}
	return c.encoder.Indices(copies)
}

// rememberForecast keeps what the coming analysis will change. Unless the model
// is large it keeps the clouds of all variables, in case the focus moves.
func (c *camera) rememberForecast(s *sim.Simulation, config *config) {
	const largeModel = 256
	variables := config.Focus
	if config.Layout.Size <= largeModel {
		variables = make([]int, config.Layout.Size)
		for v := range variables {
			variables[v] = v
		}
	}
	c.before = make([]*shownEstimate, len(s.Tracks()))
	for i, track := range s.Tracks() {
		if estimate := track.Estimate(); estimate != nil {
			c.before[i] = new(shownEstimate)
			c.before[i].take(estimate, config, variables)
			c.before[i].densities = densitiesOf(s, track, config.Tracked)
		}
	}
}

func scoresOf(track *sim.Track, steps int) wire.Scores {
	single := func(score *float64) *float32 {
		if score == nil || math.IsNaN(*score) {
			return nil
		}
		return new(wire.Single(*score))
	}
	s := track.Scores()
	scores := wire.Scores{
		RMSE: single(s.RMSE), RMSEAnalysis: single(s.RMSEAnalysis), Spread: single(s.Spread), CRPS: single(s.CRPS),
		MeanError: single(s.MeanError), CovError: single(s.CovError),
		Innovation: single(s.Innovation), LogLikelihood: single(s.LogLikelihood), RMSESmoothed: single(s.RMSESmoothed),
	}
	if steps > 0 {
		scores.StepSeconds = single(new(s.Seconds / float64(steps)))
		scores.ModelRuns = single(s.ModelRuns)
	}
	return scores
}
