package experiment

import (
	"cmp"
	"embed"
	"fmt"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/filterscope/filterscope/internal/param"
)

// DefaultPreset is what the page opens on.
const DefaultPreset = "lorenz63-classic"

// Preset is a ready-made experiment, kept as presets/NAME.yaml.
type Preset struct {
	Name  string `json:"name"`
	Title string `json:"title"`
	Help  string `json:"help"`
	Group string `json:"group"`
	// About is the setting, by its path, or the tab of settings on which the page opens the preset.
	About string `json:"about,omitempty"`
	// Names gives the page plainer names for filters, by their automatic labels. Outputs keep those labels.
	Names      map[string]any `json:"names,omitempty"`
	Order      int            `json:"-"`
	Experiment Document       `json:"experiment"`
}

//go:embed presets/*.yaml
var presetFiles embed.FS

// Presets lists the presets in the order in which they are offered.
func Presets() []Preset {
	list := slices.Clone(loadPresets())
	for i := range list {
		list[i].Experiment = list[i].Experiment.Clone()
	}
	return list
}

// PresetNames lists the presets' names.
func PresetNames() []string {
	var names []string
	for _, preset := range loadPresets() {
		names = append(names, preset.Name)
	}
	return names
}

func findPreset(name string) (Preset, error) {
	for _, preset := range loadPresets() {
		if preset.Name == name {
			return preset, nil
		}
	}
	return Preset{}, param.Unknown("preset", name, PresetNames())
}

var loadPresets = sync.OnceValue(func() []Preset {
	entries, _ := presetFiles.ReadDir("presets") // embedded, so it is there
	var list []Preset
	for _, entry := range entries {
		data, _ := presetFiles.ReadFile(path.Join("presets", entry.Name()))
		doc, err := Parse(data)
		if err != nil {
			panic(fmt.Sprintf("built-in preset %s: %v", entry.Name(), err))
		}
		experiment := Document(doc["experiment"].(map[string]any))
		name := strings.TrimSuffix(entry.Name(), ".yaml")
		experiment["preset"] = name
		preset := Preset{Name: name, Title: doc["title"].(string), Help: doc["help"].(string), Group: doc["group"].(string), Order: doc["order"].(int), Experiment: experiment}
		preset.About, _ = doc["about"].(string)
		preset.Names, _ = doc["names"].(map[string]any)
		list = append(list, preset)
	}
	slices.SortStableFunc(list, func(a, b Preset) int { return cmp.Compare(a.Order, b.Order) })
	return list
})
