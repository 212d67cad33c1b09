package study

import (
	"embed"
	"slices"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
)

//go:embed builtin/*.yaml
var builtinFiles embed.FS

// Set is several built-in studies that one name runs together.
type Set struct {
	Listing
	Studies []string
}

// Sets holds every built-in study. The paper's follow the order of its figures.
var Sets = []Set{
	{Listing{Name: "paper", Title: "From the paper", Help: "All the paper-… studies, which redraw the figures of the low-rank filters' paper."}, []string{
		"paper-advection", "paper-advection-discrete", "paper-lorenz63", "paper-lorenz63-discrete",
		"paper-lyapunov", "paper-lorenz96", "paper-qg-enkf", "paper-qg-pf",
	}},
	{Listing{Name: "frontier", Title: "Where low rank wins", Help: "All the frontier-… studies, which set tuned filters' errors against their model runs and their time."}, []string{
		"frontier-lorenz96", "frontier-qg", "frontier-qg-turbulent",
	}},
}

// BuiltinNames lists the studies of every set.
func BuiltinNames() []string {
	var names []string
	for _, set := range Sets {
		names = append(names, set.Studies...)
	}
	return names
}

// Listing describes a study that can be asked for by name.
type Listing struct {
	Name  string `json:"name"`
	Title string `json:"title"`
	Help  string `json:"help"`
	// Group is the title of a built-in study's set.
	Group string `json:"group,omitempty"`
}

// Listings describes the studies of the set.
func (set Set) Listings() []Listing { return set.list(true) }

// Curves lists the built-in studies that compare filters, which are those that the page can draw.
func Curves() []Listing {
	var list []Listing
	for _, set := range Sets {
		list = append(list, set.list(false)...)
	}
	return list
}

func (set Set) list(spectra bool) []Listing {
	var list []Listing
	for _, name := range set.Studies {
		s, err := Builtin(name, Quick)
		if err != nil {
			panic(err) // the files are ours, and a test reads each
		}
		if spectra || len(s.Lyapunov) == 0 {
			list = append(list, Listing{name, s.Title, s.Help, set.Title})
		}
	}
	return list
}

// Builtin returns the built-in study with this name.
func Builtin(name string, size Size) (*Study, error) {
	if !slices.Contains(BuiltinNames(), name) {
		return nil, param.Unknown("study", name, BuiltinNames())
	}
	data, err := builtinFiles.ReadFile("builtin/" + name + ".yaml")
	if err != nil {
		return nil, err
	}
	doc, err := experiment.Parse(data)
	if err != nil {
		return nil, err
	}
	s, err := Read(doc, size)
	if err == nil {
		s.Name = name
	}
	return s, err
}
