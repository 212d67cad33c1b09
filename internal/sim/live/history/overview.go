package history

// Overview holds a whole run as means over buckets of steps. When it is full,
// neighbouring buckets merge. A row has its bucket's last step and time.
//
// It outlasts a seek, since a replay gives the same numbers again.
type Overview struct {
	table
	width  int       // steps to a bucket
	next   int       // the first step not yet counted
	counts []float32 // how many values are behind each mean
	open   bucket
}

// bucket sums each column, leaving out what does not apply.
type bucket struct{ sums, counts []float64 }

func (b bucket) add(column int, mean, count float32) {
	if mean == mean { // not NaN
		b.sums[column] += float64(mean) * float64(count)
		b.counts[column] += float64(count)
	}
}

func newBucket(columns int) bucket {
	return bucket{make([]float64, columns), make([]float64, columns)}
}

// NewOverview returns a table of at most capacity rows, which must be even.
func NewOverview(columns []string, capacity int) *Overview {
	return &Overview{
		table: table{name: "overview", columns: columns, capacity: capacity, edition: 1},
		width: 1, open: newBucket(len(columns)),
	}
}

// Add counts a step, unless it has been counted before. Values beyond the table's columns are ignored.
func (o *Overview) Add(step int, time float64, values []float32) {
	if step < o.next {
		return
	}
	for column := range o.columns {
		o.open.add(column, values[column], 1)
	}
	o.next = step + 1
	if o.next%o.width == 0 {
		o.close(step, time)
	}
	if len(o.steps) == o.capacity {
		o.merge()
	}
}

// Next is the first step that has not been counted.
func (o *Overview) Next() int { return o.next }

// close turns the open bucket into a row.
func (o *Overview) close(step int, time float64) {
	o.append(step, time, nil)
	for column, count := range o.open.counts {
		o.values = append(o.values, float32(o.open.sums[column]/count)) // 0/0 is NaN, as it should be
		o.counts = append(o.counts, float32(count))
	}
	clear(o.open.sums)
	clear(o.open.counts)
}

func (o *Overview) merge() {
	old, counts := o.table, o.counts
	o.steps, o.times, o.values, o.counts = nil, nil, nil, nil
	for i := range old.steps {
		for column, mean := range old.row(i) {
			o.open.add(column, mean, counts[i*len(o.columns)+column])
		}
		if i%2 == 1 {
			o.close(int(old.steps[i]), old.times[i])
		}
	}
	o.width *= 2
	o.edition++
}

// Cut forgets what came after a step, because the run takes another course from
// there. The bucket that is cut in two is refilled from recent, as far as that
// reaches, whose leading columns must be this table's.
func (o *Overview) Cut(step int, recent *Recent) {
	if o.next <= step+1 {
		return
	}
	rows := o.through(step)
	o.keep(0, rows)
	o.counts, o.open = o.counts[:rows*len(o.columns)], newBucket(len(o.columns))
	o.next = rows * o.width
	for i := recent.through(o.next - 1); i < recent.through(step); i++ {
		o.Add(int(recent.steps[i]), recent.times[i], recent.row(i))
	}
	o.edition++
}
