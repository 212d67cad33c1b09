package linalg

import "sync"

// freeList recycles scratch values. Unlike a sync.Pool it keeps them through a
// garbage collection, so a steady workload never allocates.
type freeList[T any] struct {
	sync.Mutex
	idle []*T
}

func (l *freeList[T]) get() *T {
	l.Lock()
	defer l.Unlock()
	n := len(l.idle)
	if n == 0 {
		return new(T)
	}
	v := l.idle[n-1]
	l.idle = l.idle[:n-1]
	return v
}

func (l *freeList[T]) put(v *T) {
	l.Lock()
	l.idle = append(l.idle, v)
	l.Unlock()
}
