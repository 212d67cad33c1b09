package method

import (
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

const (
	// mostMembers is high enough that the memory limit, which a user can raise, refuses first.
	mostMembers = 2_000_000_000
	// HighestRank bounds every rank.
	HighestRank = 4096
	// LargestDense is the largest d whose d×d covariance a filter may hold.
	LargestDense = 4096
)

// MembersParam is the size of an ensemble.
func MembersParam(usual int) param.Spec {
	return param.Spec{
		Name: "members", Label: "Ensemble size", Symbol: "M", Kind: param.Int,
		Help:    "How many possible states the filter follows: more are more accurate, and slower.",
		Default: usual, Min: 2, Max: mostMembers, Slider: [2]float64{2, 2000}, Log: true,
	}
}

// The settings that several methods share.
var ParticlesParam = param.Spec{
	Name: "members", Label: "Particles", Symbol: "M", Kind: param.Int,
	Help:    "How many possible states compete to explain the observations; each extra variable calls for many more.",
	Default: 1000, Min: 2, Max: mostMembers, Slider: [2]float64{10, 20000}, Log: true,
}

var RankParam = param.Spec{
	Name: "rank", Label: "Rank", Symbol: "k", Kind: param.Int,
	Help:    "How many directions of uncertainty the filter keeps; it cannot correct errors in the others.",
	Default: 16, Min: 1, Max: HighestRank, Slider: [2]float64{1, 64},
}

var InflationParam = param.Spec{
	Name: "inflation", Label: "Inflation", Kind: param.Float, Live: true,
	Help:    "Widens the ensemble by this factor after each analysis, to keep it from growing overconfident.",
	Default: 1.0, Min: 0.5, Max: 10, Slider: [2]float64{1, 1.3},
}

var RotateParam = param.Spec{
	Name: "rotate", Label: "Random rotation", Kind: param.Bool, Live: true, Advanced: true,
	Help:    "Mixes the members after each analysis, keeping their mean and covariance, so that none becomes an outlier.",
	Default: false,
}

var ThresholdParam = param.Spec{
	Name: "threshold", Label: "Resampling threshold", Kind: param.Float, Live: true,
	Help:    "Resample when the effective share of particles falls to this: 1 is at every analysis, 0 is never.",
	Default: 1.0, Min: 0, Max: 1,
}

var JitterParam = param.Spec{
	Name: "jitter", Label: "Jitter", Kind: param.Float, Live: true,
	Help:    "Shakes apart the copies that resampling makes, which a model without noise never would; about 1 is usual.",
	Default: 0.0, Min: 0, Max: 10, Slider: [2]float64{0, 3},
}

// CheckRank refuses a rank above the number of variables.
func CheckRank(p Problem, v param.Values) error {
	k := v.Int("rank")
	if k > p.Size {
		return param.Errorf("rank", "%d is more than the number of variables; use at most %d", k, p.Size)
	}
	return nil
}

// CheckDense refuses a problem whose covariance is too large to hold.
func CheckDense(p Problem, _ param.Values) error {
	d := float64(p.Size)
	if d > LargestDense {
		return param.Errorf("", "a %d×%d covariance (%.1f GB) is too large to hold: the limit is %d variables; use an ensemble or low-rank filter",
			p.Size, p.Size, 8*d*d/1e9, LargestDense)
	}
	return nil
}

// CheckLinear refuses a problem whose distribution does not stay Gaussian.
func CheckLinear(p Problem, instead string) error {
	switch {
	case p.Opaque:
		return param.Errorf("", "it needs a model that is known to be linear, and a program shows only its steps; use %s", instead)
	case p.Degree != models.Affine:
		return param.Errorf("", "it needs a linear model, and this one is nonlinear; use %s", instead)
	case p.NoiseRank > 0 && !p.Additive:
		return param.Errorf("", "it needs model noise of constant size, and this model's varies; use %s", instead)
	case p.Integrator.Degree(p.Degree) != models.Affine:
		return param.Errorf("", "it needs a linear step, and %s makes the step nonlinear; use euler or rk4", p.Integrator)
	}
	return CheckLinearSensors(p, instead)
}

// CheckLinearSensors refuses sensors that have no matrix H.
func CheckLinearSensors(p Problem, instead string) error {
	if p.Sensors.Nonlinear {
		return param.Errorf("", "it needs linear sensors, and one of these is nonlinear; use %s", instead)
	}
	return nil
}
