package filters

import (
	"context"
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/random"
)

// henon is a map with a little noise, and nothing but a models.Model.
type henon struct{ fails error }

func (henon) Shape() models.Shape {
	return models.Shape{Layout: models.Layout{Geometry: models.Point, Size: 2}}
}

func (henon) Close() error { return nil }

func (m henon) Advance(_ context.Context, x linalg.Matrix, _, _ float64, rng *random.Stream) error {
	noise := make([]float64, 2)
	for j := range x.Cols {
		if rng != nil {
			rng.Normals(noise)
		}
		a, b := min(max(x.At(0, j), -1.3), 1.3), min(max(x.At(1, j), -0.4), 0.4)
		x.Set(0, j, 1-1.4*a*a+b+0.01*noise[0])
		x.Set(1, j, 0.3*a+0.01*noise[1])
	}
	return m.fails
}

// total is a sensor that reads x + y, and nothing but an observe.Observation.
type total struct{ observe.Independent }

func (*total) Predict(dst, x linalg.Matrix) { linalg.Add(dst.Row(0), x.Row(0), x.Row(1)) }

func (*total) Site(int) int { return observe.Nowhere }

func (*total) Linear() *observe.Operator { return nil }

func startOnToy(ctx context.Context, t *testing.T, model models.Model, name string, members int) Filter {
	method, values := resolve(t, name, settings{"members": members, "rank": 2})
	f := method.New(Setup{Context: ctx, Model: model, Params: values, Random: random.New(1, "filter"), Dt: 1})
	must(t, f.Start(flatPrior(model.Shape().Size, 0, 0.02)))
	return f
}

func TestAToyMapAndSensorNeedOnlyTheSeams(t *testing.T) {
	const steps, noise = 300, 0.05
	errorOf := func(name string) float64 {
		f, truth, rng := startOnToy(t.Context(), t, henon{}, name, 500), []float64{0.1, 0.1}, random.New(1, "truth")
		sensor, squares := &total{observe.Independent{Value: []float64{0}, Variance: []float64{noise * noise}}}, 0.0
		for n := range steps {
			must(t, henon{}.Advance(t.Context(), linalg.AsColumn(truth), 0, 1, rng))
			rng.Normals(sensor.Value)
			sensor.Value[0] = truth[0] + truth[1] + noise*sensor.Value[0]
			must(t, f.Forecast(float64(n), 1))
			_, err := f.Analyse(sensor)
			must(t, err)
			squares += math.Pow(mat.Norm(plus(vector(f.Estimate().Mean), -1, vector(truth)), 2), 2)
		}
		return math.Sqrt(squares / steps)
	}
	if free := errorOf("free"); free < 10*noise {
		t.Fatalf("without readings the error is only %g", free)
	}
	for _, name := range []string{"enkf", "pf"} {
		if got := errorOf(name); !(got < 1.2*noise) {
			t.Errorf("%s has an error of %g, from readings with one of %g", name, got, noise)
		}
	}
}

func TestAModelsFailureReachesTheCaller(t *testing.T) {
	broken := errors.New("the solver gave up")
	for _, description := range All {
		method, values := resolve(t, description.Name, settings{"members": 10, "rank": 2})
		f := method.New(Setup{Context: t.Context(), Model: henon{broken}, Params: values, Random: random.New(1, "filter"), Dt: 1})
		err := f.Start(flatPrior(2, 0, 0.02))
		if err == nil {
			err = f.Forecast(0, 1)
		}
		if !errors.Is(err, broken) {
			t.Errorf("%s: got %v", method.Name, err)
		}
	}
}

func TestACancelledFilterStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	for _, name := range []string{"enkf", "ekf", "dlr-jmco"} {
		f := startOnToy(ctx, t, models.NewStepper(butterfly.newModel(t), models.Euler), name, 10)
		defer func() {
			if err := f.Forecast(0, 0.01); !errors.Is(err, context.Canceled) {
				t.Errorf("%s: got %v", name, err)
			}
		}()
	}
	cancel()
}
