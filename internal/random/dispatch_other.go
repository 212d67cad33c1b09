//go:build !amd64

package random

func normalBlocks(s *laneState, dst []float64) { normalBlocksPortable(s, dst) }
