package sim

import (
	"maps"
	"reflect"
	"slices"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
)

// Apply makes a change now and records it, in place of any events recorded for later
// steps. Settings changed at one step make one event. A refused change leaves all as it was.
func (s *Simulation) Apply(event experiment.Event) error {
	if event.Set != nil {
		event.Set = experiment.Document(event.Set).Clone()
	}
	if event.Kick != 0 && s.truth == nil {
		return param.Errorf("kick", "a run on a table has no truth to kick")
	}
	next, err := s.current.With(event)
	if err != nil {
		return err
	}
	merged, merges := s.mergedWithLast(event, next)
	kept := s.applied
	if merges {
		event, kept = merged, kept-1
	}
	if kept >= s.started.MostEvents(append(slices.Clip(s.started.Events[:kept]), event)) {
		return param.Errorf("", "this run has recorded %d changes, the most that it can; restart it", s.applied)
	}
	if merges {
		s.applied = kept
		s.configure(s.beforeLast)
	}
	s.Analyse()
	event.Step = s.step
	before, recorded := s.current, *s.started
	recorded.Events = append(slices.Clip(recorded.Events[:s.applied]), event)
	s.started = &recorded
	s.replay()
	s.beforeLast = before
	return nil
}

// mergedWithLast joins a change to the last one, if that was made at this step
// and the two together lead to the same settings as one after the other.
func (s *Simulation) mergedWithLast(event experiment.Event, next *experiment.Experiment) (merged experiment.Event, ok bool) {
	if s.beforeLast == nil || s.midway {
		return merged, false
	}
	last := s.started.Events[s.applied-1]
	if last.Step != s.step || last.Kick != 0 || event.Kick != 0 || last.Set == nil {
		return merged, false
	}
	merged.Set = maps.Clone(last.Set)
	maps.Copy(merged.Set, event.Set)
	together, err := s.beforeLast.With(merged)
	return merged, err == nil && reflect.DeepEqual(together.Document(), next.Document())
}

// replay applies the recorded events that are due.
func (s *Simulation) replay() {
	for events := s.started.Events; s.applied < len(events) && events[s.applied].Step <= s.step; s.applied++ {
		event := events[s.applied]
		s.beforeLast = nil
		// Resolve or Apply has checked it. Only a change made midway can clash with one replayed since.
		if next, err := s.current.With(event); err == nil {
			s.configure(next)
		}
		if event.Kick > 0 && s.truth != nil {
			s.truth.kick(event.Kick)
		}
	}
}
