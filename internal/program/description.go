package program

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

// Protocol is the version of the exchange that this release speaks.
const Protocol = 1

const (
	largestSize = 1 << 27
	mostNamed   = 1000
	mostParams  = 200
	hugeValue   = 1e30
)

// greeting is a program's first line, as written.
type greeting struct {
	Protocol int    `json:"filterscope"`
	Title    string `json:"title"`
	Help     string `json:"help"`

	Names    []string `json:"names"`
	Size     int      `json:"size"`
	Geometry string   `json:"geometry"`
	Shape    []int    `json:"shape"`
	Periodic *bool    `json:"periodic"`
	Symbol   string   `json:"symbol"`
	Length   float64  `json:"length"`
	Map      bool     `json:"map"`

	Units       string `json:"units"`
	LengthUnits string `json:"length_units"`
	TimeUnits   string `json:"time_units"`

	Params        []declaredParam `json:"params"`
	Noise         any             `json:"noise"`
	NoiseModes    [][]float64     `json:"noise_modes"`
	PriorMean     any             `json:"prior_mean"`
	PriorVariance any             `json:"prior_variance"`
	PriorModes    [][]float64     `json:"prior_modes"`
}

type declaredParam struct {
	Name    string   `json:"name"`
	Default *float64 `json:"default"`
	Min     *float64 `json:"min"`
	Max     *float64 `json:"max"`
	Help    string   `json:"help"`
}

// Description is what a program says that it is.
type Description struct {
	Title, Help string
	Layout      models.Layout
	Params      []param.Spec
	// Map says that a step has a fixed length, and that its noise does not scale with Δt.
	Map bool

	noise noise
	prior prior
}

// describe reads and checks a program's first line.
func describe(line []byte) (*Description, error) {
	g, err := readGreeting(line)
	if err != nil {
		return nil, err
	}
	d := &Description{Title: g.Title, Help: g.Help, Map: g.Map}
	d.Layout, err = g.layout()
	if err != nil {
		return nil, err
	}
	d.Params, err = g.specs(d.Layout)
	if err != nil {
		return nil, param.Under("params", err)
	}
	d.noise, err = g.noise(d.Layout.Size, d.Params)
	if err != nil {
		return nil, err
	}
	d.prior, err = g.prior(d.Layout.Size)
	return d, err
}

func readGreeting(line []byte) (*greeting, error) {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(line, &fields); err != nil {
		return nil, fmt.Errorf("it is not one line of JSON (%v): %s", err, param.Describe(string(bytes.TrimSpace(line))))
	}
	switch version := string(fields["filterscope"]); version {
	case fmt.Sprint(Protocol):
	case "":
		return nil, fmt.Errorf(`it lacks the protocol's version; add "filterscope": %d`, Protocol)
	default:
		return nil, fmt.Errorf("it has version %.20s of the protocol, and this Filterscope speaks version %d", version, Protocol)
	}
	var known []string
	for field := range reflect.TypeFor[greeting]().Fields() {
		known = append(known, field.Tag.Get("json"))
	}
	for key := range fields {
		if !slices.Contains(known, key) {
			return nil, param.Unknown("key", key, known)
		}
	}
	g, decoder := new(greeting), json.NewDecoder(bytes.NewReader(line))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(g)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		wanted := map[reflect.Kind]string{
			reflect.Int: "a whole number", reflect.Float64: "a number", reflect.String: "text",
			reflect.Bool: "true or false", reflect.Slice: "a list", reflect.Struct: "an object",
		}
		return nil, param.Errorf(mismatch.Field, "found %s where %s belongs", mismatch.Value, wanted[mismatch.Type.Kind()])
	}
	return g, err
}

var identifier = regexp.MustCompile(`^[\pL_][\pL\d_]{0,39}$`)

func checkNames(names ...string) error {
	for i, name := range names {
		if !identifier.MatchString(name) {
			return fmt.Errorf("%s is no name; use up to 40 letters, digits and underscores, and start with a letter", param.Describe(name))
		}
		if slices.Contains(names[:i], name) {
			return fmt.Errorf("%s is given twice", name)
		}
	}
	return nil
}

