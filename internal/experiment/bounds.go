package experiment

import (
	"fmt"
	"slices"

	"github.com/filterscope/filterscope/internal/equations"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

// mostBounded keeps the list of bounds small, since it is made before the limit on memory is checked.
const mostBounded = 1 << 20

// readBounds reads [low, high]. YAML's own infinities mean no bound, as null does.
func readBounds(raw any) (limits [2]any, err error) {
	list, _ := raw.([]any)
	if len(list) != 2 {
		return limits, param.Errorf("", "give the lowest and the highest value, as in [0, 1], or [0, null] for no highest")
	}
	infinities := [2][]any{{"-.inf", "-inf"}, {".inf", "inf", "+.inf"}}
	for end, limit := range list {
		if _, err := readText(limit); err != nil {
			return limits, err
		}
		if !slices.Contains(infinities[end], limit) {
			limits[end] = limit
		}
	}
	return limits, nil
}

// boundsOf works out the bounds of a state. The symbol of a model in space stands for
// all its variables, and sorts before each of them, which can thus override it.
func (e *Experiment) boundsOf(layout models.Layout, values param.Values) (models.Bounds, error) {
	if e.Model.Bounds == nil {
		return nil, nil
	}
	if layout.Size > mostBounded {
		return nil, param.Errorf("bounds", "a model with bounds has at most %d variables", mostBounded)
	}
	scope, err := equations.NewScope(e.formulaNames(layout, values))
	if err != nil {
		return nil, err
	}
	bounds := slices.Repeat(models.Bounds{models.Unbounded}, layout.Size)
	for _, name := range sortedKeys(e.Model.Bounds) {
		limits, err := boundValues(e.Model.Bounds[name], scope)
		switch row, found := scope.Row(name); {
		case err != nil:
		case found:
			bounds[row] = limits
		case layout.Names == nil && name == layout.Symbol:
			bounds = slices.Repeat(models.Bounds{limits}, layout.Size)
		case e.Model.Params[name] != nil && e.Model.Name == equationsModel:
			// A parameter's bounds apply while it is estimated.
		case layout.Names == nil:
			err = param.Unknown("variable", name, []string{layout.Symbol, layout.Name(0), layout.Name(layout.Size - 1)})
		default:
			err = param.Unknown("variable", name, layout.Names)
		}
		if err != nil {
			return nil, param.Under("bounds", param.Under(name, err))
		}
	}
	return bounds, nil
}

func boundValues(given [2]any, scope *equations.Scope) (limits [2]float64, err error) {
	limits = models.Unbounded
	for end, limit := range given {
		if limit == nil {
			continue
		}
		limits[end], err = scope.Value(fmt.Sprint(limit))
		if err != nil {
			return limits, err
		}
	}
	if limits[0] >= limits[1] {
		return limits, param.Errorf("", "the lowest value, %g, must be below the highest, %g", limits[0], limits[1])
	}
	return limits, nil
}
