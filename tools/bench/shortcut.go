package main

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

// countedModel claims a degree of its own, and counts the drifts that it evaluates.
type countedModel struct {
	models.SDE
	degree models.Degree
	drifts int
}

func (m *countedModel) Shape() models.Shape {
	shape := m.SDE.Shape()
	shape.Degree = m.degree
	return shape
}

func (m *countedModel) Drift(dst, x linalg.Matrix, t float64) {
	m.drifts += x.Cols
	m.SDE.Drift(dst, x, t)
}

// forecastQG runs dlr-jmco on QG, telling it that the drift has this degree. It
// returns the estimate, and the drift evaluations in a step.
func forecastQG(degree models.Degree, members, rank, steps int) (*filters.Estimate, int, error) {
	description, err := models.Lookup("qg")
	if err != nil {
		return nil, 0, err
	}
	method, err := filters.Lookup("dlr-jmco")
	if err != nil {
		return nil, 0, err
	}
	physics, err := param.Resolve(description.Params, nil)
	if err != nil {
		return nil, 0, err
	}
	settings, err := param.Resolve(method.Params, map[string]any{"members": members, "rank": rank})
	if err != nil {
		return nil, 0, err
	}
	model := &countedModel{SDE: description.New(physics), degree: degree}
	f := method.New(filters.Setup{
		Context: context.Background(), Model: models.NewStepper(model, models.Euler), Integrator: models.Euler,
		Params: settings, Random: random.New(1, "filter"), Dt: qgStep,
	})
	err = f.Start(model.Prior(0, random.New(1, "prior")))
	for step := 0; step < steps && err == nil; step++ {
		err = f.Forecast(float64(step)*qgStep, qgStep)
	}
	return f.Estimate(), model.drifts / steps, err
}

// disagreement is the largest difference in any variable of any member, as a
// share of the largest such value.
func disagreement(a, b *filters.Estimate) float64 {
	first, second := make([]float64, a.Members()), make([]float64, b.Members())
	var difference, size float64
	for variable := range a.Mean {
		a.Values(first, variable)
		b.Values(second, variable)
		difference = max(difference, floats.Distance(first, second, math.Inf(1)))
		size = max(size, floats.Norm(first, math.Inf(1)))
	}
	return difference / size
}

func shortcut(t *table) error {
	const members, rank, steps = 10_000, 32, 10
	expanded, few, err := forecastQG(models.Quadratic, members, rank, steps)
	if err != nil {
		return err
	}
	direct, many, err := forecastQG(models.General, members, rank, steps)
	if err != nil {
		return err
	}
	if few >= many {
		return fmt.Errorf("the shortcut was not taken: %d drift evaluations against %d", few, many)
	}
	gap := disagreement(expanded, direct)
	t.add(fmt.Sprintf("`qg`, M = 10,000, k = 32: the shortcut against the direct path after %d forecasts", steps),
		fmt.Sprintf("%d, %d drift evaluations a step", few, many), fmt.Sprintf("%.0e", gap), atMost(gap, 1e-8, ""))
	return nil
}
