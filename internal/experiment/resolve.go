package experiment

import (
	"math"

	"github.com/filterscope/filterscope/internal/param"
)

// Options say what Resolve may do. The zero value reads no file and sets no limit.
type Options struct {
	// Files allows observations.file, relative to Dir. Never set it for input from the network.
	Files  bool
	Dir    string
	Limits Limits
}

// Resolve checks a document and fills in its defaults. It allocates nothing in
// proportion to the model or the ensembles. Its errors unwrap to *param.Error.
func Resolve(doc Document, options Options) (*Experiment, error) {
	doc = doc.Clone()
	if err := checkVersion(doc["version"]); err != nil {
		return nil, err
	}
	if err := doc.takeInPreset(); err != nil {
		return nil, err
	}
	e, err := resolveSettings(doc, options, nil)
	if err != nil {
		return nil, err
	}
	e.Events, err = e.readEvents(doc["events"])
	if err != nil {
		return nil, err
	}
	return e, nil
}

func checkVersion(raw any) error {
	if raw == nil {
		return nil
	}
	version, err := param.Number(raw)
	switch {
	case err != nil || version < 1 || version != math.Trunc(version):
		return param.Errorf("version", "%s is not a format version; use %d", param.Describe(raw), FormatVersion)
	case version > FormatVersion:
		return param.Errorf("version", "this file has format version %g, and this Filterscope reads up to %d; use a newer one", version, FormatVersion)
	}
	return nil
}

// resolveSettings resolves all but the events. A known table is not read again.
func resolveSettings(doc Document, options Options, known *dataset) (*Experiment, error) {
	_, v, err := readGroup(map[string]any(doc), runSettings, "version", "preset", "model", "prior", "observations", "filters", "reference", "events")
	if err != nil {
		return nil, err
	}
	e := &Experiment{
		Version: FormatVersion, Integrator: v.Choice("integrator"), Dt: v.Float("dt"), Duration: v.Float("duration"),
		BurnIn: v.Float("burn_in"), Seed: v.Int("seed"), Forecast: v.Float("forecast"), CompareEvery: v.Int("compare_every"),
		Endless: v.Bool("endless"), Pace: v.Float("pace"), limits: options.Limits, data: known,
	}
	e.Preset, _ = doc["preset"].(string)
	if err := e.readModel(doc["model"]); err != nil {
		return nil, param.Under("model", err)
	}
	if err := e.settleScheme(doc["dt"] == nil); err != nil {
		return nil, param.Under("integrator", err)
	}
	if err := e.readPrior(doc["prior"]); err != nil {
		return nil, param.Under("prior", err)
	}
	if err := e.readObservations(doc["observations"], options); err != nil {
		return nil, param.Under("observations", err)
	}
	if err := e.settleTimes(doc["pace"] == nil); err != nil {
		return nil, err
	}
	if err := e.settleInputs(); err != nil {
		return nil, err
	}
	if err := e.readFilters(doc["filters"], doc["reference"]); err != nil {
		return nil, err
	}
	if err := e.checkLimits(); err != nil {
		return nil, err
	}
	return e, nil
}

func (e *Experiment) settleTimes(defaultPace bool) error {
	if e.data != nil {
		times := e.data.series.Times
		e.Duration, e.Endless = min(times[len(times)-1]-times[0]+e.Forecast, hugeValue), false
	}
	switch steps := e.Duration / e.Dt; {
	case steps > mostSteps:
		return param.Errorf("dt", "a duration of %g would take %.3g steps of %g, and the most is %g; use a longer step", e.Duration, steps, e.Dt, mostSteps)
	case e.data == nil && steps < 0.5:
		return param.Errorf("duration", "%g is shorter than one time step, which is %g", e.Duration, e.Dt)
	case e.data != nil && e.data.timetable == nil:
		times, forecast, err := e.stopTimes()
		if err != nil {
			return err
		}
		e.data.timetable = newTimetable(times, e.Dt, forecast)
	}
	if defaultPace {
		const stepsPerSecond, secondsPerTable = 100, 12
		e.Pace = stepsPerSecond * e.Dt
		if e.data != nil && e.Duration > 0 {
			e.Pace = max(e.Duration/secondsPerTable, e.Dt)
		}
	}
	return nil
}
