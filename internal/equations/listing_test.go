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
		ChosenSD:  map[string]float64{"x": 0.1},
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
		{"dx/dt = a\na = 2*b\nb = 1 + c", `line 3, column 9: unknown name "c"`, "c"},
		{"dx/dt = a\na = 2*a", "line 2, column 7: a is defined in terms of itself", ""},
		{"dx/dt = 1\nx(0) = 2*x", "line 2, column 8: write a number here", ""},
		{"dx/dt = 1\nx(0) = 1 - x(0)", "line 2, column 12: a formula sees only the present value", ""},
		{"dx/dt = a\na = 0,5", "line 2, column 6: a comma belongs between", ""},
		{"x'' = -x", "line 1, column 1: write a second derivative as two equations: dx/dt = v", ""},
		{"m*θ''(t) + k*θ = 0", "line 1, column 1: write a second derivative as two equations: dθ/dt = v", ""},
		{"d²y/dt² = -y", "line 1, column 1: write a second derivative as two equations: dy/dt = v", ""},
		{"tau*dV/dt = -V", "line 1, column 1: solve for the derivative, so that dV/dt", ""},
		{"if x > 0 then dx/dt = 1", "line 1, column 1: there is no if; write a condition with step", ""},
		{"dx/dt = 1 if x > 0 else 2", "line 1, column 16: '>' is not allowed; write a condition with step", ""},
		{"dx/dt = f\nf(x) = x^2", "line 2, column 1: a named formula takes no arguments", ""},
		{"dx/dt = -x[1]", "line 1, column 10: there is no x[1]", ""},
		{"dx/dt = -x(t - 1)", "line 1, column 10: a formula sees only the present value of x", ""},
		{"dS = S*(2 dt + 3 dW)", "line 1, column 1: end each term with its differential", ""},
		{"dx/dt = 1\ndy = -y", "line 2, column 1: for an equation write dy/dt", ""},
		{"dv/dt = -v + 2*dW/dt", "line 1, column 16: noise is no part of this formula; give it a line of its own, as in noise v", ""},
		{"dx = dW1 + 2 dW1", "line 1, column 2: line 1 gives the noise of x already", ""},
		{"dx/dt = 1\ny[n+1] = y[n]", "line 2, column 1: line 1 gives a drift, and this one a next value", ""},
		{"x[n+1] = x[n] + x[n-1]", "line 1, column 17: a step reads only the values that it leaves; to keep", ""},
		{"p[n+1] = p[n]\nq[n+1] = p[n+1]", "line 2, column 10: a step reads only the values that it leaves; to use a new", ""},
		{"x[k+1] = x[k] + cos(k)", "line 1, column 21: write t, the time", ""},
		{"x[k+1] = x[k] + b", `line 1, column 17: unknown name "b"`, "b"},
		{"dx/dt = 1\ny >= 0", `line 2, column 1: unknown variable "y"`, ""},
		{"dx/dt = 1\n2*x >= 0", "line 2, column 8: a bound needs a variable alone", ""},
		{"dx/dt = 1\nx > 0\n1 < x", "line 3, column 5: x has a bound on this side already", ""},
		{"dx/dt = 1/a\na = 0", `line 1, column 10: "/" has no finite result with these values`, ""},
		{"dx/dt = 1\nx(0) = 1 ± -2", "line 2, column 12: a standard deviation cannot be negative", ""},
		{"dt/dt = 1", `line 1, column 2: "t" is the time`, ""},
		{"dx/dt = " + strings.Repeat("x+", MaxLength), "line 1, column 9: the formula is longer than the limit", ""},
		{strings.Repeat("dx = dW1 + dW2\n", mostStatements), "line 4001, column 1: there are more statements", ""},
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
		"sigma*(y - x)":       "σ (y−x)",
		"1/2*x":               "frac{1}{2} x",
		"x*(1/2)":             "x·frac{1}{2}",
		"2*3^x":               "2·sup{3}{x}",
		"x - (y - z)":         "x−(y−z)",
		"-a*b*x - -y":         "−a b x−(−y)",
		"x*-y":                "x (−y)",
		"(-x)^2 - x^2^3":      "sup{(−x)}{2}−sup{x}{sup{2}{3}}",
		"(x^2)^3":             "sup{(sup{x}{2})}{3}",
		"(x/y)^2":             "sup{(frac{x}{y})}{2}",
		"1e-3^x":              "sup{(1×sup{10}{−3})}{x}",
		"sqrt(x1)*abs(-x)":    "sqrt{sub{x}{1}} |−x|",
		"rate*(x + 1)*sin(x)": "rate·(x+1) sin(x)",
		"max(k_on, co2)":      "max(sub{k}{on},co2)",
	} {
		if got := plain(typeset(formula).Math); got != want {
			t.Errorf("%s is set as %s, want %s", formula, got, want)
		}
	}
	for text, want := range map[string]string{
		"dx = (x - 1) dt + 2 dW":                     "dx=(x−1) dt+2 dsub{W}{x}",
		"dx = -x dt - 2*x dW1\ndy = dW1":             "dx=−x dt−2 x dsub{W}{1}; dy=dsub{W}{1}",
		"dx = -(x + 1) dt\nnoise x = -x + 1":         "dx=−(x+1) dt+(−x+1) dsub{W}{x}",
		"x1[n+1] = a*x1\na = 1\nnoise x1 from w = 2": "sub{x}{1,n+1}=a sub{x}{1,n}+2 sub{ξ}{w}",
		"x' = b\nb = x/u\ninput u\n0 < x < 1e30":     "frac{dx}{dt}=b; b=frac{x}{u}; u=column “u”; x∈[0,1×sup{10}{30}]",
	} {
		listing := mustList(t, text)
		var lines []string
		for _, line := range append(listing.Math, listing.Definitions...) {
			lines = append(lines, plain(line))
		}
		if got := strings.Join(lines, "; "); got != want {
			t.Errorf("%q is set as %s, want %s", text, got, want)
		}
	}
}

func FuzzReadListing(f *testing.F) {
	f.Add("dx/dt = sigma*(y - x)\ny' = -x²/2 # spring\nnoise y = abs(x)\nsigma = 8/3\nx(0) = 1 ± 2")
	f.Add("dx = -x dt + 1e-1 dW")
	f.Add("dx = dt - x dW1 + dB_t\ndy = -dW1; x(0) = 1 - y(0), y(0) = b\nb = 2*a\na = 1\n0 <= x, y <= a")
	f.Add("x_{n+1} = u_n*x_n\ninput u = Flow\nnoise x from w = -1\nx in [0, inf]\nx[0] = 1")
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
