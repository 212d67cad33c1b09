package equations

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/filterscope/filterscope/internal/equations/ast"
)

// Math is a MathML element, as data, so that a page never has to parse markup made from a user's text.
type Math struct {
	Tag      string `json:"tag"`
	Text     string `json:"text,omitempty"`
	Upright  bool   `json:"upright,omitempty"`
	Children []Math `json:"children,omitempty"`
}

func element(tag string, children ...Math) Math { return Math{Tag: tag, Children: children} }
func mrow(children ...Math) Math                { return element("mrow", children...) }
func operator(text string) Math                 { return Math{Tag: "mo", Text: text} }
func differential(of Math) Math                 { return mrow(Math{Tag: "mi", Text: "d", Upright: true}, of) }

var thinSpace = Math{Tag: "mtext", Text: "\u2009"}

// binding is how tightly a typeset formula holds together.
type binding int

const (
	asSum binding = iota
	asProduct
	asFraction
	asPower
	asAtom
)

// setting is a typeset formula.
type setting struct {
	Math
	binding binding
	// numeric marks a start that would run into a factor before it: a digit or a fraction.
	numeric bool
}

// within brackets the formula unless it binds at least as tightly as given.
func (s setting) within(least binding) setting {
	if s.binding >= least {
		return s
	}
	return setting{mrow(operator("("), s.Math, operator(")")), asAtom, false}
}

func typeset(text string) setting {
	f, tree, _ := parseTree(text)
	return f.typeset(tree)
}

func (f *formula) typeset(tree ast.Node) setting {
	at := f.tokenOf(tree)
	switch tree := tree.(type) {
	case *ast.UnaryNode:
		return setting{mrow(signOf(at), f.typeset(tree.Node).within(asProduct).Math), asSum, false}
	case *ast.BinaryNode:
		return f.typesetBinary(at, tree)
	case *ast.CallNode:
		if !f.isAtPresent(tree) {
			return f.typesetCall(at.text, tree.Arguments)
		}
	}
	if at.kind == numberToken {
		return typesetNumber(at.text)
	}
	if f.setName != nil {
		return setting{f.setName(at.text), asAtom, false}
	}
	return setting{typesetName(at.text), asAtom, false}
}

func signOf(at token) Math { return operator(strings.ReplaceAll(at.text, "-", "−")) }

func (f *formula) typesetBinary(at token, tree *ast.BinaryNode) setting {
	left, right := f.typeset(tree.Left), f.typeset(tree.Right)
	switch at.text {
	case "/":
		return setting{element("mfrac", left.Math, right.Math), asFraction, true}
	case "^":
		left = left.within(asAtom)
		return setting{element("msup", left.Math, right.Math), asPower, left.numeric}
	case "*":
		// (−a)·b is written −ab, and then binds no more tightly than −a does.
		whole := asSum
		if !f.isSignedProduct(tree.Left) {
			left, whole = left.within(asProduct), asProduct
		}
		times := thinSpace
		right = right.within(asProduct)
		if right.numeric || f.touchesWord(tree) {
			times = operator("·")
		}
		return setting{mrow(left.Math, times, right.Math), whole, left.numeric}
	}
	return setting{mrow(left.Math, signOf(at), right.within(asProduct).Math), asSum, left.numeric}
}

// touchesWord reports whether a name of several letters stands beside an operator. Only a dot keeps such factors apart.
func (f *formula) touchesWord(operation ast.Node) bool {
	at := operation.Token()
	return isWord(f.tokens[at-1]) || isWord(f.tokens[at+1])
}

func isWord(t token) bool {
	return t.kind == nameToken && functions[t.text] == nil && utf8.RuneCountInString(typesetName(t.text).Text) > 1
}

// typesetSum sets a formula as its terms, each after the first with its sign.
func (f *formula) typesetSum(tree ast.Node) []Math {
	if !f.isSum(tree) {
		return []Math{f.typeset(tree).Math}
	}
	sum := tree.(*ast.BinaryNode)
	return append(f.typesetSum(sum.Left), mrow(signOf(f.tokenOf(sum)), f.typeset(sum.Right).within(asProduct).Math))
}

func (f *formula) isSum(tree ast.Node) bool {
	_, binary := tree.(*ast.BinaryNode)
	return binary && (f.tokenOf(tree).text == "+" || f.tokenOf(tree).text == "-")
}

func (f *formula) isSignedProduct(tree ast.Node) bool {
	if product, ok := tree.(*ast.BinaryNode); ok && f.tokenOf(product).text == "*" {
		return f.isSignedProduct(product.Left)
	}
	_, signed := tree.(*ast.UnaryNode)
	return signed
}

func (f *formula) typesetCall(name string, arguments []ast.Node) setting {
	inside := f.typeset(arguments[0]).Math
	for _, argument := range arguments[1:] {
		inside = mrow(inside, operator(","), f.typeset(argument).Math)
	}
	switch name {
	case "sqrt":
		return setting{element("msqrt", inside), asPower, false}
	case "abs":
		return setting{mrow(operator("|"), inside, operator("|")), asAtom, false}
	}
	return setting{mrow(Math{Tag: "mi", Text: name}, mrow(operator("("), inside, operator(")"))), asAtom, false}
}

func typesetNumber(text string) setting {
	number := func(digits string) Math { return Math{Tag: "mn", Text: strings.ReplaceAll(digits, "-", "−")} }
	if mantissa, exponent, ok := strings.Cut(strings.ToLower(text), "e"); ok {
		return setting{mrow(number(mantissa), operator("×"), element("msup", number("10"), number(strings.TrimPrefix(exponent, "+")))), asProduct, true}
	}
	return setting{number(text), asAtom, true}
}

// typesetName writes sigma as σ, and lowers what follows an underscore, or the digits after a letter.
func typesetName(name string) Math {
	if base, offset, indexed := splitIndex(name); indexed {
		return mrow(typesetName(base), mrow(operator("["), typesetNumber(strconv.Itoa(offset)).Math, operator("]")))
	}
	base, index, _ := strings.Cut(name, "_")
	if letters := strings.TrimRight(base, "0123456789"); index == "" && utf8.RuneCountInString(greekLetter(letters)) == 1 {
		base, index = letters, base[len(letters):]
	}
	letter := Math{Tag: "mi", Text: greekLetter(base)}
	if index == "" {
		return letter
	}
	return element("msub", letter, Math{Tag: "mi", Text: greekLetter(index)})
}

func greekLetter(name string) string {
	for i := 0; i < len(greek); i += 2 {
		if greek[i+1] == name {
			return greek[i]
		}
	}
	return name
}
