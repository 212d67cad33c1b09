package emit

import "iter"

// passTurn follows each Operation, and lets Interleave go on with the next chain.
var passTurn = func() {}

// Interleave writes several chains of instructions that share no register and have
// no branch, taking an Operation from each in turn. A processor can then overlap
// chains that are too long for it to see past.
func Interleave(chains int, write func(chain int)) {
	defer func(before func()) { passTurn = before }(passTurn)
	resumes := make([]func() (struct{}, bool), chains)
	for chain := range resumes {
		resumes[chain], _ = iter.Pull(func(yield func(struct{}) bool) {
			var pass func()
			pass = func() {
				yield(struct{}{})
				passTurn = pass
			}
			passTurn = pass
			write(chain)
		})
	}
	for unfinished := true; unfinished; {
		unfinished = false
		for _, resume := range resumes {
			_, more := resume()
			unfinished = unfinished || more
		}
	}
}
