package filters

import (
	"testing"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/random"
)

// speckled is a model with independent noise on two variables in three, which it can give in either form.
type speckled struct {
	models.Model
	sparse    bool
	variables []int
	values    []float64
	modes     linalg.Matrix // empty if it is sparse
}

func newSpeckled(quiet models.Model, sparse bool) *speckled {
	m, d := &speckled{Model: quiet, sparse: sparse}, quiet.Shape().Size
	for i := range d {
		if i%3 > 0 {
			m.variables, m.values = append(m.variables, i), append(m.values, 0.1*float64(1+i%7))
		}
	}
	if !sparse {
		m.modes = linalg.New(len(m.variables), d)
		for j, i := range m.variables {
			m.modes.Set(j, i, m.values[j])
		}
	}
	return m
}

func (m *speckled) Shape() models.Shape {
	shape := m.Model.Shape()
	shape.NoiseRank, shape.Additive, shape.SparseNoise = len(m.variables), true, m.sparse
	return shape
}

func (m *speckled) NoiseModes(float64) linalg.Matrix { return m.modes }

func (m *speckled) NoiseAmplitudes(dst, _ linalg.Matrix, _ float64) { linalg.Fill(dst.Data, 1) }

func (m *speckled) NoisyVariables(float64) ([]int, []float64) { return m.variables, m.values }

func TestIndependentNoiseNeedsNoDenseModes(t *testing.T) {
	w := ring.with(settings{"size": 120, "noise": 0})
	all := w.observations(t, 5)
	for _, name := range []string{"dlr-jmco", "dlr-adaptive", "dlr-jmco-compl", "dlr-pf-compl", "rrsqrt", "ienks"} {
		for _, members := range []int{12, 100} {
			var got [2][]float64
			for i := range got {
				method, values := resolve(t, name, settings{"members": members, "rank": 4})
				model := newSpeckled(models.NewStepper(w.newModel(t), w.integrator), i == 1)
				f := method.New(Setup{Context: t.Context(), Model: model, Integrator: w.integrator, Params: values, Random: random.New(1, "filter"), Dt: w.dt})
				must(t, f.Start(w.priorOf(t)))
				w.drive(t, f, all, 0, len(all))
				got[i] = fingerprint(f)
			}
			wantClose(t, name+"'s estimate", vector(got[1]), vector(got[0]), 1e-8)
		}
	}
}
