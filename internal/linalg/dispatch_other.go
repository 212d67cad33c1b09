package linalg

func dot(x, y []float64) float64 { return dotPortable(x, y) }
func sum(x []float64) float64    { return sumPortable(x) }
func squaredDeviation(x []float64, centre float64) float64 {
	return squaredDeviationPortable(x, centre)
}
func largest(x []float64) float64                      { return largestPortable(x) }
func sumTimesZero(x []float64) float64                 { return sumTimesZeroPortable(x) }
func axpy(dst, x []float64, alpha float64)             { axpyPortable(dst, x, alpha) }
func affine(dst, x []float64, alpha, c float64)        { affinePortable(dst, x, alpha, c) }
func combine(dst, x, y []float64, alpha, beta float64) { combinePortable(dst, x, y, alpha, beta) }
func fill(dst []float64, c float64)                    { fillPortable(dst, c) }
func times(dst, x, y []float64)                        { timesPortable(dst, x, y) }
func addTimes(dst, x, y []float64)                     { addTimesPortable(dst, x, y) }
func div(dst, x, y []float64)                          { divPortable(dst, x, y) }
func sqrt(dst, x []float64)                            { sqrtPortable(dst, x) }
func exp(dst, x []float64)                             { expPortable(dst, x) }
func tanh(dst, x []float64)                            { tanhPortable(dst, x) }
func mulBlock(p *block)                                { mulBlockPortable(p) }
func dotBlock(p *block)                                { dotBlockPortable(p) }
