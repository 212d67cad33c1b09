package history

// Draft holds rows that are rewritten as a whole.
type Draft struct{ table }

// NewDraft returns a table for at most capacity rows.
func NewDraft(capacity int) *Draft { return &Draft{table{capacity: capacity}} }

// Begin forgets the rows, and sets the columns of the next ones.
func (d *Draft) Begin(columns []string) {
	d.table = table{name: d.name, columns: columns, capacity: d.capacity, edition: d.edition + 1}
}

// Add appends a row.
func (d *Draft) Add(step int, time float64, values []float32) { d.append(step, time, values) }
