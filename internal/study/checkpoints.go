package study

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/filterscope/filterscope/internal/sim"
)

const (
	checkpointVersion = 1
	// CheckpointEvery is how long a cell usually works between two checkpoints.
	CheckpointEvery = time.Minute
	// checkpointRate, in bytes a second, spaces out large checkpoints so that they do not swamp a shared disk.
	checkpointRate = 10e6
)

// Checkpoints keeps the state of unfinished cells in a study's folder. A file is a line of
// JSON, the simulation's state and a checksum. A fault in one costs only the work that it held.
type Checkpoints struct {
	// Dir is the study's folder.
	Dir string
	// Every is the time between a cell's checkpoints; 0 for the usual, which grows with its size.
	Every time.Duration
	// Note, if set, is told of a checkpoint that could not be written or used.
	Note func(string)
}

// checkpointHeader says whose state a file holds.
type checkpointHeader struct {
	Version  int     `json:"version"`
	Build    string  `json:"build"`
	Study    string  `json:"study"`
	Seed     int     `json:"seed"`
	Trials   []int   `json:"trials"`
	Fraction float64 `json:"fraction"`
}

// thisBuild is a digest of the running program. A release's number would not do:
// any change to the code may change what the state holds, or the numbers that follow.
var thisBuild = sync.OnceValues(func() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)[:16]), err
})

func (c *Checkpoints) interval(b batch) time.Duration {
	if c.Every > 0 {
		return c.Every
	}
	return max(CheckpointEvery, time.Duration(b.cost.bytes/checkpointRate*float64(time.Second)))
}

// path goes by the last trial, since several batches may start with one reference.
func (c *Checkpoints) path(b batch) string {
	return filepath.Join(c.Dir, checkpointsDir, fmt.Sprintf("seed-%d-trial-%d.state", b.seed, b.trials[len(b.trials)-1]))
}

func (c *Checkpoints) notef(format string, args ...any) {
	if c.Note != nil {
		c.Note(fmt.Sprintf(format, args...))
	}
}

func (c *Checkpoints) save(p *Plan, b batch, s *sim.Simulation, fraction float64) {
	err := streamFile(c.path(b), func(file io.Writer) error {
		build, err := thisBuild()
		if err != nil {
			return err
		}
		sum := crc32.NewIEEE()
		w := bufio.NewWriter(io.MultiWriter(file, sum))
		header := checkpointHeader{checkpointVersion, build, p.ID, b.seed, b.trials, fraction}
		if err := errors.Join(json.NewEncoder(w).Encode(header), s.Save().Encode(w), w.Flush()); err != nil {
			return err
		}
		_, err = file.Write(sum.Sum(nil))
		return err
	}, replace)
	if err != nil {
		c.notef("The checkpoint %s could not be written: %v.", c.path(b), err)
	}
}

var errDamaged = errors.New("it is damaged")

// readHeader leaves r at the state, and refuses a checkpoint that is not this batch's in this build.
func readHeader(r *bufio.Reader, p *Plan, b batch) (header checkpointHeader, err error) {
	line, _ := r.ReadBytes('\n') // a line cut short is no JSON
	if json.Unmarshal(line, &header) != nil {
		return header, errDamaged
	}
	build, err := thisBuild()
	switch {
	case err != nil:
		return header, err
	case header.Version != checkpointVersion || header.Build != build:
		return header, errors.New("another build of Filterscope wrote it")
	case header.Study != p.ID || header.Seed != b.seed || !slices.Equal(header.Trials, b.trials):
		return header, errors.New("it holds other filters, as after a change of --max-memory")
	case !(header.Fraction >= 0 && header.Fraction < 1):
		return header, errDamaged
	}
	return header, nil
}

// progress is the share of a batch that its checkpoint claims to hold.
func (c *Checkpoints) progress(p *Plan, b batch) float64 {
	file, err := os.Open(c.path(b))
	if err != nil {
		return 0
	}
	defer file.Close()
	header, err := readHeader(bufio.NewReader(file), p, b)
	if err != nil {
		return 0
	}
	return header.Fraction
}

// resume takes a new simulation to the batch's checkpoint, if it has one that can be trusted.
func (c *Checkpoints) resume(p *Plan, b batch, s *sim.Simulation) {
	c.removeDrafts(b)
	if err := c.load(p, b, s); err != nil && !errors.Is(err, fs.ErrNotExist) {
		c.notef("The checkpoint %s is ignored, and its cell starts again: %v.", c.path(b), err)
	}
}

func (c *Checkpoints) load(p *Plan, b batch, s *sim.Simulation) error {
	file, err := os.Open(c.path(b))
	if err != nil {
		return err
	}
	defer file.Close()
	r := bufio.NewReader(file)
	if _, err := readHeader(r, p, b); err != nil {
		return err
	}
	if !isIntact(file) {
		return errDamaged
	}
	return s.Resume(r)
}

// isIntact checks a file against the checksum that ends it.
func isIntact(file *os.File) bool {
	info, err := file.Stat()
	if err != nil {
		return false
	}
	sum, stored, size := crc32.NewIEEE(), make([]byte, crc32.Size), info.Size()-crc32.Size
	_, unread := io.Copy(sum, io.NewSectionReader(file, 0, size))
	_, err = file.ReadAt(stored, size)
	return unread == nil && err == nil && bytes.Equal(sum.Sum(nil), stored)
}

// removeDrafts clears away what a kill in mid-write left.
func (c *Checkpoints) removeDrafts(b batch) {
	dir := filepath.Dir(c.path(b))
	entries, _ := os.ReadDir(dir) // none, before the first checkpoint
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), draftPrefix(c.path(b))) {
			_ = os.Remove(filepath.Join(dir, entry.Name())) // it only takes up room
		}
	}
}

// discard removes the checkpoint of a batch whose cell is saved.
func (c *Checkpoints) discard(b batch) { _ = os.Remove(c.path(b)) } // most have none
