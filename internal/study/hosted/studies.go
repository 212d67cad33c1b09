// Package hosted runs studies inside the dashboard's server: a bounded number
// of them, of bounded size, on the processor time that live runs leave.
package hosted

import (
	"context"
	"crypto/rand"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/sim/live"
	"github.com/filterscope/filterscope/internal/study"
)

// The bounds on studies that visitors start. The command line has none of them.
const (
	maxEntries   = 400 // settings × filters
	maxRows      = 20_000
	maxWork      = 2e13 // estimated floating-point operations
	maxRunning   = 4
	maxHeld      = 16
	maxPlanBytes = 8 << 20
	maxFolders   = 500
)

// Host is what studies share the machine with.
type Host interface {
	// Spare enters one cell's work. It calls pause between its steps, to give way to live runs, and done at its end.
	Spare(ctx context.Context) (pause, done func())
	// Yielding reports whether cells are giving way.
	Yielding() bool
	// Reserve sets memory aside, or refuses.
	Reserve(bytes float64) (release func(), err error)
}

// Options says where and within what studies run.
type Options struct {
	Sim experiment.Options
	// Dir, if set, keeps each study in a folder of its own, and offers the study folders that it holds.
	Dir     string
	Release string
	Host    Host
}

// Studies holds the jobs of one server. Those who ask for the same study under
// the same title share one job. Under another title, it starts from the runs made so far.
type Studies struct {
	options Options
	ctx     context.Context

	mu   sync.Mutex
	jobs []*Job // the least recently used first
}

// New returns an empty set whose jobs end with ctx.
func New(ctx context.Context, options Options) *Studies {
	return &Studies{options: options, ctx: ctx}
}

// Close stops every job and waits for it.
func (s *Studies) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, job := range s.jobs {
		job.Stop()
	}
}

// Find returns the job with this id, or nil.
func (s *Studies) Find(id string) *Job {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.find(func(j *Job) bool { return j.ID == id })
}

func (s *Studies) find(matches func(*Job) bool) *Job {
	i := slices.IndexFunc(s.jobs, matches)
	if i < 0 {
		return nil
	}
	job := s.jobs[i]
	s.jobs = append(slices.Delete(s.jobs, i, i+1), job)
	return job
}

// hold adds a job in place of the earlier one, if there is one, and forgets the idlest if there are too many.
func (s *Studies) hold(job, earlier *Job) {
	job.ID = job.Plan.ID
	if earlier != nil {
		job.ID = earlier.ID
	} else if slices.ContainsFunc(s.jobs, func(j *Job) bool { return j.ID == job.ID }) {
		job.ID += "-" + strings.ToLower(rand.Text()[:8])
	}
	s.jobs = append(slices.DeleteFunc(s.jobs, func(j *Job) bool { return j == earlier }), job)
	if len(s.jobs) > maxHeld {
		idlest := slices.IndexFunc(s.jobs, func(j *Job) bool { return !j.running() })
		s.jobs = slices.Delete(s.jobs, idlest, idlest+1)
	}
}

// Start runs what the study still lacks. ctx bounds only the planning.
func (s *Studies) Start(ctx context.Context, source *study.Study) (*Job, error) {
	if len(source.Lyapunov) > 0 {
		return nil, errSpectrum
	}
	plan, err := source.Plan(ctx, study.Options{Options: s.options.Sim, Entries: maxEntries, Rows: maxRows, PlanBytes: maxPlanBytes})
	if err != nil {
		return nil, err
	}
	if work := plan.Work(); work > maxWork {
		return nil, live.Refusef(live.OverLimit, "this study is %.1f times as much work as the server takes on; make it smaller, or run it with filterscope sweep", work/maxWork+0.05)
	}
	plan.Release = s.options.Release

	s.mu.Lock()
	defer s.mu.Unlock()
	earlier := s.find(func(j *Job) bool { return j.presents(plan) })
	if earlier != nil && earlier.running() {
		return earlier, nil
	}
	results, folder, err := s.keep(plan)
	if err != nil {
		return nil, err
	}
	job := &Job{Results: results, Source: source, yielding: s.options.Host.Yielding, started: time.Now(), ended: make(chan struct{})}
	// Each job has workers of its own, so that none waits for another's cells: the host shares the cores among them.
	job.sweep = study.NewSweep(results, study.Shard{}, study.NewPool(max(1, runtime.GOMAXPROCS(0)-1), s.options.Sim.Limits.Bytes))
	if folder != nil {
		job.sweep.Save = folder.Save
		job.sweep.UseCheckpoints(study.Checkpoints{Dir: folder.Dir})
	}
	job.sweep.Pacer = s.options.Host.Spare
	release, err := s.options.Host.Reserve(job.sweep.Bytes())
	if err != nil {
		return nil, err
	}
	ctx, job.cancel = context.WithCancel(s.ctx)
	go func() {
		defer close(job.ended)
		defer job.cancel()
		defer release()
		job.err = job.sweep.Run(ctx)
	}()
	s.hold(job, earlier)
	return job, nil
}

