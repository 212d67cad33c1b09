package experiment

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

const longestCorrelation = 1e6 // sites

func (e *Experiment) readCorrelation(raw any) (observe.Correlations, error) {
	spec, sensors := &e.Observations.Correlation, e.HomeSensors
	if _, isMatrix := raw.([]any); isMatrix {
		var err error
		spec.Matrix, err = e.readCorrelationMatrix(raw)
		return observe.Correlations{Matrix: spec.Matrix, Sensors: sensors()}, err
	}
	if raw == nil {
		return observe.Correlations{}, nil
	}
	length, err := param.Number(raw)
	switch {
	case err == nil && length == 0:
	case e.Layout().Geometry == models.Point:
		return observe.Correlations{}, param.Errorf("", "a single number is a length in sites, and this model's variables do not lie in space; give a matrix, as in [[1, 0.5], [0.5, 1]]")
	case err != nil || length < 0 || length > longestCorrelation:
		return observe.Correlations{}, param.Errorf("", "%s is not allowed; use a length from 0 to %g sites, or a matrix", param.Describe(raw), longestCorrelation)
	}
	spec.Length = length
	return observe.Correlations{Length: length}, nil
}

func (e *Experiment) readCorrelationMatrix(raw any) ([][]float64, error) {
	sensors := e.HomeSensors()
	switch {
	case e.Observations.Network == NetworkMoving:
		return nil, param.Errorf("", "moving sensors keep no order, so give a length in sites in place of a matrix")
	case len(sensors) < e.mostObserved():
		return nil, param.Errorf("", "two columns measure the same thing; give each a sensor of its own under observations.sensors")
	}
	rows, err := readRows(raw, len(sensors), "sensor")
	if err != nil {
		return nil, err
	}
	if len(rows) != len(sensors) {
		return nil, param.Errorf("", "this has %d rows, and needs %d: one for each sensor", len(rows), len(sensors))
	}
	return rows, checkCorrelation(rows)
}

// checkCorrelation says why a square matrix is no correlation matrix. Its messages count from 1.
func checkCorrelation(rows [][]float64) error {
	const rounding = 1e-9
	for i, row := range rows {
		if math.Abs(row[i]-1) > rounding {
			return param.Errorf("", "row %d has %g on the diagonal, where a correlation matrix has 1; the variances go under variance", i+1, row[i])
		}
	}
	for i, row := range rows {
		for j, value := range row[:i] {
			switch {
			case math.Abs(value-rows[j][i]) > rounding:
				return param.Errorf("", "row %d, column %d has %g, but row %[2]d, column %[1]d has %[4]g; a correlation matrix is symmetric", i+1, j+1, value, rows[j][i])
			case math.Abs(value) >= 1:
				return param.Errorf("", "row %d, column %d has %g; a correlation between two sensors must lie strictly between -1 and 1", i+1, j+1, value)
			}
		}
	}
	var eigen mat.EigenSym
	if len(rows) > 0 && eigen.Factorize(mat.NewSymDense(len(rows), slices.Concat(rows...)), false) && eigen.Values(nil)[0] < 1e-12 {
		return param.Errorf("", "this is no correlation matrix: it is not positive definite, since its least eigenvalue is %.3g; weaken the correlations that contradict each other", eigen.Values(nil)[0])
	}
	return nil
}

// checkCorrelated refuses sensors that cannot have the stated correlation.
func (e *Experiment) checkCorrelated() error {
	spec, set := e.Observations.Correlation, e.sensing.believed
	if spec.Matrix == nil && spec.Length == 0 {
		return nil
	}
	standing := map[int]int{}
	for i, sensor := range e.HomeSensors() {
		law, site := set.Sensor(sensor).Law, set.Site(sensor)
		other, taken := standing[site]
		standing[site] = sensor
		switch {
		case law != observe.Gaussian && (spec.Length > 0 || correlates(spec.Matrix[i])):
			return param.Errorf("", "only Gaussian errors can be correlated, and sensor %s has the %s law", set.Name(sensor), law)
		case spec.Length > 0 && site == observe.Nowhere:
			return param.Errorf("", "a length needs sensors that stand somewhere, and %s reads too much of the domain; give a matrix", set.Name(sensor))
		case spec.Length > 0 && taken:
			return param.Errorf("", "%s and %s stand at one site, so a length would give them the same error; give a matrix", set.Name(other), set.Name(sensor))
		}
	}
	return nil
}

// correlates reports whether a row of a correlation matrix has more than its diagonal.
func correlates(row []float64) bool {
	entries := 0
	for _, value := range row {
		if value != 0 {
			entries++
		}
	}
	return entries > 1
}

// noteCorrelationOrder says which row is whose, unless the user's own list of sensors does.
func (e *Experiment) noteCorrelationOrder(group map[string]any) {
	o := &e.Observations
	if len(o.Correlation.Matrix) < 3 || o.Matrix != nil || o.Sensors == nil && e.data == nil {
		return
	}
	var names []string
	for _, sensor := range e.HomeSensors() {
		names = append(names, e.sensing.believed.Name(sensor))
	}
	if order, _ := readList(group["order"], readText); !slices.Equal(order, names) {
		e.note("The rows of observations.correlation are taken in the order %s.", strings.Join(names, ", "))
	}
}

// sortCorrelation rearranges a matrix over the variables of a list, as the list is sorted.
func sortCorrelation(raw any, listed []int) any {
	rows, err := readRows(raw, len(listed), "sensor")
	if _, isMatrix := raw.([]any); !isMatrix || err != nil || len(rows) != len(listed) || checkCorrelation(rows) != nil {
		return raw // for readCorrelation to judge as it was written
	}
	sorted := slices.Sorted(slices.Values(listed))
	var rearranged []any
	for _, a := range sorted {
		var row []any
		for _, b := range sorted {
			row = append(row, rows[slices.Index(listed, a)][slices.Index(listed, b)])
		}
		rearranged = append(rearranged, row)
	}
	return rearranged
}
