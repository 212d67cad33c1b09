package study

import (
	"bytes"
	"encoding/csv"
	"reflect"
	"slices"
	"testing"

	"github.com/filterscope/filterscope/internal/experiment"
)

// small has a filter that the rank touches, one that it does not, and a reference.
const small = `
experiment:
  preset: lorenz63
  duration: 0.6
  burn_in: 0.1
  seed: 3
  filters:
    - {method: dlr-jmco, members: 12, rank: 2}
    - {method: enkf, members: 10}
  reference: {method: pf, members: 200}
vary:
  - rank: [1, 2, 3]
  - observations.variance: [0.01, 1]
seeds: 3
`

func planOrError(t *testing.T, text string) (*Plan, error) {
	t.Helper()
	doc, err := experiment.Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	s, err := Read(doc, Quick)
	if err != nil {
		return nil, err
	}
	return s.Plan(t.Context(), Options{})
}

func planOf(t *testing.T, text string) *Plan {
	t.Helper()
	plan, err := planOrError(t, text)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func runAll(t *testing.T, text string) *Results {
	t.Helper()
	results := NewResults(planOf(t, text))
	if err := NewSweep(results, Shard{}, NewPool(0, 0)).Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	return results
}

// fill runs one shard of a study in dir.
func fill(t *testing.T, dir, text string, shard Shard) *Folder {
	t.Helper()
	folder, err := Create(dir, planOf(t, text))
	if err != nil {
		t.Fatal(err)
	}
	sweep := NewSweep(folder.Results, shard, NewPool(0, 0))
	sweep.Save = folder.Save
	if err := sweep.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	return folder
}

// records reads a CSV file as a map from column to cell for each row.
func records(t *testing.T, data []byte) []map[string]string {
	t.Helper()
	lines, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var rows []map[string]string
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, name := range lines[0] {
			row[name] = line[i]
		}
		rows = append(rows, row)
	}
	return rows
}

// requireSameScores compares every cell of two complete tables but the compute time.
func requireSameScores(t *testing.T, got, want *Results) {
	t.Helper()
	if !got.Complete() || !want.Complete() {
		t.Fatalf("%d and %d of %d runs are done", got.Done(), want.Done(), want.Plan.Runs())
	}
	gotRows, wantRows := records(t, got.ResultsCSV()), records(t, want.ResultsCSV())
	for _, row := range slices.Concat(gotRows, wantRows) {
		delete(row, "seconds")
	}
	if !reflect.DeepEqual(gotRows, wantRows) {
		t.Fatalf("the tables differ:\n%s\n%s", got.ResultsCSV(), want.ResultsCSV())
	}
}
