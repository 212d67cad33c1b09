// Package smooth holds the memories from which filters revise their past estimates.
package smooth

import (
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
)

// Queue is a list of records, oldest first, each of the same number of matrices. It reuses their storage.
type Queue struct {
	Records [][]linalg.Matrix
	// Width is the number of matrices in a record.
	Width int

	spare [][]linalg.Matrix
}

// Push appends a record, whose contents are unspecified.
func (q *Queue) Push() []linalg.Matrix {
	if len(q.spare) == 0 {
		q.spare = append(q.spare, make([]linalg.Matrix, q.Width))
	}
	last := len(q.spare) - 1
	q.Records, q.spare = append(q.Records, q.spare[last]), q.spare[:last]
	return q.Newest()
}

// Newest is the last record, or nil.
func (q *Queue) Newest() []linalg.Matrix {
	if len(q.Records) == 0 {
		return nil
	}
	return q.Records[len(q.Records)-1]
}

// Forget implements method.Memory.
func (q *Queue) Forget(n int) {
	q.spare = append(q.spare, q.Records[:n]...)
	q.Records = slices.Delete(q.Records, 0, n)
}

// Save implements method.Memory.
func (q *Queue) Save() (saved []linalg.Matrix) {
	for _, record := range q.Records {
		for _, m := range record {
			saved = append(saved, m.Clone())
		}
	}
	return saved
}

// Restore implements method.Memory.
func (q *Queue) Restore(saved []linalg.Matrix) {
	q.Forget(len(q.Records))
	for ; len(saved) > 0; saved = saved[q.Width:] {
		record := q.Push()
		for i := range record {
			record[i].SetCopy(saved[i])
		}
	}
}

// setZero makes m a rows×cols matrix of zeros.
func setZero(m *linalg.Matrix, rows, cols int) {
	m.Resize(rows, cols)
	m.Zero()
}
