package experiment

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"go.yaml.in/yaml/v3"
)

// MarshalJSON writes the method, the label and then the parameters in their declared order.
func (f FilterSpec) MarshalJSON() ([]byte, error) {
	out := fmt.Appendf(nil, `{"method":%s`, toJSON(f.Method))
	if f.Label != "" {
		out = fmt.Appendf(out, `,"label":%s`, toJSON(f.Label))
	}
	for _, spec := range f.Description().Params {
		out = fmt.Appendf(out, `,%s:%s`, toJSON(spec.Name), toJSON(f.Params[spec.Name]))
	}
	return append(out, '}'), nil
}

// toJSON is for checked values, which always have a JSON form.
func toJSON(value any) string {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return string(text)
}

// tree spells the experiment out, in the order of its fields.
func (e *Experiment) tree() *yaml.Node {
	root, err := jsonTree(toJSON(e))
	if err != nil {
		panic(err) // Resolve admits no experiment with so many values
	}
	return root
}

// Document spells out every setting, with any table inline, so that it resolves
// to the same experiment anywhere.
func (e *Experiment) Document() Document {
	bare := *e
	bare.Observations.File, bare.Observations.Data, bare.Observations.Sheet = "", "", ""
	left := budget(math.MaxInt)
	value, _ := left.value(bare.tree(), 0)
	doc := Document(value.(map[string]any))
	if e.data != nil {
		doc["observations"].(map[string]any)["data"] = e.data.text
	}
	return doc
}

// YAML writes the experiment file.
func (e *Experiment) YAML() []byte {
	root := e.tree()
	compact(root)
	return WriteYAML(root)
}

// MarshalYAML lets other files hold a document, written as YAML does it.
func (d Document) MarshalYAML() (any, error) { return jsonTree(toJSON(d)) }

// compact puts each list of single values, each filter and each event on one line.
func compact(node *yaml.Node) {
	for _, child := range node.Content {
		compact(child)
		if node.Kind == yaml.SequenceNode && child.Kind != yaml.ScalarNode {
			child.Style = yaml.FlowStyle
		}
	}
	if node.Kind == yaml.SequenceNode && !slices.ContainsFunc(node.Content, func(n *yaml.Node) bool { return n.Kind != yaml.ScalarNode }) {
		node.Style = yaml.FlowStyle
	}
}

// WithTableIn returns the experiment as it would be if its table were kept in
// the named file, and the table's text. A twin experiment has none.
func (e *Experiment) WithTableIn(file string) (*Experiment, string) {
	if e.data == nil {
		return e, ""
	}
	moved := *e
	moved.Observations.File, moved.Observations.Data, moved.Observations.Sheet = file, "", ""
	return &moved, e.data.text
}
