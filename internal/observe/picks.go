package observe

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/random"
)

// Picks is an observation of single variables with independent Gaussian noise,
// which is the usual case and the fast one.
type Picks struct {
	Independent
	operator Operator
}

// NewPicks says that variable index[i] was read as value[i], with an error of variance[i].
func NewPicks(index []int, value, variance []float64) *Picks {
	return &Picks{Independent{value, variance}, Operator{Index: index}}
}

// Predict implements Observation.
func (p *Picks) Predict(dst, x linalg.Matrix) { p.operator.Apply(dst, x) }

// Site implements Observation.
func (p *Picks) Site(i int) int { return p.operator.Index[i] }

// Linear implements Observation.
func (p *Picks) Linear() *Operator { return &p.operator }

// Variables returns the network in which sensor i reads variable i.
func Variables(layout models.Layout) Network { return &variables{layout: layout} }

type variables struct {
	layout models.Layout
	picks  Picks
}

func (v *variables) Name(sensor int) string { return v.layout.Name(sensor) }

func (v *variables) Site(sensor int) int { return sensor }

func (v *variables) Variable(sensor int) int { return sensor }

func (v *variables) SetVariances(*Readings) {}

func (v *variables) Fault() error { return nil }

func (v *variables) Measure(r *Readings, truth []float64, rng *random.Stream) {
	rng.Normals(r.Value)
	for i, variable := range r.Sensor {
		r.Value[i] = truth[variable] + math.Sqrt(r.Variance[i])*r.Value[i]
	}
}

func (v *variables) Observation(r *Readings) Observation {
	v.picks = Picks{Independent{r.Value, r.Variance}, Operator{Index: r.Sensor}}
	return &v.picks
}