func (g *greeting) layout() (models.Layout, error) {
	usual := models.Point
	if g.Shape != nil {
		usual = models.Grid
	}
	l := models.Layout{
		Geometry: cmp.Or(models.Geometry(g.Geometry), usual), Size: g.Size, Symbol: cmp.Or(g.Symbol, "x"), Length: g.Length,
		Units: models.Units{State: g.Units, Length: g.LengthUnits, Time: g.TimeUnits},
	}
	switch {
	case !slices.Contains([]models.Geometry{models.Point, models.Ring, models.Line, models.Grid}, l.Geometry):
		return l, param.Under("geometry", param.Unknown("geometry", g.Geometry, []string{"point", "ring", "line", "grid"}))
	case g.Names != nil && (l.Geometry == models.Ring || l.Geometry == models.Line):
		return l, param.Errorf("names", "the variables of a %s are numbered; give a symbol instead", l.Geometry)
	case l.Geometry != models.Grid && (g.Shape != nil || g.Periodic != nil):
		return l, param.Errorf("geometry", "only a grid has the keys shape and periodic")
	case g.Length < 0 || g.Length > hugeValue:
		return l, param.Errorf("length", "%g is no length", g.Length)
	case checkNames(l.Symbol) != nil:
		return l, param.Under("symbol", checkNames(l.Symbol))
	case l.Geometry == models.Grid:
		if err := g.layOutGrid(&l); err != nil {
			return l, err
		}
	case g.Names != nil:
		l.Size = len(g.Names)
	}
	switch {
	case g.Size != 0 && g.Size != l.Size:
		return l, param.Errorf("size", "it is %d, but the names or the shape make %d variables", g.Size, l.Size)
	case l.Size < 1 || l.Size > largestSize:
		return l, param.Errorf("size", "give names, a grid's shape, or a size from 1 to %d", largestSize)
	case l.Geometry != models.Point:
		return l, nil
	case l.Size > mostNamed:
		return l, param.Errorf("geometry", "more than %d variables need one; if they lie nowhere, say line and do not localise", mostNamed)
	}
	l.Names = g.Names
	for len(l.Names) < l.Size {
		l.Names = append(l.Names, l.Name(len(l.Names)))
	}
	l.Symbol = ""
	return l, param.Under("names", checkNames(l.Names...))
}

func (g *greeting) layOutGrid(l *models.Layout) error {
	shape := g.Shape
	if len(shape) == 2 {
		shape = append([]int{1}, shape...)
	}
	if len(shape) != 3 || shape[0] < 1 || min(shape[1], shape[2]) < 2 || float64(shape[0])*float64(shape[1])*float64(shape[2]) > largestSize {
		return param.Errorf("shape", "a grid needs [rows, columns] or [layers, rows, columns], with at least 2 rows and columns and at most %d variables", largestSize)
	}
	l.Layers, l.Side, l.Size = shape[0], shape[2], shape[0]*shape[1]*shape[2]
	l.Walled = g.Periodic != nil && !*g.Periodic
	l.LayerNames = g.Names
	if g.Names != nil && len(g.Names) != l.Layers {
		return param.Errorf("names", "on a grid they name the layers, and there are %d for %d", len(g.Names), l.Layers)
	}
	return param.Under("names", checkNames(g.Names...))
}

func (g *greeting) specs(layout models.Layout) ([]param.Spec, error) {
	if len(g.Params) > mostParams {
		return nil, fmt.Errorf("%d are too many; the most is %d", len(g.Params), mostParams)
	}
	specs := []param.Spec{}
	for _, p := range g.Params {
		if _, taken := layout.Index(p.Name); taken || p.Name == "t" {
			return nil, fmt.Errorf("%s names a variable or the time already", p.Name)
		}
		if p.Default == nil {
			return nil, fmt.Errorf("%s has no default", param.Describe(p.Name))
		}
		spec := param.Spec{
			Name: p.Name, Label: strings.ReplaceAll(p.Name, "_", " "), Help: cmp.Or(p.Help, "A parameter of the program."), Kind: param.Float, Live: true,
			Default: *p.Default, Min: *cmp.Or(p.Min, new(-hugeValue)), Max: *cmp.Or(p.Max, new(hugeValue)),
		}
		if p.Min == nil && g.Noise == p.Name {
			spec.Min = 0 // its sign would mean nothing
		}
		if _, err := spec.Check(spec.Default); err != nil {
			return nil, fmt.Errorf("the default of %s: %v", param.Describe(p.Name), err)
		}
		if p.Min == nil || p.Max == nil {
			far := cmp.Or(2**p.Default, 1)
			spec.Slider = [2]float64{max(min(0, far), spec.Min), min(max(0, far), spec.Max)}
		}
		specs = append(specs, spec)
	}
	return specs, checkNames(param.Names(specs)...)
}

// numbers reads one number for all, or a list with one for each, of count things.
func numbers(key string, raw any, count int, things string, least float64) ([]float64, error) {
	list, isList := raw.([]any)
	if !isList {
		list = []any{raw}
	} else if len(list) != count {
		return nil, param.Errorf(key, "%d numbers for %d %s; give one number, or one for each", len(list), count, things)
	}
	values := make([]float64, len(list))
	for i, item := range list {
		value, isNumber := item.(float64)
		if !isNumber || value < least || value > hugeValue {
			return nil, param.Errorf(key, "%s is not a number from %g to %g", param.Describe(item), least, hugeValue)
		}
		values[i] = value
	}
	return slices.Repeat(values, count/len(values)), nil
}

// modes reads patterns over the variables, as the rows of a matrix.
func modes(key string, rows [][]float64, size int) (linalg.Matrix, error) {
	for i, row := range rows {
		if len(row) != size {
			return linalg.Matrix{}, param.Errorf(key, "mode %d has %d numbers, and the state has %d", i, len(row), size)
		}
		if slices.ContainsFunc(row, func(x float64) bool { return math.Abs(x) > hugeValue }) {
			return linalg.Matrix{}, param.Errorf(key, "mode %d has a number past %g", i, hugeValue)
		}
	}
	return linalg.Matrix{Rows: len(rows), Cols: size, Stride: size, Data: slices.Concat(rows...)}, nil
}
