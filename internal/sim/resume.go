package sim

import (
	"io"
	"reflect"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/sim/internal/deep"
)

// settingTypes are what a checkpoint points to and does not own. A simulation that resumes has its own.
var settingTypes = []reflect.Type{reflect.TypeFor[*experiment.Experiment](), reflect.TypeFor[*filters.Description]()}

// Encode writes all that the checkpoint holds, for Resume in another process of the same build.
func (c *Checkpoint) Encode(w io.Writer) error { return deep.Write(w, c, settingTypes...) }

// Resume takes a new simulation to an encoded checkpoint of the same experiment,
// bit for bit. After an error the simulation is as it was.
func (s *Simulation) Resume(r io.Reader) error {
	c := s.Save()
	if err := deep.Read(r, c, settingTypes...); err != nil {
		return err
	}
	for _, event := range s.started.Events[s.applied:c.applied] {
		if next, err := c.current.With(event); err == nil {
			c.current = next
		}
	}
	s.Restore(c)
	return nil
}
