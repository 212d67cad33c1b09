package experiment

import (
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

func (e *Experiment) readPrior(raw any) (err error) {
	group, v, err := readGroup(raw, []param.Spec{priorRankSetting}, "mean", "variance")
	if err != nil {
		return err
	}
	shape := e.Actual.Shape
	if group["mean"] != nil || group["variance"] != nil || e.Model.Name == equationsModel {
		if group["rank"] != nil {
			return param.Errorf("rank", "a Gaussian prior, given by mean and variance, has no rank")
		}
		if e.Prior.Mean, err = readPerVariable(group["mean"], shape.Layout, anyArithmetic, 0); err != nil {
			return param.Under("mean", err)
		}
		e.Prior.Variance, err = readPerVariable(group["variance"], shape.Layout, numberIn(0), 1)
		if err != nil {
			return param.Under("variance", err)
		}
		return e.checkStart(group["variance"] != nil)
	}
	if e.program != nil && !e.program.DeclaresSpread() {
		e.note("Neither the program nor the file says how uncertain the start is, so each variable has a variance of 1. Give prior_variance in the program, or a prior in the file.")
	}
	switch e.Prior.Rank = v.Int("rank"); {
	case group["rank"] == nil:
		e.Prior.Rank = shape.PriorRank
	case shape.PriorRank == 0:
		return param.Errorf("rank", "the prior of %s has no such setting; give a mean and variance to replace it", e.Model.Name)
	case e.Prior.Rank > shape.Size:
		return param.Errorf("rank", "%d is more than the number of variables; use at most %d", e.Prior.Rank, shape.Size)
	}
	return nil
}

// checkStart refuses a first guess that the bounds rule out, and notes a default spread that dwarfs it.
func (e *Experiment) checkStart(varianceGiven bool) error {
	shape := e.Actual.Shape
	for i, limits := range shape.Bounds {
		mean := e.Prior.Mean[min(i, len(e.Prior.Mean)-1)]
		if mean < limits[0] || mean > limits[1] {
			return param.Errorf("mean", "%s starts at %g, outside its bounds of %g and %g", shape.Name(i), mean, limits[0], limits[1])
		}
	}
	const small = 0.5
	tiny := slices.IndexFunc(e.Prior.Mean, func(mean float64) bool { return mean != 0 && math.Abs(mean) < small })
	if !varianceGiven && tiny >= 0 && e.Actual.typed != nil {
		e.note("No prior.variance is given, so %s starts at %g ± 1. Give one that suits its size.", shape.Name(tiny), e.Prior.Mean[tiny])
	}
	return nil
}

// readPerVariable reads one number or one per variable. Where the variables lie
// in space, the last number of a shorter list stands for the rest.
func readPerVariable(raw any, layout models.Layout, read func(any) (float64, error), usual float64) ([]float64, error) {
	list, err := readList(raw, read)
	switch n := len(list); {
	case err != nil:
		return nil, err
	case n == 0:
		return []float64{usual}, nil
	case n > layout.Size || n > 1 && n < layout.Size && layout.Geometry == models.Point:
		return nil, param.Errorf("", "%d numbers for %d variables; give one, or one for each", n, layout.Size)
	}
	return list, nil
}

// NewPrior builds the distribution that the truth is drawn from and the filters start with.
func (e *Experiment) NewPrior() models.Prior {
	if e.Prior.Mean == nil && e.program != nil {
		return e.program.Prior()
	}
	if e.Prior.Mean == nil {
		return e.Actual.New().Prior(e.Prior.Rank, random.New(e.Seed, "prior"))
	}
	return models.Gaussian(e.priorMoments())
}

// priorMoments spells a Gaussian prior out for every variable and estimated parameter.
func (e *Experiment) priorMoments() (mean, variance []float64) {
	filled := func(list []float64) []float64 {
		return slices.Concat(list, slices.Repeat(list[len(list)-1:], e.Actual.Shape.Size-len(list)))
	}
	mean, variance = filled(e.Prior.Mean), filled(e.Prior.Variance)
	for _, name := range sortedKeys(e.Model.Unknown) {
		mean, variance = append(mean, e.Model.Unknown[name].Mean), append(variance, e.Model.Unknown[name].Variance)
	}
	return mean, variance
}
