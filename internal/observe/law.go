package observe

import (
	"math"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/filterscope/filterscope/internal/random"
)

// Law is the family of a reading's distribution. Its mean and variance pick the member.
type Law string

// The laws.
const (
	Gaussian         Law = "gaussian"
	Student          Law = "student"
	Laplace          Law = "laplace"
	Lognormal        Law = "lognormal"
	Poisson          Law = "poisson"
	NegativeBinomial Law = "negative-binomial"
)

// Laws names them all, the default first.
var Laws = []string{string(Gaussian), string(Student), string(Laplace), string(Lognormal), string(Poisson), string(NegativeBinomial)}

// Title is the law's name in a sentence.
func (l Law) Title() string {
	if l == Lognormal || l == NegativeBinomial {
		return strings.ReplaceAll(string(l), "-", " ")
	}
	return strings.ToUpper(string(l[:1])) + string(l[1:])
}

// Counts reports whether the readings are whole numbers from 0.
func (l Law) Counts() bool { return l == Poisson || l == NegativeBinomial }

// Additive reports whether a reading is its mean plus an error that may have either sign.
func (l Law) Additive() bool { return l != Lognormal && !l.Counts() }

// Noise is how readings scatter about their mean.
type Noise struct {
	Law Law
	Dof float64 // of Student, above 2
	// Period is 0 unless readings that differ by it are the same. It needs an Additive law.
	Period float64
	// Signed readings lie within half a period of 0, and others from 0 up to the period.
	Signed bool
}

// variance corrects a stated variance to one that the law can have. A count is
// never steadier than Poisson's, and one whose mean is not positive is 0.
func (n Noise) variance(mean, stated float64) float64 {
	switch {
	case !n.Law.Counts():
		return stated
	case n.Law == Poisson || mean <= 0:
		return max(mean, 0)
	}
	return max(stated, mean)
}

// logDensity is log p(y). It is −Inf or NaN where the mean and the variance fit no member of the law.
func (n Noise) logDensity(y, mean, variance float64) float64 {
	switch {
	case n.Law.Counts():
		return countLogProbability(y, mean, n.variance(mean, variance))
	case !(variance > 0):
		return math.Inf(-1)
	case n.Law == Lognormal:
		return lognormal(mean, variance).LogProb(y)
	case n.Period > 0:
		return n.wrappedLogDensity(math.Remainder(y-mean, n.Period), variance)
	}
	return n.logPeak(variance) + n.logFall(y-mean, variance)
}

// addLogDensities adds log p(y) at each mean to dst, for a variance that they share.
func (n Noise) addLogDensities(dst []float64, y float64, means []float64, variance float64) {
	if !n.Law.Additive() || n.Period > 0 || !(variance > 0) {
		for j, mean := range means {
			dst[j] += n.logDensity(y, mean, variance)
		}
		return
	}
	peak := n.logPeak(variance)
	for j, mean := range means {
		dst[j] += peak + n.logFall(y-mean, variance)
	}
}

// logPeak is an additive law's log density at its mean.
func (n Noise) logPeak(variance float64) float64 {
	switch n.Law {
	case Student:
		return logGamma((n.Dof+1)/2) - logGamma(n.Dof/2) - math.Log(math.Pi*(n.Dof-2)*variance)/2
	case Laplace:
		return -math.Log(2*variance) / 2
	}
	return -math.Log(2*math.Pi*variance) / 2
}

// logFall is what an error adds to logPeak.
func (n Noise) logFall(err, variance float64) float64 {
	switch n.Law {
	case Student:
		return -(n.Dof + 1) / 2 * math.Log1p(err*err/((n.Dof-2)*variance))
	case Laplace:
		return -math.Abs(err) * math.Sqrt(2/variance)
	}
	return -err * err / (2 * variance)
}

// wrappedLogDensity sums over the errors that give the same reading, from the least one.
func (n Noise) wrappedLogDensity(least, variance float64) float64 {
	const evenFrom = 100 // periods in a standard deviation
	width := math.Sqrt(variance) / n.Period
	if width > evenFrom {
		return -math.Log(n.Period)
	}
	reach := 200.0 // standard deviations that hold all but a trace of a heavy tail
	if n.Law == Gaussian {
		reach = 9
	}
	nearest, others := n.logFall(least, variance), 0.0
	for turn := 1.0; turn <= reach*width+0.5; turn++ {
		others += math.Exp(n.logFall(least+turn*n.Period, variance)-nearest) + math.Exp(n.logFall(least-turn*n.Period, variance)-nearest)
	}
	return n.logPeak(variance) + nearest + math.Log1p(others)
}

