package program

import (
	"cmp"
	"context"
	"math"

	"golang.org/x/sync/errgroup"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

// mostValues bounds one batch, and so the memory that an exchange takes on either side.
const mostValues = 1 << 22

// Shape is the model's, under these parameters.
func (d *Description) Shape(values param.Values) models.Shape {
	const flopsPerVariable = 200 // a guess: only the program knows
	shape := models.Shape{
		Layout: d.Layout, Scheme: models.Own, DriftFlops: flopsPerVariable * float64(d.Layout.Size),
		NoiseRank: len(d.noise.active(values)), Additive: true, SparseNoise: d.noise.independent(), Opaque: true,
	}
	if d.Map {
		shape.Scheme = models.Map
	}
	return shape
}

// Model takes its steps in the program's copies, and adds the noise itself.
type Model struct {
	program *Program
	shape   models.Shape
	params  []float64
	counted bool // among the program's users
	broken  error

	noisy    []int // the active modes or variables
	strength float64
	modes    linalg.Matrix // built for this scale, and only if they are asked for
	scale    float64
	values   []float64 // of modes that are one variable each
	normals  linalg.Matrix
}

// NewModel returns the program under these parameters. It starts no copy before its first step.
func (p *Program) NewModel(values param.Values, bounds models.Bounds) *Model {
	m := &Model{program: p, shape: p.Shape(values), params: p.inOrder(values), noisy: p.noise.active(values), strength: p.noise.strength(values)}
	m.shape.Bounds = bounds
	return m
}

func (d *Description) inOrder(values param.Values) []float64 {
	list := make([]float64, len(d.Params))
	for i, spec := range d.Params {
		list[i] = values.Float(spec.Name)
	}
	return list
}

// Shape implements models.Model.
func (m *Model) Shape() models.Shape { return m.shape }

// Close implements models.Model.
func (m *Model) Close() error {
	if m.counted {
		m.counted = false
		m.program.use(-1)
	}
	return nil
}

// TakeBreakdown implements models.Breakable.
func (m *Model) TakeBreakdown() error {
	err := m.broken
	m.broken = nil
	return err
}

// Advance implements models.Model.
func (m *Model) Advance(ctx context.Context, x linalg.Matrix, t, dt float64, rng *random.Stream) error {
	if err := cmp.Or(ctx.Err(), m.broken); err != nil {
		return err
	}
	if !m.counted {
		m.counted = true
		m.program.use(1)
	}
	if err := m.share(ctx, x, step{t, dt, m.params}); err != nil {
		m.broken = err
		return err
	}
	if rng != nil && len(m.noisy) > 0 {
		m.addNoise(x, dt, rng)
	}
	m.shape.Bounds.Clip(x)
	return nil
}

// share gives each copy an equal part of the states.
func (m *Model) share(ctx context.Context, x linalg.Matrix, s step) error {
	parts := min(m.program.Launch.Workers, x.Cols)
	if parts == 1 {
		return m.program.advance(ctx, x, s)
	}
	group, ctx := errgroup.WithContext(ctx)
	for part := range parts {
		states := x.ColRange(part*x.Cols/parts, (part+1)*x.Cols/parts)
		group.Go(func() error { return m.program.advance(ctx, states, s) })
	}
	return group.Wait()
}

func (p *Program) advance(ctx context.Context, x linalg.Matrix, s step) error {
	w, err := p.borrow(ctx)
	if err != nil {
		return err
	}
	for from, width := 0, max(mostValues/x.Rows, 1); from < x.Cols; from += width {
		if err := w.advance(ctx, x.ColRange(from, min(from+width, x.Cols)), s); err != nil {
			p.dismiss(w)
			return err
		}
	}
	p.giveBack(w)
	return nil
}

// noiseScale turns the declared amplitudes into those of a Wiener process.
func (m *Model) noiseScale(dt float64) float64 {
	if m.program.Map {
		return m.strength / math.Sqrt(dt)
	}
	return m.strength
}

func (m *Model) addNoise(x linalg.Matrix, dt float64, rng *random.Stream) {
	if !m.shape.SparseNoise {
		m.normals.Resize(len(m.noisy), x.Cols)
		rng.Normals(m.normals.Data)
		linalg.MulTN(x, math.Sqrt(dt), m.NoiseModes(dt), m.normals, 1)
		return
	}
	m.normals.Resize(1, x.Cols)
	scale := math.Sqrt(dt) * m.noiseScale(dt)
	for _, i := range m.noisy {
		rng.Normals(m.normals.Data)
		linalg.Axpy(x.Row(i), scale*m.program.noise.amplitudes[i], m.normals.Data)
	}
}

// NoiseModes implements models.Noisy.
func (m *Model) NoiseModes(dt float64) linalg.Matrix {
	declared, scale := &m.program.noise, m.noiseScale(dt)
	if m.modes.Cols > 0 && scale == m.scale {
		return m.modes
	}
	m.modes, m.scale = linalg.New(len(m.noisy), m.shape.Size), scale
	for row, i := range m.noisy {
		if declared.independent() {
			m.modes.Set(row, i, scale*declared.amplitudes[i])
		} else {
			linalg.Axpy(m.modes.Row(row), scale*declared.amplitudes[i], declared.modes.Row(i))
		}
	}
	return m.modes
}

// NoisyVariables implements models.Sparse.
func (m *Model) NoisyVariables(dt float64) (variables []int, values []float64) {
	m.values = linalg.Resized(m.values, len(m.noisy))
	scale := m.noiseScale(dt)
	for j, variable := range m.noisy {
		m.values[j] = scale * m.program.noise.amplitudes[variable]
	}
	return m.noisy, m.values
}

// NoiseAmplitudes implements models.Noisy.
func (m *Model) NoiseAmplitudes(dst, _ linalg.Matrix, _ float64) {
	for i := range dst.Rows {
		linalg.Fill(dst.Row(i), 1)
	}
}
