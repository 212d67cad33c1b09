package api

import (
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/netip"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/filterscope/filterscope/internal/sim/live/wireclient"
)

// The names here are only header values. Every request goes to the site's loopback port.
func TestOnlyKnownHostsAndOwnPagesAreServed(t *testing.T) {
	s := openSite(t, Options{AllowedHosts: []string{"Lab.Example"}, PublicURL: "https://school.example:443/scope/"})
	for _, c := range []struct{ host, origin, advice string }{
		{"localhost:8080", "", ""},
		{"localhost:8080", "http://localhost:8080", ""},
		{"[::1]:8080", "http://[::1]:8080", ""},
		{"lab.example.:8080", "", ""},
		{"school.example", "https://school.example", ""},
		{"127.0.0.1:8080", "https://school.example", ""}, // a proxy that rewrites Host
		{"other.example", "", "--allow-host"},
		{"other.example:8080", "http://other.example:8080", "--allow-host"},
		{"localhost.other.example", "", "--allow-host"},
		{"localhost:8080", "http://other.example", "--public-url"},
		{"localhost:8080", "http://localhost:3000", "--public-url"},
		{"localhost:8080", "null", "--public-url"},
		{"127.0.0.1:8080", "http://school.example", "--public-url"},
	} {
		header := []string{"Host", c.host}
		if c.origin != "" {
			header = append(header, "Origin", c.origin)
		}
		answer := s.request("POST /api/resolve", lightRun, header...)
		socket, err := s.dial(header...)
		if err == nil {
			socket.Conn.Close()
		}
		if allowed := c.advice == ""; (err == nil) != allowed || (answer.status == http.StatusOK) != allowed {
			t.Errorf("%+v: status %d, socket %v", c, answer.status, err)
		} else if !allowed {
			s.refused(answer, http.StatusForbidden, c.advice)
		}
	}
}

func TestMistypedAccessFlagsAreRefused(t *testing.T) {
	for flag, options := range map[string]Options{
		"--allow-host": {AllowedHosts: []string{"http://lab.example/"}},
		"--public-url": {PublicURL: "school.example/scope"},
	} {
		if _, err := New(options); err == nil || !strings.Contains(err.Error(), flag) {
			t.Errorf("%s: %v", flag, err)
		}
	}
}

func TestEveryAnswerHasAStrictPolicy(t *testing.T) {
	s := openSite(t, Options{})
	for route, status := range map[string]int{
		"GET /": 200, "GET /healthz": 200, "GET /api/catalog": 200, "GET /static/icon.svg": 200, "HEAD /": 200, "HEAD /healthz": 200,
		"GET /static/": 404, "GET /static/../go.mod": 404, "GET /nothing": 404, "GET /api/resolve": 405, "GET /ws": 400,
	} {
		answer := s.request(route, "")
		policy := answer.header.Get("Content-Security-Policy")
		if answer.status != status || answer.header.Get("X-Content-Type-Options") != "nosniff" ||
			!containsAll(policy, []string{"default-src 'none'", "frame-ancestors 'none'"}) || strings.ContainsAny(policy, "*") || strings.Contains(policy, "unsafe") {
			t.Errorf("%s: status %d, headers %v", route, answer.status, answer.header)
		}
	}
}

func TestOnlyEmbedModeMayBeFramedAndOnlyIfAllowed(t *testing.T) {
	for _, allowed := range []bool{false, true} {
		s := openSite(t, Options{AllowEmbed: allowed})
		for route, embedded := range map[string]bool{"GET /": false, "GET /?embed=ring": true, "GET /api/catalog?embed": false} {
			policy := s.request(route, "").header.Get("Content-Security-Policy")
			if strings.Contains(policy, noFraming) == (allowed && embedded) || !strings.Contains(policy, "default-src 'none'") {
				t.Errorf("%s, allowed %v: %s", route, allowed, policy)
			}
		}
	}
}

func TestAssetsAreCompressedAndRevalidated(t *testing.T) {
	s := openSite(t, Options{})
	plain, zipped := s.request("GET /", "", "Accept-Encoding", "identity"), s.request("GET /", "", "Accept-Encoding", "gzip")
	if zipped.header.Get("Content-Encoding") != "gzip" || len(zipped.body) >= len(plain.body) || s.request("GET /", "").body != plain.body {
		t.Errorf("%d bytes plain, %d compressed", len(plain.body), len(zipped.body))
	}
	if again := s.request("GET /", "", "If-None-Match", zipped.header.Get("ETag")); again.status != http.StatusNotModified {
		t.Errorf("asked again, status %d", again.status)
	}
}

func TestClientThatNeverFinishesItsRequestIsCutOff(t *testing.T) {
	s := openSite(t, Options{}, func(_ *Server, front *http.Server) {
		if min(front.ReadHeaderTimeout, front.ReadTimeout, front.WriteTimeout, front.IdleTimeout) <= 0 {
			t.Errorf("a timeout is missing: %+v", front)
		}
		front.ReadHeaderTimeout, front.ReadTimeout = 20*time.Millisecond, 40*time.Millisecond
	})
	for _, start := range []string{"GET / HTTP/1.1\r\n", "POST /api/resolve HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n\r\npre"} {
		if _, err := io.ReadAll(s.sendOnly(start)); err != nil && strings.Contains(err.Error(), "timeout") {
			t.Errorf("%q: %v", start, err)
		}
	}
}

