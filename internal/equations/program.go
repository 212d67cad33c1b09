package equations

import (
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models/stencil"
)

// blockSize is the number of members done at a time, so that the rows in use stay in the L1 cache.
const blockSize = 512

// form is what a step computes from rows a, b, c and scalars α, β, γ.
type form int

const (
	fillForm       form = iota // γ
	lineForm                   // α·a + γ
	sumForm                    // γ·(α·a + β·b)
	productForm                // a·(α·b + γ)
	productSumForm             // a·(α·b + γ) + β·c
	callForm                   // fn(a, b)
)

type rowSet int

const (
	stateRows rowSet = iota
	resultRows
	scratchRows
)

// row names one value per member. Unused operands are the zero row, which always exists.
type row struct {
	set   rowSet
	index int
}

// rowStep is one pass along the members. Its dst is none of its operands.
type rowStep struct {
	form               form
	dst, a, b, c       row
	alpha, beta, gamma int // slots in the table of scalars
	fn                 *function
}

func (s *rowStep) operands() [3]*row { return [3]*row{&s.a, &s.b, &s.c} }

// scalarStep fills a slot that depends on the time or an input.
type scalarStep struct {
	node      *node
	dst, a, b int
}

// program computes some formulas for a whole ensemble.
type program struct {
	scalars   []float64
	timeSteps []scalarStep
	steps     []rowStep
	scratch   int // rows
}

// flops is the rough cost per member.
func (p *program) flops() float64 {
	total := 0.0
	for _, step := range p.steps {
		total += [...]float64{fillForm: 1, lineForm: 2, sumForm: 4, productForm: 3, productSumForm: 5, callForm: 40}[step.form]
	}
	return total
}

// machine is a program with the space to run it.
type machine struct {
	program
	space linalg.Matrix
}

func newMachine(p *program) *machine {
	m := &machine{program: *p, space: linalg.New(p.scratch, blockSize)}
	m.scalars = slices.Clone(p.scalars)
	return m
}

func (m *machine) run(result, state *linalg.Matrix, t float64, inputs []float64) {
	scalars := m.scalars
	for _, step := range m.timeSteps {
		switch step.node.op {
		case opTime:
			scalars[step.dst] = t
		case opInput:
			scalars[step.dst] = inputs[step.node.index]
		default:
			scalars[step.dst] = step.node.evaluate(scalars[step.a], scalars[step.b])
		}
	}
	for from := 0; from < state.Cols; from += blockSize {
		n := min(blockSize, state.Cols-from)
		block := func(r row) []float64 {
			switch r.set {
			case stateRows:
				return state.Data[r.index*state.Stride+from:][:n]
			case resultRows:
				return result.Data[r.index*result.Stride+from:][:n]
			}
			return m.space.Data[r.index*blockSize:][:n]
		}
		for i := range m.steps {
			switch s := &m.steps[i]; s.form {
			case fillForm:
				linalg.Fill(block(s.dst), scalars[s.gamma])
			case lineForm:
				linalg.Affine(block(s.dst), scalars[s.alpha], block(s.a), scalars[s.gamma])
			case sumForm:
				stencil.ScaledSum(block(s.dst), block(s.a), block(s.b), scalars[s.alpha], scalars[s.beta], scalars[s.gamma])
			case productForm:
				stencil.Product(block(s.dst), block(s.a), block(s.b), scalars[s.alpha], scalars[s.gamma])
			case productSumForm:
				stencil.ProductSum(block(s.dst), block(s.a), block(s.b), block(s.c), scalars[s.alpha], scalars[s.beta], scalars[s.gamma])
			case callForm:
				s.fn.along(block(s.dst), block(s.a), block(s.b))
			}
		}
	}
}
