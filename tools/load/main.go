// Load measures a Filterscope server under a lecture hall's load.
//
//	go run ./tools/load [-count N] [-time D] [SCENARIO...]
//
// It starts a server of its own on loopback for each scenario, and takes no
// address, so it cannot be aimed at anything else. docs/limits.md has its figures.
package main

import (
	"cmp"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/filterscope/filterscope/internal/sim/live/wireclient"
)

const (
	mostClients = 1000
	longestTime = time.Hour
)

// trial is one scenario's run.
type trial struct {
	server   *server
	count    int
	duration time.Duration
	out      io.Writer
}

func (t *trial) report(format string, args ...any) { fmt.Fprintf(t.out, "  "+format+"\n", args...) }

type scenario struct {
	name, about string
	count       int
	duration    time.Duration
	needs       string // what the clients subscribe to, if anything
	run         func(*trial) error
}

var scenarios = []scenario{
	{"viewers", "viewers of one default run, beside 5 that never read", 200, 15 * time.Second, wireclient.AttractorNeeds, viewers},
	{"slow", "viewers of one default run on each of three slow links", 10, 30 * time.Second, wireclient.AttractorNeeds, slowLinks},
	{"whole", "viewers that do not subscribe and get whole frames, beside 5 that never read", 200, 15 * time.Second, "", viewers},
	{"runs", "independent default runs", 50, 15 * time.Second, wireclient.AttractorNeeds, runs},
	{"ocean", "viewer of qg-turbulent", 1, 15 * time.Second, wireclient.MapNeeds, ocean},
	{"heavy", "run with 4,000 members on the ocean model", 1, 10 * time.Second, wireclient.MapNeeds, heavy},
	{"overload", "runs at 1,000 times the usual speed, beside one at the usual", 20, 10 * time.Second, wireclient.AttractorNeeds, overload},
	{"soak", "runs that are changed, sought and restarted, with viewers coming and going", 4, 20 * time.Minute, wireclient.AttractorNeeds, soak},
}

func main() {
	if os.Getenv(serverRole) != "" {
		os.Exit(beServer())
	}
	count := flag.Int("count", 0, "clients, in place of the scenario's own number")
	duration := flag.Duration("time", 0, "how long to measure, in place of the scenario's own time")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "Usage: load [flags] [SCENARIO...]\nWith none named, all but soak run.")
		for _, s := range scenarios {
			fmt.Fprintf(os.Stderr, "  %-9s %d %s, for %v\n", s.name, s.count, s.about, s.duration)
		}
		flag.PrintDefaults()
	}
	flag.Parse()
	if err := run(os.Stdout, flag.Args(), *count, *duration); err != nil {
		fmt.Fprintln(os.Stderr, "load:", err)
		os.Exit(1)
	}
}

func run(out io.Writer, names []string, count int, duration time.Duration) error {
	if count < 0 || count > mostClients || duration < 0 || duration > longestTime {
		return fmt.Errorf("-count goes up to %d, and -time up to %v", mostClients, longestTime)
	}
	var chosen []scenario
	for _, name := range names {
		at := slices.IndexFunc(scenarios, func(s scenario) bool { return s.name == name })
		if at < 0 {
			return fmt.Errorf("there is no scenario %q; -help lists them", name)
		}
		chosen = append(chosen, scenarios[at])
	}
	if chosen == nil {
		chosen = scenarios[:len(scenarios)-1]
	}
	for _, s := range chosen {
		t := &trial{count: cmp.Or(count, s.count), duration: cmp.Or(duration, s.duration), out: out}
		fmt.Fprintf(out, "%s: %d %s, for %v\n", s.name, t.count, s.about, t.duration)
		if err := t.perform(s); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	return nil
}

func (t *trial) perform(s scenario) (err error) {
	t.server, err = startServer(s.needs)
	if err != nil {
		return err
	}
	// Whatever goes wrong, stopping the server ends every client's wait.
	const allowance = 2 * time.Minute
	defer time.AfterFunc(2*t.duration+allowance, func() { t.server.process.Process.Kill() }).Stop()
	began := time.Now()
	err = s.run(t)
	usage, usageErr := t.server.usage()
	busy := t.server.stop()
	if err = cmp.Or(err, usageErr); err == nil {
		t.report("server: %.2f cores, %.0f MB of live heap", busy.Seconds()/time.Since(began).Seconds(), usage.heapMB)
	}
	return err
}