var errSpectrum = param.Errorf("lyapunov", "studies of Lyapunov spectra run only with filterscope sweep")

// keep finds room for a plan's results, with those that exist already. The folder is nil if the server keeps none.
func (s *Studies) keep(plan *study.Plan) (*study.Results, *study.Folder, error) {
	running := 0
	for _, job := range s.jobs {
		if job.running() {
			running++
		}
	}
	if running >= maxRunning {
		return nil, nil, live.Refusef(live.Full, "the server is full: it runs at most %d studies at once; try again when one ends", maxRunning)
	}
	if s.options.Dir == "" {
		results := study.NewResults(plan)
		for _, job := range s.jobs {
			if job.Plan.ID == plan.ID && job.Done() > results.Done() {
				results = job.Under(plan)
			}
		}
		return results, nil, nil
	}
	dir := s.folderOf(plan)
	if entries, _ := os.ReadDir(s.options.Dir); len(entries) >= maxFolders && !study.Holds(dir) {
		return nil, nil, live.Refusef(live.Full, "the server is full: its folder of studies holds %d; remove some", len(entries))
	}
	folder, err := study.Create(dir, plan)
	if err != nil {
		return nil, nil, err
	}
	return folder.Results, folder, nil
}

// folderOf is where the server keeps a study: under its id, or the id that an earlier release gave it.
func (s *Studies) folderOf(plan *study.Plan) string {
	usual := filepath.Join(s.options.Dir, plan.ID)
	if study.Holds(usual) {
		return usual
	}
	for _, name := range s.savedNames() {
		dir := filepath.Join(s.options.Dir, name)
		if held, err := study.ReadPlan(dir); err == nil && held.ID == name && held.Same(plan) {
			return dir
		}
	}
	return usual
}

// Saved lists the study folders that can be opened.
func (s *Studies) Saved() []study.Listing {
	list := []study.Listing{}
	for _, name := range s.savedNames() {
		if plan, err := study.ReadPlan(filepath.Join(s.options.Dir, name)); err == nil && !plan.IsSpectrum() {
			list = append(list, study.Listing{Name: name, Title: plan.Title, Help: plan.Help})
		}
	}
	return list
}

func (s *Studies) savedNames() []string {
	if s.options.Dir == "" {
		return nil
	}
	names := study.Within(s.options.Dir)
	return names[:min(len(names), maxFolders)]
}

// Open shows one of the saved studies as its folder now stands.
func (s *Studies) Open(name string) (*Job, error) {
	if names := s.savedNames(); !slices.Contains(names, name) {
		return nil, param.Unknown("saved study", name, names)
	}
	folder, err := study.Open(filepath.Join(s.options.Dir, name))
	if err != nil {
		return nil, err
	}
	if folder.Plan.IsSpectrum() {
		return nil, errSpectrum
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	job := &Job{Results: folder.Results, cancel: func() {}, ended: make(chan struct{})}
	close(job.ended)
	earlier := s.find(func(j *Job) bool { return j.presents(folder.Plan) })
	if earlier != nil {
		if earlier.running() || earlier.Done() >= folder.Done() {
			return earlier, nil
		}
		job.Source = earlier.Source
	}
	s.hold(job, earlier)
	return job, nil
}
