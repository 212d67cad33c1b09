package equations

import (
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestListingsReadAsOnPaper(t *testing.T) {
	half := 0.5
	want := Listing{
		Variables: []string{"x", "θ"},
		Params:    map[string]float64{"beta": 8.0 / 3},
		Drift:     map[string]string{"x": "-beta*x", "θ": "(x - theta)"},
		Noise:     map[string]string{"θ": "sqrt(2)"},
		Start:     map[string]Start{"x": {Mean: -1}, "θ": {2, &half}},
		Linear:    true,
	}
	for _, text := range []string{
		"dx/dt = -beta*x\ndθ/dt = (x - theta)\nnoise theta = sqrt(2)\nbeta = 8/3\nx(0) = -1\nθ(0) = 2 ± 0.5",
		"# A comment\r\nbeta=8/3\r\n\r\n x'=-beta*x # decay\r\nθ(0)=2+-1/2\r\ndθ = (x - theta) dt + sqrt(2) dW\r\nx (0) = −1\r\n",
		"dx = -beta*x*dt\ndθ = (x - theta)dt + sqrt(2)*dW_2\nbeta\u00a0=\u00a08/3\nx(0) = -1\ntheta(0) = 2 +/- 0.5",
	} {
		got, fault := ReadListing(text)
		if fault != nil {
			t.Fatalf("%q: %v", text, fault)
		}
		if got.Math = nil; !reflect.DeepEqual(*got, want) {
			t.Errorf("%q gives %+v", text, *got)
		}
	}
}

func TestFaultsInListingsAreLocated(t *testing.T) {
	for _, c := range []struct{ text, want, undeclared string }{
		{"", "line 1, column 1: write at least one equation", ""},
		{"dx/dt = 1\n\ndθ/dt = σ*(x - θ", "line 3, column 11: this bracket is never closed", ""},
		{"dx/dt = x*rho", `line 1, column 11: unknown name "rho"`, "rho"},
		{"dx = -x dt + 2*s dW", `line 1, column 16: unknown name "s"`, "s"},
		{"dx/dt =", "line 1, column 8: a formula or a number is missing", ""},
		{"dx/dt = 1\nx + 1", "line 2, column 1: write each line as", ""},
		{"dx/dt = 1\n dx/dt = 2", `line 2, column 3: the name "x" is used twice`, ""},
		{"dx/dt = 1\nx = 2", "line 2, column 1: x is a variable; write x(0)", ""},
		{"dx/dt = 1\nnoise y = 2", `line 2, column 7: unknown variable "y"`, ""},
		{"dx/dt = 1\nnoise x = 2\nnoise x = 3", "line 3, column 7: line 2 gives the noise of x already", ""},
		{"dx/dt = a\na = 2*x", "line 2, column 5: write a number here", ""},
		{"dx/dt = a\na = t", "line 2, column 5: write a number here", ""},
		{"dx/dt = 1/a\na = 0", `line 1, column 10: "/" has no finite result with these values`, ""},
		{"dx/dt = 1\nx(0) = 1 ± -2", "line 2, column 12: a standard deviation cannot be negative", ""},
		{"dt/dt = 1", `line 1, column 2: "t" is the time`, ""},
		{"dx/dt = " + strings.Repeat("x+", MaxLength), "line 1, column 9: the formula is longer than the limit", ""},
		{strings.Repeat("\n", MaxListingBytes+1), "line 1, column 1: the equations are longer than the limit", ""},
	} {
		if _, fault := ReadListing(c.text); fault == nil || !strings.HasPrefix(fault.Error(), c.want) || fault.Undeclared != c.undeclared {
			t.Errorf("%.40q: got %#v, want %s", c.text, fault, c.want)
		}
	}
}

// plain writes MathML on one line, with braces around the parts of fractions, powers and roots.
func plain(m Math) string {
	parts := make([]string, len(m.Children))
	for i, child := range m.Children {
		parts[i] = plain(child)
	}
	if m.Tag == "mrow" || len(parts) == 0 {
		return strings.ReplaceAll(m.Text+strings.Join(parts, ""), thinSpace.Text, " ")
	}
	return m.Tag[1:] + "{" + strings.Join(parts, "}{") + "}"
}

func TestTypesettingKeepsTheMeaning(t *testing.T) {
	for formula, want := range map[string]string{
		"sigma*(y - x)":    "σ (y−x)",
		"1/2*x":            "frac{1}{2} x",
		"x*(1/2)":          "x·frac{1}{2}",
		"2*3^x":            "2·sup{3}{x}",
		"x - (y - z)":      "x−(y−z)",
		"-a*b*x - -y":      "−a b x−(−y)",
		"x*-y":             "x (−y)",
		"(-x)^2 - x^2^3":   "sup{(−x)}{2}−sup{x}{sup{2}{3}}",
		"(x^2)^3":          "sup{(sup{x}{2})}{3}",
		"(x/y)^2":          "sup{(frac{x}{y})}{2}",
		"1e-3^x":           "sup{(1×sup{10}{−3})}{x}",
		"sqrt(x1)*abs(-x)": "sqrt{sub{x}{1}} |−x|",
		"max(k_on, co2)":   "max(sub{k}{on},co2)",
	} {
		if got := plain(typeset(formula).Math); got != want {
			t.Errorf("%s is set as %s, want %s", formula, got, want)
		}
	}
	if got, want := plain(typesetEquation("x", "x - 1", "2")), "dx=(x−1) dt+2 dsub{W}{x}"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func FuzzReadListing(f *testing.F) {
	f.Add("dx/dt = sigma*(y - x)\ny' = -x²/2 # spring\nnoise y = abs(x)\nsigma = 8/3\nx(0) = 1 ± 2")
	f.Add("dx = -x dt + 1e-1 dW")
	f.Fuzz(func(t *testing.T, text string) {
		listing, fault := ReadListing(text)
		if fault == nil {
			if len(listing.Math) != len(listing.Variables) {
				t.Fatalf("%d equations for %v", len(listing.Math), listing.Variables)
			}
			return
		}
		lines := strings.Split(text, "\n")
		if fault.Line < 1 || fault.Line > len(lines) || fault.Column < 1 || fault.Column > 1+utf8.RuneCountInString(lines[fault.Line-1]) {
			t.Fatalf("%v lies outside the text", fault)
		}
	})
}
