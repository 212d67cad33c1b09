//go:build !amd64

package linalg

func multiply(p *block)       { multiplyPortable(p) }
func transpose(dst, a Matrix) { transposePortable(dst, a) }
