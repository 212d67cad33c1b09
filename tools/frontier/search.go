package main

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// rival is a filter with the settings that are tuned for it.
type rival struct {
	method string
	knobs  []string
	// alwaysLocal keeps the radius from reaching 0.
	alwaysLocal bool
}

// rivals are in the order of the studies' filters.
var rivals = []rival{
	{method: "enkf", knobs: []string{"radius", "inflation"}},
	{method: "etkf", knobs: []string{"inflation", "rotate"}},
	{method: "letkf", knobs: []string{"radius", "inflation", "rotate"}, alwaysLocal: true},
	{method: "dlr-jmco", knobs: []string{"rank", "inflation"}},
	{method: "dlr-jmco", knobs: []string{"rank", "radius", "inflation"}, alwaysLocal: true},
	{method: "rrsqrt", knobs: []string{"radius", "inflation"}},
}

// The values that a search may try. A radius of 0 is the widest: it turns localisation off.
var (
	inflations = []any{1.0, 1.01, 1.02, 1.04, 1.06, 1.1, 1.15, 1.25, 1.4, 1.7, 2.0}
	radii      = []any{0.5, 0.7, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 9.0, 14.0, 20.0, 0.0}
	// rankShares are shares of the highest rank, which is one less than the members.
	rankShares = []any{0.125, 0.25, 0.375, 0.5, 0.65, 0.8, 1.0}
	rotations  = []any{false, true}
)

// leastGain is the share by which a move must lower the error. Less than that is noise.
const leastGain = 0.005

// setting gives each knob a place on its ladder of values.
type setting map[string]int

// scorer gives a filter's error, or +Inf once it is sure to exceed toBeat.
type scorer func(filter string, toBeat float64) float64

// search tunes one rival. Each budget starts from the best setting of the one before.
type search struct {
	rival
	score   scorer
	ladders map[string][]any
	at      setting
}

type finding struct {
	filter string
	score  float64
	tried  int
}

func newSearch(r rival, p problem, score scorer) *search {
	s := &search{rival: r, score: score, ladders: map[string][]any{"inflation": inflations, "radius": radii, "rank": rankShares, "rotate": rotations}}
	if r.alwaysLocal {
		s.ladders["radius"] = radii[:len(radii)-1]
	}
	s.at = setting{"inflation": slices.Index(inflations, any(p.inflation)), "radius": slices.Index(radii, any(p.radius)), "rank": slices.Index(rankShares, any(0.65))}
	return s
}

// tune moves one knob at a time while the error falls, until no knob has a better neighbour.
func (s *search) tune(budget int, mayLocalise bool) (best finding, found bool) {
	if !mayLocalise && s.alwaysLocal {
		return best, false
	}
	knobs := s.knobs
	if !mayLocalise {
		knobs = slices.DeleteFunc(slices.Clone(knobs), func(knob string) bool { return knob == "radius" })
	}
	best.filter = s.spell(budget, knobs, s.at)
	best.score = s.score(best.filter, math.Inf(1))
	tried := map[string]bool{best.filter: true}
	// move takes the next different value in a direction, if that is better.
	move := func(knob string, direction int) bool {
		next := maps.Clone(s.at)
		filter := best.filter
		for filter == best.filter {
			next[knob] += direction
			if next[knob] < 0 || next[knob] >= len(s.ladders[knob]) {
				return false
			}
			filter = s.spell(budget, knobs, next)
		}
		if tried[filter] {
			return false
		}
		tried[filter] = true
		toBeat := (1 - leastGain) * best.score
		score := s.score(filter, toBeat)
		if score >= toBeat {
			return false
		}
		s.at, best.filter, best.score = next, filter, score
		return true
	}
	for moved := true; moved; {
		moved = false
		for _, knob := range knobs {
			for _, direction := range []int{1, -1} {
				for move(knob, direction) {
					moved = true
				}
			}
		}
	}
	best.tried = len(tried)
	return best, true
}

// spell writes a filter that runs the model at most budget times a step, as --filter takes it.
func (s *search) spell(budget int, knobs []string, at setting) string {
	pairs := []string{fmt.Sprint("members=", budget)}
	if s.method == "rrsqrt" {
		pairs[0] = fmt.Sprint("rank=", budget-1)
	}
	for _, knob := range knobs {
		value := s.ladders[knob][at[knob]]
		if knob == "rank" {
			value = max(1, math.Round(value.(float64)*float64(budget-1)))
		}
		pairs = append(pairs, fmt.Sprint(knob, "=", value))
	}
	return s.method + ":" + strings.Join(pairs, ",")
}