func logGamma(x float64) float64 {
	value, _ := math.Lgamma(x)
	return value
}

func lognormal(mean, variance float64) distuv.LogNormal {
	logVariance := math.Log1p(variance / (mean * mean))
	return distuv.LogNormal{Mu: math.Log(mean) - logVariance/2, Sigma: math.Sqrt(logVariance)}
}

// dispersion is the k of variance = mean + mean²/k. It is infinite where rounding
// would hide the difference from Poisson's law.
func dispersion(mean, variance float64) float64 {
	const largest = 1e9
	k := mean * mean / (variance - mean)
	if k > 0 && k < largest {
		return k
	}
	return math.Inf(1)
}

func countLogProbability(y, mean, variance float64) float64 {
	k := dispersion(mean, variance)
	switch {
	case mean <= 0 && y == 0:
		return 0
	case mean <= 0:
		return math.Inf(-1)
	case math.IsInf(k, 1):
		return y*math.Log(mean) - mean - logGamma(y+1)
	}
	return logGamma(y+k) - logGamma(k) - logGamma(y+1) - k*math.Log1p(mean/k) - y*math.Log1p(k/mean)
}

// draw makes a reading. The laws that are built on a standard normal draw use the one given.
func (n Noise) draw(mean, variance, normal float64, source *uniformBits) float64 {
	value := mean
	switch n.Law {
	case Gaussian:
		value += math.Sqrt(variance) * normal
	case Student:
		value += normal * math.Sqrt(variance*(n.Dof-2)/distuv.ChiSquared{K: n.Dof, Src: source}.Rand())
	case Laplace:
		value -= math.Copysign(math.Sqrt(variance/2), normal) * math.Log(math.Erfc(math.Abs(normal)/math.Sqrt2))
	case Lognormal:
		law := lognormal(mean, variance)
		return math.Exp(law.Mu + law.Sigma*normal)
	default:
		return drawCount(mean, variance, source)
	}
	return n.principal(value)
}

func drawCount(mean, variance float64, source *uniformBits) float64 {
	const largest = 1e15 // beyond it a float holds no single counts
	k := dispersion(mean, variance)
	if mean > 0 && !math.IsInf(k, 1) {
		mean = distuv.Gamma{Alpha: k, Beta: k / mean, Src: source}.Rand()
	}
	if !(mean > 0 && mean < largest) {
		return math.Round(max(mean, 0))
	}
	return distuv.Poisson{Lambda: mean, Src: source}.Rand()
}

// principal brings a periodic value into the range in which it is reported.
func (n Noise) principal(value float64) float64 {
	switch {
	case n.Period == 0:
		return value
	case n.Signed:
		return math.Remainder(value, n.Period)
	}
	return value - n.Period*math.Floor(value/n.Period)
}

// unwrap moves periodic predictions by whole periods, so that they lie together
// and near the reading y. A cloud that lies opposite y is not torn in two.
func (n Noise) unwrap(predictions []float64, y float64) {
	if n.Period == 0 {
		return
	}
	low, high := y, y
	for j, value := range predictions {
		predictions[j] = n.nearest(value, y)
		low, high = min(low, predictions[j]), max(high, predictions[j])
	}
	if high-low <= n.Period/2 {
		return
	}
	var sines, cosines float64
	for _, value := range predictions {
		sin, cos := math.Sincos(2 * math.Pi * (value - y) / n.Period)
		sines, cosines = sines+sin, cosines+cos
	}
	centre := y + n.Period*math.Atan2(sines, cosines)/(2*math.Pi)
	for j, value := range predictions {
		predictions[j] = n.nearest(value, centre)
	}
}

func (n Noise) nearest(value, to float64) float64 {
	return value - n.Period*math.Round((value-to)/n.Period)
}

// uniformBits lets gonum's distributions draw from a stream.
type uniformBits struct{ stream *random.Stream }

func (u *uniformBits) Uint64() uint64 {
	const half = 1 << 32
	return uint64(u.stream.Float64()*half)<<32 | uint64(u.stream.Float64()*half)
}
