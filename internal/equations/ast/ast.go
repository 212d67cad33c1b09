// Package ast parses arithmetic into a tree.
//
// General expression libraries call methods by name, which makes Go's linker keep
// every method of the program. That would double the engine of a published site.
package ast

import "fmt"

// Node is an operand, or an operation on some.
type Node interface {
	// Token is the index of the node's operand, operator or function name.
	Token() int
}

type place int

func (p place) Token() int { return int(p) }

// IdentifierNode is a name or a number.
type IdentifierNode struct{ place }

// UnaryNode is a sign and what it applies to.
type UnaryNode struct {
	place
	Node Node
}

// BinaryNode is an operator between two operands.
type BinaryNode struct {
	place
	Left, Right Node
}

// CallNode is a name with arguments in brackets.
type CallNode struct {
	place
	Arguments []Node
}

// Operand stands for any name or number among the tokens.
const Operand = 'v'

// Unexpected is the index of the first token that does not fit, or the number of tokens if more must follow.
type Unexpected int

func (u Unexpected) Error() string { return fmt.Sprintf("token %d is out of place", int(u)) }

// strengths say how tightly operators bind. A sign binds less tightly than a power, so −a^b is −(a^b).
var strengths = map[byte]int{'+': 1, '-': 1, '*': 2, '/': 2, '^': 4}

const signStrength = 3

// Parse reads tokens of one byte each: Operand, the operators + - * / ^, round brackets and commas.
func Parse(tokens []byte) (Node, error) {
	p := parser{tokens: tokens}
	tree, err := p.expression(1)
	if err == nil && p.next < len(tokens) {
		return nil, Unexpected(p.next)
	}
	return tree, err
}

type parser struct {
	tokens []byte
	next   int
}

func (p *parser) peek() byte {
	if p.next == len(p.tokens) {
		return 0
	}
	return p.tokens[p.next]
}

// take passes over the next token if it is this one.
func (p *parser) take(token byte) bool {
	if p.peek() != token {
		return false
	}
	p.next++
	return true
}

// expression reads as far as operators of at least this strength reach.
func (p *parser) expression(weakest int) (Node, error) {
	left, err := p.operand()
	for err == nil && strengths[p.peek()] >= weakest {
		operator := p.peek()
		operation := &BinaryNode{place: place(p.next), Left: left}
		p.next++
		if operator == '^' { // a^b^c is a^(b^c)
			operation.Right, err = p.expression(strengths[operator])
		} else {
			operation.Right, err = p.expression(strengths[operator] + 1)
		}
		left = operation
	}
	if err != nil {
		return nil, err
	}
	return left, nil
}

func (p *parser) operand() (Node, error) {
	at := place(p.next)
	switch {
	case p.take('+') || p.take('-'):
		signed, err := p.expression(signStrength)
		return &UnaryNode{at, signed}, err
	case p.take('('):
		inside, err := p.expression(1)
		if err == nil && !p.take(')') {
			return nil, Unexpected(p.next)
		}
		return inside, err
	case !p.take(Operand):
		return nil, Unexpected(p.next)
	case p.take('('):
		arguments, err := p.arguments()
		return &CallNode{at, arguments}, err
	}
	return &IdentifierNode{at}, nil
}

// arguments reads up to the closing bracket. A comma may follow the last.
func (p *parser) arguments() (list []Node, err error) {
	for !p.take(')') {
		argument, err := p.expression(1)
		if err != nil {
			return nil, err
		}
		list = append(list, argument)
		if !p.take(',') && p.peek() != ')' {
			return nil, Unexpected(p.next)
		}
	}
	return list, nil
}
