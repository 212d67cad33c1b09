package study

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/filterscope/filterscope/internal/param"
)

const maxShards = 100_000

// Shard is part Index of Count, counted from 1. The zero Shard is the whole study.
type Shard struct{ Index, Count int }

// ParseShard reads I/N.
func ParseShard(text string) (Shard, error) {
	first, second, _ := strings.Cut(text, "/")
	index, badIndex := strconv.Atoi(strings.TrimSpace(first))
	count, badCount := strconv.Atoi(strings.TrimSpace(second))
	if badIndex != nil || badCount != nil || index < 1 || index > count || count > maxShards {
		return Shard{}, param.Errorf("", "%s is not allowed; use I/N with I from 1 to N, as in 3/8", param.Describe(text))
	}
	return Shard{index, count}, nil
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// groups lists the trials that belong on one machine: all those beside one
// reference, which then runs once. Any other trial is a group of its own.
func (p *Plan) groups() [][]int {
	var groups [][]int
	beside := map[int]int{} // experiment to group
	for t, trial := range p.Trials {
		if g, ok := beside[trial.Experiment]; ok {
			groups[g] = append(groups[g], t)
			continue
		}
		if p.Experiments[trial.Experiment]["reference"] != nil && trial.Window == nil {
			beside[trial.Experiment] = len(groups)
		}
		groups = append(groups, []int{t})
	}
	return groups
}

// Parts is the most shards that all get some work.
func (p *Plan) Parts() int { return len(p.groups()) * p.Seeds }

// owner deals each group's seeds round the shards, which spreads the costly groups evenly.
func (p *Plan) owner(group, seed, count int) Shard {
	return Shard{(group*p.Seeds+seed-p.FirstSeed)%count + 1, count}
}

// gap is the runs of one group and seed that have not finished.
type gap struct {
	group, seed int
	trials      []int
}

// gaps lists what a shard has left to do, seed by seed, so that whole curves appear early.
func (r *Results) gaps(shard Shard) []gap {
	var gaps []gap
	p, groups := r.Plan, r.Plan.groups()
	for i := range p.Seeds {
		seed := p.FirstSeed + i
		for g, group := range groups {
			if shard.Count > 0 && p.owner(g, seed, shard.Count) != shard {
				continue
			}
			left := slices.DeleteFunc(slices.Clone(group), func(t int) bool { _, done := r.outcome(seed, t); return done })
			if len(left) > 0 {
				gaps = append(gaps, gap{g, seed, left})
			}
		}
	}
	return gaps
}

// MissingShards lists those of count shards that have runs left.
func (r *Results) MissingShards(count int) []Shard {
	var missing []Shard
	for _, gap := range r.gaps(Shard{}) {
		missing = append(missing, r.Plan.owner(gap.group, gap.seed, count))
	}
	slices.SortFunc(missing, func(a, b Shard) int { return a.Index - b.Index })
	return slices.Compact(missing)
}
