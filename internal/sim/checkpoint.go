package sim

import (
	"slices"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/score"
)

// Checkpoint is a simulation's state between two steps. It never changes. A
// change applied at one step voids the checkpoints of later steps.
type Checkpoint struct {
	step, applied int
	current       *experiment.Experiment
	truth         truthState
	latest        Observed
	cards         []score.Card
	snapshots     []filters.Snapshot
	ledgers       []ledger
}

// Step is the number of steps completed.
func (c *Checkpoint) Step() int { return c.step }

// Bytes is the memory that the checkpoint holds.
func (c *Checkpoint) Bytes() int {
	const overhead = 2048 // streams and running sums
	total := overhead + 8*(len(c.truth.state)+3*len(c.latest.Sensor))
	for i, snapshot := range c.snapshots {
		total += snapshot.Bytes() + c.ledgers[i].bytes() + overhead/2
	}
	return total
}

// Save copies the state. Call it between steps.
func (s *Simulation) Save() *Checkpoint {
	s.beforeLast = nil // the checkpoint counts the latest event as it stands
	c := &Checkpoint{step: s.step, applied: s.applied, current: s.current, latest: s.latest.clone()}
	if s.truth != nil {
		c.truth = s.truth.truthState.clone()
	}
	for _, track := range s.tracks {
		c.cards = append(c.cards, track.card)
		c.snapshots = append(c.snapshots, track.save())
		c.ledgers = append(c.ledgers, track.hindsight.clone())
	}
	return c
}

// Restore goes back to a checkpoint of this simulation, bit for bit. Events
// recorded since then replay as it steps on.
func (s *Simulation) Restore(c *Checkpoint) {
	s.configure(c.current)
	s.step, s.applied, s.now, s.latest = c.step, c.applied, c.current.At(c.step), c.latest.clone()
	s.midway, s.due, s.beforeLast, s.breakdown = false, false, nil, nil
	if s.truth != nil {
		s.truth.truthState = c.truth.clone()
	}
	for i, track := range s.tracks {
		track.card, track.update, track.hindsight.ledger = c.cards[i], filters.Update{}, c.ledgers[i].clone()
		if !track.failed() {
			track.filter.Restore(c.snapshots[i])
		}
	}
	s.replay()
}

func (t truthState) clone() truthState {
	t.state = slices.Clone(t.state)
	return t
}

func (o Observed) clone() Observed {
	return Observed{o.Step, o.Readings.Clone()}
}
