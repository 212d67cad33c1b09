package observe

import "github.com/filterscope/filterscope/internal/linalg"

// Operator is a sparse H. Its row i has Weight[e] in column Index[e], for e from
// Start[i] up to Start[i+1]. Without Start and Weight, row i picks variable Index[i].
type Operator struct {
	Index  []int
	Start  []int
	Weight []float64
}

func (o *Operator) picks() bool { return o.Start == nil }

// Apply stores H·x in dst (h×n).
func (o *Operator) Apply(dst, x linalg.Matrix) {
	if o.picks() && x.Stride == 1 && dst.Stride == 1 { // one state is too short for row copies to pay
		for i, variable := range o.Index {
			dst.Data[i] = x.Data[variable]
		}
		return
	}
	for i := range dst.Rows {
		o.ApplyRow(dst.Row(i), i, x)
	}
}

// ApplyRow stores row i of H·x.
func (o *Operator) ApplyRow(dst []float64, i int, x linalg.Matrix) {
	if o.picks() {
		copy(dst, x.Row(o.Index[i]))
		return
	}
	clear(dst)
	for e := o.Start[i]; e < o.Start[i+1]; e++ {
		linalg.Axpy(dst, o.Weight[e], x.Row(o.Index[e]))
	}
}

// ApplyToRows stores u·Hᵀ in dst (k×h), for k directions that are the rows of u.
func (o *Operator) ApplyToRows(dst, u linalg.Matrix) {
	if o.picks() {
		linalg.GatherCols(dst, u, o.Index)
		return
	}
	for k := range u.Rows {
		direction, image := u.Row(k), dst.Row(k)
		for i := range image {
			sum := 0.0
			for e := o.Start[i]; e < o.Start[i+1]; e++ {
				sum += o.Weight[e] * direction[o.Index[e]]
			}
			image[i] = sum
		}
	}
}
