package equations

// Dependencies lists the rows of the state that the equation of a row reads, and those that its noise reads.
func (s *System) Dependencies(row int) (drift, noise []int) {
	for mode := range s.modes.Rows {
		if s.modes.At(mode, row) != 0 {
			noise = append(noise, s.noises[mode].formula.Reads...)
		}
	}
	return s.drifts[row].formula.Reads, noise
}
