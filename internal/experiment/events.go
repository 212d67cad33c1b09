package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/filterscope/filterscope/internal/param"
)

// MaxEvents bounds the changes that one run records.
const MaxEvents = 2000

var eventSettings = []param.Spec{
	{Name: "step", Kind: param.Int, Max: mostSteps},
	{Name: "kick", Kind: param.Float, Max: hugeValue, Default: 0.0},
}

// readEvents checks each event against the settings that those before it leave.
func (e *Experiment) readEvents(raw any) ([]Event, error) {
	events, err := readList(raw, func(item any) (Event, error) {
		group, v, err := readGroup(item, eventSettings, "set")
		if err != nil {
			return Event{}, err
		}
		changes, err := asGroup(group["set"])
		return Event{v.Int("step"), changes, v.Float("kick")}, param.Under("set", err)
	})
	if err != nil {
		return nil, param.Under("events", err)
	}
	if most := e.MostEvents(events); len(events) > most {
		return nil, param.Errorf("events", "%d events are too many; the most for this experiment is %d", len(events), most)
	}
	slices.SortStableFunc(events, func(a, b Event) int { return cmp.Compare(a.Step, b.Step) })
	current := e
	for _, event := range events {
		current, err = current.With(event)
		if errors.Is(err, ErrLimit) {
			return nil, err
		} else if err != nil {
			return nil, param.Errorf("events", "at step %d: %v", event.Step, err)
		}
	}
	return events, nil
}

// MostEvents bounds the length of a list of events. It is below MaxEvents where
// the settings hold long lists, since checking an event reads all of them again.
func (e *Experiment) MostEvents(events []Event) int {
	const mostValuesRead = 5_000_000
	sensors := len(e.Observations.Indices)
	for _, event := range events {
		list, _ := event.Set["observations.indices"].([]any)
		sensors = max(sensors, len(list))
	}
	return min(MaxEvents, mostValuesRead/(1+sensors+e.Observations.values()+len(e.Prior.Mean)+len(e.Prior.Variance)+2*len(e.Observations.Gaps)))
}

// With returns the settings in force after an event. They carry no events.
func (e *Experiment) With(event Event) (*Experiment, error) {
	if _, err := numberIn(0)(event.Kick); err != nil {
		return nil, param.Under("kick", err)
	}
	bare := *e
	bare.Events = nil
	if len(event.Set) == 0 {
		return &bare, nil
	}
	doc := bare.Document()
	for _, path := range inPlacingOrder(event.Set) {
		if _, err := e.describeLive(path, nil); err != nil {
			return nil, param.Under(path, err)
		}
		if err := doc.Set(path, event.Set[path]); err != nil {
			return nil, err
		}
	}
	return resolveSettings(doc, Options{Limits: e.limits}, e.data)
}

// describeLive names a setting that can change during a run, and refuses any other.
func (e *Experiment) describeLive(path string, labels []string) (string, error) {
	dot := strings.LastIndex(path, ".")
	group, name := path[:max(dot, 0)], path[dot+1:]
	var specs []param.Spec
	var owner string
	if spec, ok := param.Find(e.SensorSettings(), path); ok {
		return spec.Label, nil
	}
	switch index, err := strconv.Atoi(strings.TrimPrefix(group, "filters.")); {
	case path == "observations.indices":
		return "Sensors at", nil
	case group == "observations":
		specs = observationSettings
	case group == "model.params":
		specs = e.modelSpecs()
	case group == "model.filter_params":
		specs, owner = e.modelSpecs(), " as the filters believe it"
	case err == nil && strings.HasPrefix(group, "filters.") && index >= 0 && index < len(e.Filters):
		specs = e.Filters[index].Description().Params
		if labels != nil {
			owner = " of " + labels[index]
		}
	}
	spec, known := param.Find(specs, name)
	if !known && len(specs) > 0 && group != "observations" {
		return "", param.Unknown("key", name, param.Names(specs))
	}
	if !spec.Live {
		return "", param.Errorf("", "this is not a setting that can change during a run; restart with it")
	}
	return spec.Label + owner, nil
}

// DescribeEvent puts a checked event into words, given the filters' Labels.
func (e *Experiment) DescribeEvent(event Event, labels []string) string {
	var parts []string
	for _, path := range sortedKeys(event.Set) {
		name, _ := e.describeLive(path, labels)
		parts = append(parts, name+" → "+describeChange(event.Set[path]))
	}
	if event.Kick > 0 {
		parts = append(parts, "Truth kicked")
	}
	return strings.Join(parts, "; ")
}

func describeChange(value any) string {
	switch v := cloneValue(value).(type) {
	case nil:
		return "default"
	case []any:
		if len(v) == 1 {
			return "1 place"
		}
		return fmt.Sprint(len(v), " places")
	case float64:
		return strconv.FormatFloat(v, 'g', 4, 64)
	}
	return fmt.Sprint(value)
}
