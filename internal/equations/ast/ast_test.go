package ast

import (
	"fmt"
	"testing"
)

// bracketed writes a tree with each operand as its token's index.
func bracketed(tokens string, tree Node) string {
	switch tree := tree.(type) {
	case *UnaryNode:
		return fmt.Sprintf("(%c%s)", tokens[tree.Token()], bracketed(tokens, tree.Node))
	case *BinaryNode:
		return fmt.Sprintf("(%s%c%s)", bracketed(tokens, tree.Left), tokens[tree.Token()], bracketed(tokens, tree.Right))
	case *CallNode:
		var arguments []string
		for _, argument := range tree.Arguments {
			arguments = append(arguments, bracketed(tokens, argument))
		}
		return fmt.Sprintf("%d%v", tree.Token(), arguments)
	}
	return fmt.Sprint(tree.Token())
}

func TestOperatorsBindAsInPrint(t *testing.T) {
	for tokens, want := range map[string]string{
		"v-v-v": "((0-2)-4)", "v/v*v": "((0/2)*4)", "v+v*v": "(0+(2*4))", "(v+v)*v": "((1+3)*6)",
		"v^v^v": "(0^(2^4))", "-v^v": "(-(1^3))", "-v*v": "((-1)*3)", "v^-v*v": "((0^(-3))*5)",
		"v(v,v+v)^v": "(0[2 (4+6)]^9)", "v()": "0[]", "v(v,)": "0[2]",
	} {
		tree, err := Parse([]byte(tokens))
		if err != nil || bracketed(tokens, tree) != want {
			t.Errorf("%s gives %#v and %v, want %s", tokens, tree, err, want)
		}
	}
}

func TestTheTokenAtFaultIsNamed(t *testing.T) {
	for tokens, want := range map[string]Unexpected{"": 0, "v+": 2, "v+*v": 2, "v,v": 1, "(v,v)": 2, "()": 1, "v(,v)": 2, "v(v": 3, "vv": 1} {
		if _, err := Parse([]byte(tokens)); err != want {
			t.Errorf("%q: %v, want %v", tokens, err, want)
		}
	}
}
