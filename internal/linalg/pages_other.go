//go:build !linux

package linalg

func adviseHugePages[T any]([]T) {}
