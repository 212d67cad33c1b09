package live

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/live/wire"
)

// basisTurn is what a localised low-rank filter's latest analysis did to its basis.
type basisTurn struct {
	watching bool          // an analysis is under way
	step     int           // of the analysis; 0 if there is none to show
	basis    linalg.Matrix // k×d, the forecast's
	modes    linalg.Matrix // the leading ones, just after the analysis
}

// basisTurns has an item for each filter.
type basisTurns []basisTurn

// analyse makes the simulation's analysis, and keeps both sides of it.
func (turns *basisTurns) analyse(s *sim.Simulation) {
	if !s.Due() {
		s.Analyse()
		return
	}
	if len(*turns) == 0 {
		*turns = make(basisTurns, len(s.Tracks()))
	}
	for i, track := range s.Tracks() {
		turn := &(*turns)[i]
		turn.step, turn.watching = 0, isLocalisedLowRank(s, i) && track.Estimate() != nil
		if turn.watching {
			turn.basis.SetCopy(track.Estimate().Basis)
		}
	}
	s.Analyse()
	for i, track := range s.Tracks() {
		turn := &(*turns)[i]
		if turn.watching && track.Estimate() != nil {
			estimate := track.Estimate()
			turn.step = s.Steps()
			turn.modes.Resize(min(estimate.Rank(), mostModes), len(estimate.Mean))
			estimate.Modes(turn.modes)
		}
	}
}

func isLocalisedLowRank(s *sim.Simulation, index int) bool {
	settings := s.Current().Reference
	if index < len(s.Current().Filters) {
		settings = &s.Current().Filters[index]
	}
	return s.Tracks()[index].Method.LowRank && settings.Params.Has("radius") && settings.Params.Float("radius") > 0
}

// encode gives the part of each mode that lies outside the forecast's subspace, with the
// sign of the mode that is shown. A mode has length 1, so that part's is the sine of its angle.
func (turns basisTurns) encode(encoder *wire.Encoder, filter int, shown linalg.Matrix) *wire.Turn {
	if filter >= len(turns) || turns[filter].step == 0 {
		return nil
	}
	turn := &turns[filter]
	gained := turn.modes.Clone()
	var inside linalg.Matrix
	inside.Resize(gained.Rows, turn.basis.Rows)
	linalg.MulNT(inside, 1, gained, turn.basis, 0)
	linalg.Mul(gained, -1, inside, turn.basis, 1)
	degrees := make([]float64, gained.Rows)
	for i := range degrees {
		row := gained.Row(i)
		degrees[i] = math.Asin(min(math.Sqrt(linalg.Dot(row, row)), 1)) * 180 / math.Pi
		if i < shown.Rows && linalg.Dot(turn.modes.Row(i), shown.Row(i)) < 0 {
			linalg.Scale(row, -1)
		}
	}
	return &wire.Turn{Step: turn.step, Degrees: encoder.Rounded(degrees), Gained: encoder.Packed(gained.Data, anyTolerance)}
}
