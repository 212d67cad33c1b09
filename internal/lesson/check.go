package lesson

import (
	"context"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/sim"
)

// Verdict is what the runs made of one claim.
type Verdict struct {
	Step int // counted from 1
	Claim
	// Shown is the value with the lesson's own seed, and Others with the seeds
	// after it. A value is NaN if the measure never applied or the filter failed.
	Shown  float64
	Others []float64
}

// Agreeing counts the other seeds with which the claim holds.
func (v Verdict) Agreeing() (count int) {
	for _, value := range v.Others {
		if v.Holds(value) {
			count++
		}
	}
	return count
}

// Upheld reports that the claim is true of the run that students see, and is no
// fluke of it: at least three quarters of the other seeds agree.
func (v Verdict) Upheld() bool { return v.Holds(v.Shown) && 4*v.Agreeing() >= 3*len(v.Others) }

// Check runs a lesson's experiments, with their own seeds and with as many
// others as asked, and measures every claim.
func (l *Lesson) Check(ctx context.Context, otherSeeds int) ([]Verdict, error) {
	var verdicts []Verdict
	for i, step := range l.Steps {
		for _, claim := range step.Claims {
			verdicts = append(verdicts, Verdict{Step: i + 1, Claim: claim})
		}
	}
	for offset := range otherSeeds + 1 {
		var runs schedule
		ratios := make([][2]*probe, len(verdicts))
		for i, v := range verdicts {
			ratios[i] = [2]*probe{runs.add(v.of), {sum: 1, samples: 1}}
			if v.per != nil {
				ratios[i][1] = runs.add(*v.per)
			}
		}
		for _, run := range runs {
			if err := run.perform(ctx, offset); err != nil {
				return nil, err
			}
		}
		for i, ratio := range ratios {
			value := ratio[0].mean() / ratio[1].mean()
			if offset == 0 {
				verdicts[i].Shown = value
			} else {
				verdicts[i].Others = append(verdicts[i].Others, value)
			}
		}
	}
	return verdicts, nil
}

// schedule gathers the quantities of equal experiments, so that each runs once.
type schedule []*run

type run struct {
	settings string
	probes   []*probe
}

func (s *schedule) add(q quantity) *probe {
	settings := string(q.experiment.YAML())
	at := slices.IndexFunc(*s, func(r *run) bool { return r.settings == settings })
	if at < 0 {
		at, *s = len(*s), append(*s, &run{settings: settings})
	}
	p := &probe{quantity: q}
	(*s)[at].probes = append((*s)[at].probes, p)
	return p
}

func (r *run) perform(ctx context.Context, seedOffset int) error {
	document := r.probes[0].experiment.Document()
	document["seed"] = r.probes[0].experiment.Seed + seedOffset
	e, err := experiment.Resolve(document, r.probes[0].experiment.Again())
	if err != nil {
		return err
	}
	if err := r.takeExponents(ctx, e); err != nil {
		return err
	}
	end := e.StartTime()
	for _, p := range r.probes {
		if p.measure != exponent {
			end = max(end, p.to)
		}
		if measures[p.measure].ofPast != nil {
			end = max(end, e.EndTime()) // later observations still revise it
		}
	}
	s, err := sim.New(ctx, e)
	if err != nil {
		return err
	}
	defer s.Close()
	for r.sample(s, false); !s.Done() && s.Time() < end-e.Dt/2; r.sample(s, false) {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := s.Forecast(); err != nil {
			return err
		}
		r.sample(s, true)
		s.Analyse()
	}
	for _, p := range r.probes {
		p.takePast(s, func(t *sim.Track, past *sim.Past) { t.Pending(past, math.MaxInt, true) })
	}
	return nil
}

// takeExponents measures as many exponents as the probes need, over the page's own horizon.
func (r *run) takeExponents(ctx context.Context, e *experiment.Experiment) error {
	options := e.LyapunovDefaults()
	wanting := slices.DeleteFunc(slices.Clone(r.probes), func(p *probe) bool { return p.measure != exponent })
	if len(wanting) == 0 {
		return nil
	}
	options.Count = slices.MaxFunc(wanting, func(a, b *probe) int { return a.count - b.count }).count
	spectrum, err := sim.Lyapunov(ctx, e, options)
	if err != nil {
		return err
	}
	for _, p := range wanting {
		p.sum, p.samples = spectrum.Exponents[p.count-1], 1
	}
	return nil
}

// sample serves the probes that want this moment, which is midway through a step or at its end.
func (r *run) sample(s *sim.Simulation, midway bool) {
	observed := justObserved(s) != nil
	for _, p := range r.probes {
		if !midway {
			p.takePast(s, (*sim.Track).Settled)
		}
		if p.covers(s, s.Time()) && midway == (p.when == "forecast") && (observed || p.when == "") {
			p.take(s)
		}
	}
}

// probe averages a quantity as its run goes by.
type probe struct {
	quantity
	sum, samples float64
	past         sim.Past // scratch
}

func (p *probe) mean() float64 { return p.sum / p.samples }

func (p *probe) covers(s *sim.Simulation, time float64) bool {
	slack := s.Current().Dt / 2
	return time >= p.from-slack && time < p.to+slack
}

// takePast counts some of a smoother's estimates, if the probe is after those.
func (p *probe) takePast(s *sim.Simulation, recall func(*sim.Track, *sim.Past)) {
	measure := measures[p.measure].ofPast
	if measure == nil {
		return
	}
	track := s.Tracks()[p.filter]
	if track.Estimate() == nil {
		p.sum = math.NaN()
	}
	recall(track, &p.past)
	for row, kept := range p.past.Steps {
		if p.covers(s, kept.Time) && (kept.Observed || p.when == "") {
			p.sum, p.samples = p.sum+measure(p.quantity, &p.past, row), p.samples+1
		}
	}
}

func (p *probe) take(s *sim.Simulation) {
	value := math.NaN()
	switch measure := measures[p.measure]; {
	case measure.ofTruth != nil && s.Truth() != nil:
		value = measure.ofTruth(p.quantity, s.Truth())
	case measure.ofFilter == nil:
	case s.Tracks()[p.filter].Estimate() == nil && p.measure != "lost":
		p.sum = math.NaN() // the mean up to a failure would flatter the filter
	default:
		value = measure.ofFilter(p.quantity, s, s.Tracks()[p.filter])
	}
	if !math.IsNaN(value) {
		p.sum, p.samples = p.sum+value, p.samples+1
	}
}
