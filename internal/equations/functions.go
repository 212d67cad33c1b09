package equations

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
)

// function has either one argument or two.
type function struct {
	unary  func(float64) float64
	binary func(x, y float64) float64
	// kernel, if there is one, does unary's work on a whole row, faster.
	kernel func(dst, x []float64)
}

var functions = map[string]*function{
	"sin": {unary: math.Sin}, "cos": {unary: math.Cos}, "tan": {unary: math.Tan},
	"asin": {unary: math.Asin}, "acos": {unary: math.Acos}, "atan": {unary: math.Atan},
	"sinh": {unary: math.Sinh}, "cosh": {unary: math.Cosh}, "tanh": {unary: math.Tanh, kernel: linalg.Tanh},
	"exp": {unary: math.Exp, kernel: linalg.Exp}, "sqrt": {unary: math.Sqrt, kernel: linalg.Sqrt}, "cbrt": {unary: math.Cbrt},
	"log": {unary: math.Log}, "ln": {unary: math.Log}, "log10": {unary: math.Log10}, "log2": {unary: math.Log2},
	"abs": {unary: math.Abs}, "sign": {unary: sign}, "step": {unary: step}, "erf": {unary: math.Erf},
	"floor": {unary: math.Floor}, "ceil": {unary: math.Ceil},
	"min": {binary: math.Min}, "max": {binary: math.Max}, "pow": {binary: math.Pow},
	"atan2": {binary: math.Atan2}, "hypot": {binary: math.Hypot}, "mod": {binary: mod},
}

// quotient is the operator /, for the cases that are no product.
var quotient = &function{binary: func(x, y float64) float64 { return x / y }}

func (f *function) at(x, y float64) float64 {
	if f.binary != nil {
		return f.binary(x, y)
	}
	return f.unary(x)
}

// along applies the function to whole rows. A unary function ignores y.
func (f *function) along(dst, x, y []float64) {
	switch {
	case f.kernel != nil:
		f.kernel(dst, x)
	case f == quotient:
		linalg.Div(dst, x, y)
	default:
		for i := range dst {
			dst[i] = f.at(x[i], y[i])
		}
	}
}

// sign keeps 0 and NaN as they are.
func sign(x float64) float64 {
	if x > 0 || x < 0 {
		return math.Copysign(1, x)
	}
	return x
}

// step is Heaviside's function, with step(0) = 1.
func step(x float64) float64 { return min(sign(x)+1, 1) }

// mod takes the sign of y, so that it is periodic through x = 0.
func mod(x, y float64) float64 { return x - y*math.Floor(x/y) }
