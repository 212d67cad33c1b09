package experiment

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/testtool"
)

// misleadingTexts are what some reader of YAML takes for something else, and random texts like them.
func misleadingTexts() []string {
	texts := append(strings.Fields(`NO no on Off y N yes TRUE null Null ~ = << 1e3 1E+3 1.10 1. .5 0o7 012 09 0x1F 0b11 1_000 1:30 190:20:30.15
		+1 -.inf .NaN 2001-12-14 2001-1-2 2001-12-14t21:59:43.10-05:00 a:b ?x - * & ! % @ #x 1000000.5`), "2001-12-14 21:59:43.10 -5", "a #b", "a: b", "é σ")
	rng := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		const alphabet = "0011789._:+-eExbo"
		text := make([]byte, 1+rng.IntN(6))
		for i := range text {
			text[i] = alphabet[rng.IntN(len(alphabet))]
		}
		texts = append(texts, string(text))
	}
	return texts
}

func TestWrittenYAMLReadsTheSameInYAML11(t *testing.T) {
	python := testtool.Python(t, "yaml")
	keyed := map[string]any{}
	for _, text := range misleadingTexts() {
		keyed[text] = text
	}
	content := toJSON(map[string]any{"block": keyed, "flow": []any{keyed}, "numbers": []float64{1e-12, -1e21, 2.5e-9, 1e5, 0.1}})
	root, err := jsonTree(content)
	if err != nil {
		t.Fatal(err)
	}
	compact(root)
	written := WriteYAML(root)
	reader := exec.Command(python, "-c", "import json, sys, yaml; json.dump(yaml.safe_load(sys.stdin.buffer), sys.stdout)")
	reader.Stdin = bytes.NewReader(written)
	theirs, err := reader.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, theirs)
	}
	ours, err := Parse(written)
	if err != nil {
		t.Fatal(err)
	}
	var want map[string]any
	json.Unmarshal([]byte(content), &want)
	for name, text := range map[string][]byte{"PyYAML": theirs, "Parse": []byte(toJSON(ours))} {
		var got map[string]any
		if err := json.Unmarshal(text, &got); err != nil {
			t.Fatal(err)
		}
		for part := range want {
			if !reflect.DeepEqual(got[part], want[part]) {
				t.Errorf("%s reads other values under %s", name, part)
			}
		}
	}
}

func TestALabelKeepsItsSpelling(t *testing.T) {
	for _, label := range strings.Fields("1.10 007 1e3 TRUE NO 0x1F 1_000 1:30 2001-12-14 1000000.5 +1 .inf 12") {
		file, err := Parse([]byte("preset: lorenz63\nfilters: [{method: enkf, label: " + label + "}]"))
		if err != nil {
			t.Fatal(err)
		}
		set := Document{"preset": "lorenz63"}
		if err := set.Set("filters.0.label", ParseSetting("filters.0.label", label)); err != nil {
			t.Fatal(err)
		}
		for way, doc := range map[string]Document{"a file": file, "--set": set, "--filter": {"preset": "lorenz63", "filters": "enkf:label=" + label}} {
			for _, stage := range []string{"read", "written and read again"} {
				e, err := Resolve(doc, Options{})
				if err != nil {
					t.Fatal(err)
				}
				if got := e.Labels()[0]; got != label {
					t.Errorf("%s from %s, %s, is %s", label, way, stage, got)
				}
				doc, _ = Parse(e.YAML())
			}
		}
	}
}
