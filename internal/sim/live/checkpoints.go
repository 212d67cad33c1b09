package live

import (
	"math"
	"slices"
	"sort"
	"time"

	"github.com/filterscope/filterscope/internal/sim"
)

const (
	mostCheckpoints = 48
	// A checkpoint is saved after so much work, or so many steps, whichever comes first.
	checkpointWork  = 100 * time.Millisecond
	checkpointSteps = 500
)

// checkpoints lets a run go back. Within a budget, they lie thick in the near
// past and thin in the far past. The first, at step 0, always stays.
type checkpoints struct {
	budget float64           // bytes
	saved  []*sim.Checkpoint // by step
	work   time.Duration     // since the last was saved
}

// latest returns the last checkpoint at or before a step.
func (c *checkpoints) latest(step int) *sim.Checkpoint { return c.saved[c.through(step)-1] }

func (c *checkpoints) through(step int) int {
	return sort.Search(len(c.saved), func(i int) bool { return c.saved[i].Step() > step })
}

func (c *checkpoints) dropAfter(step int) {
	c.saved = slices.Delete(c.saved, c.through(step), len(c.saved))
}

// consider counts a step's work, and saves if it is time to.
func (c *checkpoints) consider(s *sim.Simulation, spent time.Duration) {
	c.work += spent
	last := c.latest(s.Steps())
	gap, room := s.Steps()-last.Step(), 2*float64(last.Bytes()) <= c.budget
	if room && gap > 0 && (gap >= checkpointSteps || c.work >= checkpointWork) {
		c.save(s)
	}
}

func (c *checkpoints) save(s *sim.Simulation) {
	c.saved, c.work = slices.Insert(c.saved, c.through(s.Steps()), s.Save()), 0
	for len(c.saved) > mostCheckpoints || len(c.saved) > 1 && c.bytes() > c.budget {
		spare := c.leastMissed(s.Steps())
		c.saved = slices.Delete(c.saved, spare, spare+1)
	}
}

func (c *checkpoints) bytes() (total float64) {
	for _, checkpoint := range c.saved {
		total += float64(checkpoint.Bytes())
	}
	return total
}

// leastMissed finds the checkpoint that would leave the smallest gap for its
// distance from the present. It spares the last unless no other can go.
func (c *checkpoints) leastMissed(present int) int {
	best, least := len(c.saved)-1, math.Inf(1)
	for i := 1; i < len(c.saved)-1; i++ {
		gap := float64(c.saved[i+1].Step() - c.saved[i-1].Step())
		if loss := gap / math.Sqrt(math.Abs(float64(c.saved[i].Step()-present))); loss < least {
			best, least = i, loss
		}
	}
	return best
}
