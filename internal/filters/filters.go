// Package filters lists the data assimilation methods. Each family has a folder,
// with one method a file; internal/ holds what they share.
//
// Symbols: d variables, M members, rank k, h readings. m is the mean, U the
// k×d basis with orthonormal rows, and Y the k×M coefficients, so that member j
// is m + UᵀY[:,j]. C is a covariance and R the observation noise.
package filters

import (
	"slices"

	"github.com/filterscope/filterscope/internal/filters/ensemble"
	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/filters/kalman"
	"github.com/filterscope/filterscope/internal/filters/lowrank"
	"github.com/filterscope/filterscope/internal/filters/particle"
	"github.com/filterscope/filterscope/internal/filters/variational"
	"github.com/filterscope/filterscope/internal/param"
)

// All lists the methods in the order in which they are offered.
var All = []Description{
	ensemble.Free,
	ensemble.EnKF,
	ensemble.ETKF,
	ensemble.LETKF,
	particle.Bootstrap,
	kalman.Kalman,
	kalman.EKF,
	variational.ThreeDVar,
	lowrank.JMCO,
	lowrank.Trad,
	lowrank.JMCOCompl,
	lowrank.Adaptive,
	lowrank.KBF,
	lowrank.KBFTrad,
	lowrank.PF,
	lowrank.PFCompl,
	lowrank.ReducedRank,
	kalman.UKF,
	ensemble.FiniteSize,
	ensemble.RankHistogram,
	variational.FourDVar,
	variational.IterativeSmoother,
}

// ByFamily divides All into its families, in the order of their first methods.
func ByFamily() (families [][]Description) {
	for _, description := range All {
		at := slices.IndexFunc(families, func(family []Description) bool { return family[0].Family == description.Family })
		if at < 0 {
			at, families = len(families), append(families, nil)
		}
		families[at] = append(families[at], description)
	}
	return families
}

// What the rest of the program knows of a filter.
type (
	Filter      = method.Filter
	Smoother    = method.Smoother
	Memory      = method.Memory
	Timing      = method.Timing
	Descent     = method.Descent
	Description = method.Description
	Setup       = method.Setup
	Problem     = method.Problem
	Cost        = method.Cost
	Update      = method.Update
	Snapshot    = method.Snapshot
	Estimate    = estimate.Estimate
	Covariance  = estimate.Covariance
)

// Lookup finds a method by name.
func Lookup(name string) (Description, error) {
	names := make([]string, len(All))
	for i, description := range All {
		if description.Name == name {
			return description, nil
		}
		names[i] = description.Name
	}
	return Description{}, param.Unknown("filter", name, names)
}
