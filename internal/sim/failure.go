package sim

import (
	"errors"
	"fmt"

	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

var errTruthBlewUp = errors.New("the model left the range of finite numbers; try a shorter time step, another integrator or milder parameters")

// truthFailure words the failure of the truth's step to time t.
func (s *Simulation) truthFailure(err error, t float64) error {
	if s.ctx.Err() != nil {
		return s.ctx.Err()
	}
	if !errors.Is(err, errTruthBlewUp) {
		_ = takeBreakdown(s.truth.model) // it is err, and taking it lets a rewound run try again
		return fmt.Errorf("the truth stopped at t = %.6g: %w", t, s.blameStart(err))
	}
	if s.current.Program() != nil {
		err = errors.New("the program answered with NaN or a vast number; try a shorter time step or milder parameters, and filterscope check")
	} else if cause := s.current.WhyTruthBlewUp(s.truth.start, s.step+1); cause != "" {
		err = errors.New(cause)
	}
	return fmt.Errorf("the truth blew up at t = %.6g: %w", t, err)
}

// forecastFailure replaces a filter's guess at why it blew up, if trial runs find the cause in the model.
func (s *Simulation) forecastFailure(err error, track *Track) error {
	if err == nil || s.ctx.Err() != nil {
		return err
	}
	if _, explained := errors.AsType[*models.UndefinedError](err); explained {
		return s.blameStart(err)
	}
	_, members := param.Find(track.Method.Params, "members")
	if cause := s.current.WhyFilterBlewUp(s.step+1, members); cause != "" {
		return errors.New("the forecast grew without bound: " + cause)
	}
	return err
}

// blameStart points to the prior if a formula has no value in the very first step.
func (s *Simulation) blameStart(err error) error {
	if _, undefined := errors.AsType[*models.UndefinedError](err); undefined && s.step == 0 {
		return fmt.Errorf("%w. This is the first step, so the start may lie outside the model's range; check prior.mean and prior.variance", err)
	}
	return err
}

func takeBreakdown(model models.Model) error {
	if breakable, ok := model.(models.Breakable); ok {
		return breakable.TakeBreakdown()
	}
	return nil
}
