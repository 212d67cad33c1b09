// Package series holds the Taylor coefficients that the portable code and the
// assembly generator share, lowest power first. Each series is cut where the
// next term is below rounding error on the stated interval.
package series

// Atanh gives atanh(s)/s in powers of s², for |s| ≤ 0.172.
var Atanh = [...]float64{1, 1. / 3, 1. / 5, 1. / 7, 1. / 9, 1. / 11, 1. / 13, 1. / 15, 1. / 17, 1. / 19}

// Sin gives sin(x)/x in powers of x², for |x| ≤ π/4.
var Sin = [...]float64{
	1, -1. / 6, 1. / 120, -1. / 5040, 1. / 362880, -1. / 39916800, 1. / 6227020800, -1. / 1307674368000,
}

// Cos gives cos(x) in powers of x², for |x| ≤ π/4.
var Cos = [...]float64{
	1, -1. / 2, 1. / 24, -1. / 720, 1. / 40320, -1. / 3628800, 1. / 479001600, -1. / 87178291200,
	1. / 20922789888000,
}

// Expm1 gives (eˣ − 1)/x in powers of x, for |x| ≤ ln(2)/2.
var Expm1 = [...]float64{
	1, 1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040, 1. / 40320, 1. / 362880, 1. / 3628800,
	1. / 39916800, 1. / 479001600, 1. / 6227020800,
}

// ExpUnderflow is the argument below which the exponential is taken as 0.
const ExpUnderflow = -707
