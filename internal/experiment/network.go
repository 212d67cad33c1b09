package experiment

import "github.com/filterscope/filterscope/internal/observe"

// NewNetwork builds the experiment's sensors, for the truth or for one filter.
func (e *Experiment) NewNetwork() observe.Network { return observe.Variables(e.Layout()) }
