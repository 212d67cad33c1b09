package study

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"

	"github.com/filterscope/filterscope/internal/experiment"
)

// part is one aspect of a plan, under the name that a refusal gives it.
type part struct {
	name  string
	value any
}

// parts lists what makes a study the one it is, the likeliest cause of a difference first.
func (p *Plan) parts() []part {
	return append(p.gridParts(),
		part{"another experiment", p.Experiments},
		part{"other filters", []any{p.Series, p.Trials, p.Entries}})
}

// gridParts are the parts that no default can change.
func (p *Plan) gridParts() []part {
	var axes []any
	for _, axis := range p.Axes {
		axes = append(axes, axis.Key, axis.Values)
	}
	return []part{{"other varied settings", []any{axes, p.Combine}}, {"other seeds", []int{p.FirstSeed, p.Seeds}}}
}

// digest gives a new plan its id. Stored plans are checked against it, so its recipe is part of the format.
func (p *Plan) digest() string {
	hash := sha256.New()
	for _, part := range p.parts() {
		hash.Write([]byte(canonical(part.value)))
	}
	hash.Write([]byte(p.Program))
	return hex.EncodeToString(hash.Sum(nil)[:8])
}

// Difference says in a few words how p differs from other, or nothing if they are one
// study. Their ids may differ all the same: a plan lacks the settings of later releases.
func (p *Plan) Difference(other *Plan) string {
	if p.ID == other.ID {
		return ""
	}
	if name := firstDifference(p.gridParts(), other.gridParts()); name != "" {
		return name
	}
	if p.Program != other.Program {
		return "another program, or one that has been edited since"
	}
	return firstDifference(p.withDefaults(p.again).parts(), other.withDefaults(p.again).parts())
}

// Same reports whether two plans are of one study. It is quick for those that were planned here.
func (p *Plan) Same(other *Plan) bool {
	if p.freshID != "" && other.freshID != "" {
		return p.freshID == other.freshID
	}
	return p.Difference(other) == ""
}

func firstDifference(ours, theirs []part) string {
	for i, part := range ours {
		if canonical(part.value) != canonical(theirs[i].value) {
			return part.name
		}
	}
	return ""
}

// withDefaults spells the plan out as this release would run it. A trial that it cannot run stays as it is.
func (p *Plan) withDefaults(options experiment.Options) *Plan {
	filled := *p
	filled.Experiments, filled.Trials = slices.Clone(p.Experiments), slices.Clone(p.Trials)
	for t, trial := range p.Trials {
		e, err := experiment.Resolve(p.document([]int{t}, p.FirstSeed), options)
		if err != nil {
			continue
		}
		filled.Experiments[trial.Experiment] = sharedSettings(e)
		switch {
		case trial.Reference && e.Reference != nil:
			filled.Trials[t].Filter = flat(*e.Reference)
		case len(e.Filters) > 0:
			filled.Trials[t].Filter = flat(e.Filters[0])
		}
	}
	return &filled
}

// continuing returns p with the id and the spelling of a stored plan of the same study, which its cells bear.
func (p *Plan) continuing(stored *Plan) *Plan {
	if p.ID == stored.ID {
		return p
	}
	continued := *p
	continued.ID, continued.Experiments, continued.Trials = stored.ID, stored.Experiments, stored.Trials
	return &continued
}
