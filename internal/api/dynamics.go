package api

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/live/wire"
)

func (s *Server) serveLyapunov(w http.ResponseWriter, r *http.Request) {
	e, err := s.readInTurn(w, r)
	if err != nil {
		refuse(w, err)
		return
	}
	options := e.LyapunovDefaults()
	s.answerOnce(w, r, e, s.spectra, e.LyapunovBytes(options.Count), func(ctx context.Context) (any, error) {
		return sim.Lyapunov(ctx, e, options)
	})
}

func (s *Server) serveTrajectory(w http.ResponseWriter, r *http.Request) {
	e, err := s.readInTurn(w, r)
	if err != nil {
		refuse(w, err)
		return
	}
	t, err := newTrajectory(r, e)
	if err != nil {
		refuse(w, err)
		return
	}
	s.answerOnce(w, r, e, s.trajectories, e.Cost().Bytes, func(ctx context.Context) (any, error) {
		err := replay(ctx, e, t.steps, t.record)
		return map[string]any{"values": t.values}, err
	})
}

// trajectory samples a few variables of the truth.
type trajectory struct {
	steps, every int
	variables    []int
	values       []float32
}

func newTrajectory(r *http.Request, e *experiment.Experiment) (*trajectory, error) {
	if !e.HasTruth() {
		return nil, param.Errorf("observations", "a run on your own data has no true trajectory")
	}
	duration, err := queryValue(r, param.Spec{Name: "time", Kind: param.Float, Max: 1e300, Default: e.Duration})
	if err != nil {
		return nil, err
	}
	points, err := queryValue(r, param.Spec{Name: "points", Kind: param.Int, Min: 1, Max: 20000, Default: 1000})
	if err != nil {
		return nil, err
	}
	// A backdrop is not worth more than about a second's work.
	const mostFlops, mostSteps = 1e9, 1e6
	t := &trajectory{steps: int(max(1, min(math.Round(duration.(float64)/e.Dt), mostFlops/e.Cost().Flops, mostSteps)))}
	t.every = (t.steps + points.(int) - 1) / points.(int)

	size := e.Layout().Size
	for text := range strings.SplitSeq(r.URL.Query().Get("variables"), ",") {
		v, err := strconv.Atoi(text)
		t.variables = append(t.variables, v)
		if err != nil || v < 0 || v >= size || len(t.variables) > 3 {
			return nil, param.Errorf("variables", "must be 1 to 3 numbers from 0 to %d, with commas between", size-1)
		}
	}
	return t, nil
}

func (t *trajectory) record(s *sim.Simulation) error {
	if s.Steps() > 0 && s.Steps()%t.every == 0 {
		for _, v := range t.variables {
			t.values = append(t.values, wire.Single(s.Truth()[v]))
		}
	}
	return nil
}

// answerOnce remembers the answer to a request, since a whole class asks the same thing at once.
func (s *Server) answerOnce(w http.ResponseWriter, r *http.Request, e *experiment.Experiment, g gate, bytes float64, work func(context.Context) (any, error)) {
	key := sha256.Sum256(append([]byte(r.URL.RequestURI()+"\n"), e.YAML()...))
	answer := s.answers.find(key)
	if answer == nil {
		err := s.compute(r, g, bytes, func(ctx context.Context) error {
			answer = s.answers.find(key)
			if answer != nil {
				return nil // someone ahead in the line asked too
			}
			result, err := work(ctx)
			if err != nil {
				return err
			}
			text, err := json.Marshal(result)
			if err == nil {
				answer = newAsset(".json", text)
				s.answers.keep(key, answer)
			}
			return err
		})
		if err != nil {
			refuse(w, err)
			return
		}
	}
	answer.ServeHTTP(w, r)
}

// answerCache holds the answers most lately used.
type answerCache struct {
	mutex   sync.Mutex
	entries []cachedAnswer // the latest last
}

type cachedAnswer struct {
	key    [sha256.Size]byte
	answer *asset
}

func (c *answerCache) find(key [sha256.Size]byte) *asset {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for i, entry := range c.entries {
		if entry.key == key {
			c.entries = append(slices.Delete(c.entries, i, i+1), entry)
			return entry.answer
		}
	}
	return nil
}

func (c *answerCache) keep(key [sha256.Size]byte, answer *asset) {
	const mostAnswers = 32
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if len(c.entries) == mostAnswers {
		c.entries = slices.Delete(c.entries, 0, 1)
	}
	c.entries = append(c.entries, cachedAnswer{key, answer})
}
