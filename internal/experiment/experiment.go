// Package experiment reads, checks and writes the description of a run: a model,
// what is observed of it (or a user's data), and the filters to compare.
package experiment

import (
	"math"

	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/program"
	"github.com/filterscope/filterscope/internal/table"
)

// FormatVersion is the version of the experiment file that this release writes.
const FormatVersion = 1

// Experiment is a checked experiment with every default filled in. Only Resolve
// makes one, and nothing changes it afterwards. Its JSON resolves to itself.
type Experiment struct {
	Version int `json:"version"`
	// Preset names where the settings started from. All of them are spelled out below.
	Preset     string    `json:"preset,omitempty"`
	Model      ModelSpec `json:"model"`
	Integrator string    `json:"integrator"`
	Dt         float64   `json:"dt"`
	Duration   float64   `json:"duration"`
	BurnIn     float64   `json:"burn_in"`
	Seed       int       `json:"seed"`
	// Forecast is how far a run on a user's data goes past the last observation.
	Forecast float64 `json:"forecast"`
	// CompareEvery is the number of steps between the costlier scores.
	CompareEvery int `json:"compare_every"`
	// Endless lets a live twin experiment go on past Duration.
	Endless bool `json:"endless"`
	// Pace is the model time that a live run covers per second at speed 1.
	Pace         float64         `json:"pace"`
	Prior        PriorSpec       `json:"prior"`
	Observations ObservationSpec `json:"observations"`
	Filters      []FilterSpec    `json:"filters"`
	Reference    *FilterSpec     `json:"reference"`
	Events       []Event         `json:"events,omitempty"`

	// The truth follows the Actual system. The filters follow the Believed one,
	// whose state also holds any parameters that they estimate.
	Actual, Believed System `json:"-"`

	data           *dataset          // nil in a twin experiment
	extraColumns   map[string]string // the setting that asks for each column that is no sensor
	dropoutIgnored bool
	sensing        sensing
	notes          []string
	program        *program.Program // nil unless the model is one
	limits         Limits
}

// ModelSpec names a built-in model or a program, or spells out a user's equations.
type ModelSpec struct {
	Name string `json:"name"`
	// Program names one of Limits.Programs. Launch is nil except after WithLaunch.
	Program string `json:"program,omitempty"`
	*program.Launch

	Params param.Values `json:"params"`
	// FilterParams are the parameters that the filters get wrong: model error.
	FilterParams param.Values `json:"filter_params,omitempty"`

	Variables []string          `json:"variables,omitempty"`
	Drift     map[string]string `json:"drift,omitempty"`
	Next      map[string]string `json:"next,omitempty"` // in place of Drift, in a map
	Noise     map[string]string `json:"noise,omitempty"`
	// SharedNoise gives each Wiener process that drives several variables, with its amplitude in each.
	SharedNoise map[string]map[string]string `json:"shared_noise,omitempty"`
	Unknown     map[string]UnknownParam      `json:"unknown,omitempty"`

	Let map[string]string `json:"let,omitempty"`
	// Inputs are columns of the table, each as "name" or as "name = column".
	Inputs []string `json:"inputs,omitempty"`
	// Bounds holds a lowest and a highest value: a number, a formula of the parameters, or nil.
	Bounds map[string][2]any `json:"bounds,omitempty"`
}

// UnknownParam is the prior of a parameter that the filters estimate.
type UnknownParam struct {
	Mean     float64 `json:"mean"`
	Variance float64 `json:"variance"`
	// Noise is the amplitude of a random walk that keeps the estimate from freezing.
	Noise float64 `json:"noise"`
}

// PriorSpec is a Gaussian if Mean and Variance are given, each as one number or
// one per variable. Otherwise it is the model's own prior, of the given Rank.
type PriorSpec struct {
	Rank     int       `json:"rank,omitempty"`
	Mean     []float64 `json:"mean,omitempty"`
	Variance []float64 `json:"variance,omitempty"`
}

// ObservationSpec says what is measured, when and how well.
type ObservationSpec struct {
	Mode     string  `json:"mode"` // discrete, continuous or none
	Every    int     `json:"every"`
	Variance float64 `json:"variance"`
	Network  string  `json:"network"`           // all, equidistant, list or moving
	Count    int     `json:"count,omitempty"`   // equidistant and moving
	Indices  []int   `json:"indices,omitempty"` // list
	Speed    float64 `json:"speed,omitempty"`   // moving: sites per unit of time
	Dropout  float64 `json:"dropout"`
	// Gaps are stretches of time [from, to] without observations.
	Gaps [][2]float64 `json:"gaps,omitempty"`

	SensingSpec

	// File or Data (the table's text) replaces the simulated truth by a user's table.
	File       string             `json:"file,omitempty"`
	Data       string             `json:"data,omitempty"`
	Sheet      string             `json:"sheet,omitempty"` // only with File: Data holds the sheet as CSV
	Time       Names              `json:"time,omitempty"`
	Columns    map[string]string  `json:"columns,omitempty"`   // column to variable or sensor
	Variances  map[string]float64 `json:"variances,omitempty"` // by column, in place of Variance
	TimeUnit   string             `json:"time_unit,omitempty"`
	DateOrder  string             `json:"date_order,omitempty"`
	Decimal    string             `json:"decimal,omitempty"`
	NamesFrom  Names              `json:"names_from,omitempty"`
	ValuesFrom string             `json:"values_from,omitempty"`
	Months     string             `json:"months,omitempty"`
	Missing    []string           `json:"missing,omitzero"` // an empty list turns the usual codes off
}

// FilterSpec is one filter. Its JSON is flat: {"method": "enkf", "members": 100}.
type FilterSpec struct {
	Method string
	Label  string // empty unless the user chose one
	Params param.Values
}

// Event is a change made once Step steps are complete.
type Event struct {
	Step int `json:"step"`
	// Set maps dotted paths of live settings to their new values.
	Set map[string]any `json:"set,omitempty"`
	// Kick moves the truth in a random direction, by this much per variable.
	Kick float64 `json:"kick,omitempty"`
}

// Layout says what the filters' variables are.
func (e *Experiment) Layout() models.Layout { return e.Believed.Shape.Layout }

// HasTruth tells a twin experiment from one on a user's table.
func (e *Experiment) HasTruth() bool { return e.data == nil }

// Steps is the length of a whole run.
func (e *Experiment) Steps() int {
	if e.data != nil {
		return e.data.timetable.steps()
	}
	return int(math.Round(e.Duration / e.Dt))
}

// StartTime is the model time at step 0.
func (e *Experiment) StartTime() float64 { return e.At(0).Time }

// EndTime is the model time after a whole run.
func (e *Experiment) EndTime() float64 { return e.At(e.Steps()).Time }

// Calendar ties model time to dates. It is nil unless the table has dates.
func (e *Experiment) Calendar() *table.Calendar {
	if e.data == nil {
		return nil
	}
	return e.data.series.Calendar
}

// TrueParams lists the true values of the estimated parameters, in the state's order.
func (e *Experiment) TrueParams() []float64 {
	values := []float64{}
	for _, name := range sortedKeys(e.Model.Unknown) {
		values = append(values, e.Model.Params.Float(name))
	}
	return values
}
