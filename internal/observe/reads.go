package observe

// Reads lists the variables on which a sensor's mean depends, and those on which its stated variance does.
func (s *Set) Reads(sensor int) (mean, variance []int) {
	k := s.Sensor(sensor)
	if k.Variance != nil {
		variance = s.variablesOf(sensor, k.Variance.Reads)
	}
	return s.variablesOf(sensor, k.Mean.Reads), variance
}

// variablesOf gives the variables behind some rows that a sensor's formulas read.
func (s *Set) variablesOf(sensor int, rows []int) (variables []int) {
	for _, row := range rows {
		switch {
		case s.plan.Shared == nil:
			variables = append(variables, row)
		case s.matrix == nil:
			variables = append(variables, s.lattice.neighbour(sensor, s.offsets[row]))
		default:
			weighed, _ := s.matrix.row(sensor)
			variables = append(variables, weighed...)
		}
	}
	return variables
}
