package study

import (
	"embed"
	"slices"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
)

//go:embed builtin/*.yaml
var builtinFiles embed.FS

// PaperSet names all the built-in studies at once.
const PaperSet = "paper"

// BuiltinNames follows the order of the paper's figures.
var BuiltinNames = []string{
	"paper-advection", "paper-advection-discrete", "paper-lorenz63", "paper-lorenz63-discrete",
	"paper-lyapunov", "paper-lorenz96", "paper-qg-enkf", "paper-qg-pf",
}

// Listing describes a study that can be asked for by name.
type Listing struct {
	Name  string `json:"name"`
	Title string `json:"title"`
	Help  string `json:"help"`
}

// Builtins lists the built-in studies.
func Builtins() []Listing { return listBuiltins(true) }

// Curves lists the built-in studies that compare filters, which are those that the page can draw.
func Curves() []Listing { return listBuiltins(false) }

func listBuiltins(spectra bool) []Listing {
	var list []Listing
	for _, name := range BuiltinNames {
		s, err := Builtin(name, Quick)
		if err != nil {
			panic(err) // the files are ours, and a test reads each
		}
		if spectra || len(s.Lyapunov) == 0 {
			list = append(list, Listing{name, s.Title, s.Help})
		}
	}
	return list
}

// Builtin returns the built-in study with this name.
func Builtin(name string, size Size) (*Study, error) {
	if !slices.Contains(BuiltinNames, name) {
		return nil, param.Unknown("study", name, BuiltinNames)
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
