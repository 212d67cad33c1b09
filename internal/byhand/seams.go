package byhand

import (
	"context"
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/random"
)

// still is a model in which nothing moves. It tells a filter the size and the bounds of the state.
type still struct {
	size   int
	bounds models.Bounds
}

func (m still) Shape() models.Shape {
	return models.Shape{Layout: models.Layout{Geometry: models.Point, Size: m.size}, Bounds: m.bounds}
}

func (still) Advance(context.Context, linalg.Matrix, float64, float64, *random.Stream) error {
	return nil
}

func (still) Close() error { return nil }

// placed is the prior whose sample is exactly these d×M members.
type placed struct{ members linalg.Matrix }

func (p placed) Sample(dst linalg.Matrix, _ *random.Stream) { dst.CopyFrom(p.members) }

func (p placed) Moments() (mean []float64, factor linalg.Matrix) {
	mean = make([]float64, p.members.Rows)
	anomalies := p.members.Clone()
	linalg.Centre(anomalies, mean)
	linalg.ScaleMatrix(anomalies, 1/math.Sqrt(float64(anomalies.Cols-1)))
	factor.SetTranspose(anomalies)
	return mean, factor
}