// sendOnly opens a connection, and sends the start of a request.
func (s *site) sendOnly(start string) net.Conn {
	conn, err := net.Dial("tcp", s.front.Listener.Addr().String())
	s.must(err)
	s.Cleanup(func() { conn.Close() })
	conn.SetDeadline(time.Now().Add(time.Minute))
	io.WriteString(conn, start) // if that fails, so does what follows
	return conn
}

func TestStalledUploadsHoldUpNoSmallRequest(t *testing.T) {
	s := openSite(t, Options{})
	for _, sent := range []int{10, smallMessage + 10} {
		for range cap(s.server.readers) {
			s.sendOnly("POST /api/resolve HTTP/1.1\r\nHost: localhost\r\nContent-Length: 999999\r\n\r\n" + strings.Repeat(" ", sent))
		}
	}
	s.await("the uploads to begin", func() bool { return len(s.server.uploads) == cap(s.server.uploads) })
	s.decode(s.request("POST /api/resolve", lightRun), new(any))
	s.start(lightRun).playTo(1)
}

func TestWorksBehindAProxyWithTLSAndAPrefix(t *testing.T) {
	s := openSite(t, Options{})
	target, _ := url.Parse(s.front.URL)
	proxy := httputil.NewSingleHostReverseProxy(target)
	proxy.Transport = s.front.Client().Transport
	outer := &site{T: t, front: httptest.NewTLSServer(http.StripPrefix("/scope", proxy))}
	defer outer.front.Close()
	page := outer.front.URL + "/scope/"

	links := regexp.MustCompile(`(?:src|href)="([^"#:]+)"`).FindAllStringSubmatch(outer.request("GET /scope/", "").body, -1)
	for _, link := range links {
		if answer := outer.request("GET /scope/"+link[1], ""); answer.status != http.StatusOK {
			t.Errorf("%s: status %d", link[1], answer.status)
		}
	}
	dialer := &websocket.Dialer{TLSClientConfig: outer.front.Client().Transport.(*http.Transport).TLSClientConfig}
	socket, err := wireclient.Dial(dialer, "wss"+strings.TrimPrefix(page, "https")+"ws", headers("Origin", outer.front.URL))
	s.must(err)
	defer socket.Conn.Close()
	s.must(socket.Do(`"type":"start","experiment":%s`, lightRun))
	var share struct{ URL string }
	outer.decode(outer.request("GET /scope/api/runs/"+socket.Hello.Run+"/share", "", "Referer", page), &share)
	if share.URL != page+"#watch="+socket.Hello.Run || len(links) == 0 {
		t.Errorf("the link is %s, and the page names %d files", share.URL, len(links))
	}
}

func TestSharedLinkIsOneThatOthersCanOpen(t *testing.T) {
	network := func() netip.AddrPort { return netip.MustParseAddrPort("192.0.2.7:8080") }
	for _, c := range []struct {
		options   Options
		page      string
		reachable bool
	}{
		{Options{}, "http://localhost:8080/", false},
		{Options{NetworkAddress: network}, "http://192.0.2.7:8080/", true},
		{Options{NetworkAddress: network, PublicURL: "https://school.example/scope"}, "https://school.example/scope/", true},
	} {
		s := openSite(t, c.options)
		run := s.start(lightRun).Hello.Run
		var share struct {
			URL       string
			QR        []string
			Reachable bool
		}
		s.decode(s.request("GET /api/runs/"+run+"/share", "", "Host", "localhost:8080"), &share)
		const finderTop = "11111110"
		if share.URL != c.page+"#watch="+run || share.Reachable != c.reachable || len(share.QR) != len(share.QR[0]) || !strings.HasPrefix(share.QR[0], finderTop) {
			t.Errorf("got %+v, want %s", share, c.page)
		}
	}
}

func TestClassroomAddressIsOnARealInterface(t *testing.T) {
	candidates := []interfaceAddress{
		{"lo", net.FlagRunning, netip.MustParseAddr("127.0.0.1")},
		{"eth0", 0, netip.MustParseAddr("192.0.2.1")},
		{"docker0", net.FlagRunning, netip.MustParseAddr("192.0.2.2")},
		{"wlan0", net.FlagRunning, netip.MustParseAddr("2001:db8::3")},
		{"wlan0", net.FlagRunning, netip.MustParseAddr("192.0.2.4")},
	}
	for n, want := range map[int]string{2: "invalid IP", 3: "192.0.2.2", 4: "2001:db8::3", 5: "192.0.2.4"} {
		if got := likeliestAddress(candidates[:n]).String(); got != want {
			t.Errorf("of the first %d: %s, want %s", n, got, want)
		}
	}
	if address := NetworkAddress(netip.MustParseAddrPort("127.0.0.1:8080")); address.IsValid() {
		t.Errorf("a server on loopback is said to be at %v", address)
	}
}
