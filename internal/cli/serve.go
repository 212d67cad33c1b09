package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/netip"
	"os"
	"runtime/debug"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/pkg/browser"
	"github.com/spf13/pflag"

	"github.com/filterscope/filterscope/internal/api"
	"github.com/filterscope/filterscope/internal/param"
)

var serveCommand = command{"serve", "[flags]", "Open the dashboard in a browser", func(flags *pflag.FlagSet) action {
	var options api.Options
	address := flags.String("listen", "127.0.0.1:8080", "the `ADDRESS` to serve at; 0.0.0.0:8080 lets the local network in")
	noOpen := flags.Bool("no-open", false, "do not open a browser")
	flags.StringVar(&options.LessonDir, "lessons", "", "offer the lessons in this `DIR` too")
	flags.StringVar(&options.PublicURL, "public-url", "", "the page's `URL` as visitors of a reverse proxy see it")
	flags.StringArrayVar(&options.AllowedHosts, "allow-host", nil, "answer to this host `NAME` too (repeatable)")
	flags.BoolVar(&options.AllowEmbed, "allow-embed", false, "let other web pages show a run in a frame")
	flags.StringVar(&options.StudyDir, "studies", "", "keep the page's studies in `DIR`, and offer the study folders that it holds")
	var models modelFiles
	models.addFlag(flags, "start the program of this experiment `FILE`, and offer it on the page")
	checkLimits := addLimitFlags(flags, &options.Limits)

	return func(ctx context.Context, c *console, args []string) error {
		if err := cmp.Or(noArguments(args), checkLimits()); err != nil {
			return err
		}
		listener, err := listen(*address)
		if err != nil {
			return err
		}
		defer listener.Close()
		options.Offers, err = models.open(ctx, c, options.Limits.Live.Run)
		if err != nil {
			return err
		}
		options.Version, options.Log = version, log.New(c.err, "", log.LstdFlags)
		return serve(ctx, c, listener, options, !*noOpen)
	}
}}

// addLimitFlags returns what to call once the flags are parsed.
func addLimitFlags(flags *pflag.FlagSet, limits *api.Limits) (check func() error) {
	*limits = limits.WithDefaults()
	live := &limits.Live
	flags.Var((*byteSize)(&live.Run.Bytes), "max-memory", "the most memory for one experiment")
	flags.Var((*byteSize)(&live.TotalBytes), "max-total-memory", "the most memory for all runs together; at least three times --max-memory unless given")
	flags.Float64Var(&live.Run.StepFlops, "max-work", live.Run.StepFlops, "the most arithmetic `OPERATIONS` in one time step")
	flags.IntVar(&live.Run.Filters, "max-filters", live.Run.Filters, "the most filters `N` in one experiment")
	flags.IntVar(&live.Runs, "max-runs", live.Runs, "the most live runs `N`")
	flags.IntVar(&live.Viewers, "max-viewers", live.Viewers, "the most open pages `N`")
	flags.Var((*byteSize)(&limits.MessageBytes), "max-message", "the largest message or upload")
	flags.IntVar(&live.MessageRate, "max-message-rate", live.MessageRate, "the most messages `N` a second from one page")
	flags.Var((*byteSize)(&limits.ExportBytes), "max-export", "the largest CSV or NetCDF download")
	flags.DurationVar(&limits.RequestTime, "max-request-time", limits.RequestTime, "the longest `TIME` spent on a download or a Lyapunov spectrum")
	flags.DurationVar(&live.Linger, "max-unwatched", live.Linger, "the `TIME` after which a run that nobody watches is freed")

	return func() (err error) {
		if !flags.Changed("max-total-memory") {
			live.TotalBytes = 0 // follows --max-memory
		}
		flags.Visit(func(flag *pflag.Flag) {
			value := flag.Value.String()
			if strings.HasPrefix(flag.Name, "max-") && (value == "0" || value == "0s" || value == "NaN" || value[0] == '-') {
				err = param.Errorf("--"+flag.Name, "must be above 0")
			}
		})
		*limits = limits.WithDefaults()
		return err
	}
}

func listen(address string) (net.Listener, error) {
	host, port, err := net.SplitHostPort(address)
	number, portErr := strconv.ParseUint(port, 10, 16)
	if err != nil || portErr != nil {
		return nil, param.Errorf("--listen", "%s is not an address and a port, such as 127.0.0.1:8080", param.Describe(address))
	}
	listener, err := net.Listen("tcp", address)
	const windowsAddressInUse = syscall.Errno(10048)
	switch {
	case errors.Is(err, syscall.EADDRINUSE) || errors.Is(err, windowsAddressInUse):
		other := net.JoinHostPort(host, strconv.FormatUint(number%65535+1, 10))
		return nil, fmt.Errorf("port %s is taken. If Filterscope is running already, open http://localhost:%s/. "+
			"Otherwise choose another port with --listen %s, or any free one with --listen %s", port, port, other, net.JoinHostPort(host, "0"))
	case errors.Is(err, os.ErrPermission):
		return nil, fmt.Errorf("this user may not listen on port %s; choose one above 1023 with --listen", port)
	case err != nil:
		return nil, param.Errorf("--listen", "%v; use 127.0.0.1 for this computer alone, or 0.0.0.0 for its networks too", err)
	}
	return listener, nil
}

func serve(ctx context.Context, c *console, listener net.Listener, options api.Options, open bool) error {
	at := listener.Addr().(*net.TCPAddr).AddrPort()
	options.NetworkAddress = func() netip.AddrPort { return api.NetworkAddress(at) }
	dashboard, err := api.New(options)
	if err != nil {
		return err
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		// Near the limit, collect garbage sooner and do not let the heap double.
		const programBytes = 256 << 20
		defer debug.SetMemoryLimit(debug.SetMemoryLimit(int64(min(options.Limits.Live.TotalBytes, 1<<60)) + programBytes))
	}
	server := dashboard.HTTPServer()
	stopped := make(chan error, 1)
	go func() { stopped <- server.Serve(listener) }()

	page := announce(c, at, options.PublicURL)
	if open {
		go openBrowser(c, page)
	}
	select {
	case err = <-stopped:
	case <-ctx.Done():
	}
	listener.Close() // first, so that pages do not reconnect to a server that is stopping
	dashboard.Close()
	grace, cancel := context.WithTimeout(context.Background(), time.Second/2)
	defer cancel()
	if server.Shutdown(grace) != nil {
		server.Close()
	}
	fmt.Fprintln(c.err, "Stopped.")
	return err
}

// announce prints where the page is, and returns its address on this computer.
func announce(c *console, at netip.AddrPort, publicURL string) string {
	local := netip.AddrPortFrom(at.Addr().Unmap(), at.Port())
	if local.Addr().IsUnspecified() {
		local = netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 1}), at.Port())
	}
	page := "http://" + local.String() + "/"
	fmt.Fprintln(c.out, "Filterscope is at", page)
	if publicURL != "" {
		fmt.Fprintln(c.out, "Others can open", publicURL)
	} else if network := api.NetworkAddress(at); network.IsValid() && network != local {
		fmt.Fprintf(c.out, "Others on this network can open http://%s/\n", network)
	}
	fmt.Fprintln(c.err, "Press Ctrl-C to stop.")
	return page
}

func openBrowser(c *console, page string) {
	browser.Stdout, browser.Stderr = io.Discard, io.Discard
	if browser.OpenURL(page) != nil {
		fmt.Fprintln(c.err, "No browser could be opened, so open that address yourself.")
	}
}
