package experiment

import "testing"

func TestWordsAreQuotedForWindows(t *testing.T) {
	for word, want := range map[string]string{
		`--set`: `--set`, `dt=0.5`: `dt=0.5`, `C:\out`: `C:\out`, `enkf:members=5,radius=2`: `"enkf:members=5,radius=2"`,
		`it's a&b`: `"it's a&b"`, `my dir\`: `"my dir\\"`, `a\"b"`: `"a\\""b"""`, ``: `""`,
	} {
		if got := Windows.Word(word); got != want {
			t.Errorf("%s is quoted as %s, want %s", word, got, want)
		}
	}
}

func TestTheWindowsCommandSuitsBothItsShells(t *testing.T) {
	for text, want := range map[string]string{
		`events: [{step: 3, kick: 2}]`:                           `filterscope run lorenz63 --set "events=[{'kick':2,'step':3}]"`,
		`filters: [{method: enkf, members: 20, label: "Ann's"}]`: `filterscope run lorenz63 --filter "enkf:members=20,label=Ann's"`,
		`filters: [{method: free, label: "5% of $"}]`:            `filterscope run experiment.yaml`,
	} {
		doc, err := Parse([]byte("preset: lorenz63\n" + text))
		if err != nil {
			t.Fatal(err)
		}
		e, err := Resolve(doc, Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := e.CommandFor(Windows); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
