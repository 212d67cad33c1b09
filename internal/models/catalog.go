package models

import "github.com/filterscope/filterscope/internal/param"

// largestSize only keeps index arithmetic safe. What refuses a model that is
// too large to run is the memory limit, which can say how much it would need.
const largestSize = 2e9

// All lists the built-in models.
var All = []Description{
	lorenz63Description,
	lorenz96Description,
	advectionDescription,
	qgDescription,
	kuramotoDescription,
}

// Lookup finds a built-in model by name.
func Lookup(name string) (Description, error) {
	names := make([]string, len(All))
	for i, description := range All {
		if description.Name == name {
			return description, nil
		}
		names[i] = description.Name
	}
	return Description{}, param.Unknown("model", name, names)
}
