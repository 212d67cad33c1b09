package api

import (
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/param"
)

const contentSecurityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; " +
	"img-src 'self' data: blob:; connect-src 'self'; base-uri 'none'; form-action 'self'" + noFraming

const noFraming = "; frame-ancestors 'none'"

// access keeps other websites from driving the server through a visitor's browser.
type access struct {
	names  []string
	public *url.URL // nil without a proxy; its path has no final slash
}

func newAccess(allowedHosts []string, publicURL string) (*access, error) {
	a := &access{names: []string{"localhost"}}
	if name, err := os.Hostname(); err == nil {
		short, _, _ := strings.Cut(name, ".")
		a.names = append(a.names, hostName(name), hostName(short), hostName(short)+".local")
	}
	for _, host := range allowedHosts {
		if host == "" || strings.ContainsAny(host, "/* ") {
			return nil, param.Errorf("--allow-host", "%s is not a host name, such as lab.example.edu", param.Describe(host))
		}
		a.names = append(a.names, hostName(host))
	}
	if publicURL == "" {
		return a, nil
	}
	public, err := url.Parse(publicURL)
	if err != nil || public.Hostname() == "" || public.Scheme != "http" && public.Scheme != "https" {
		return nil, param.Errorf("--public-url", "%s is not an address such as https://example.edu/filterscope/", param.Describe(publicURL))
	}
	a.public = &url.URL{Scheme: public.Scheme, Host: withoutDefaultPort(public), Path: strings.TrimRight(public.Path, "/")}
	a.names = append(a.names, hostName(public.Host))
	return a, nil
}

// hostName reduces a Host header to a name or address that can be compared.
func hostName(host string) string {
	return strings.ToLower(strings.TrimSuffix((&url.URL{Host: host}).Hostname(), "."))
}

// withoutDefaultPort spells a host as browsers do in Origin.
func withoutDefaultPort(u *url.URL) string {
	return strings.TrimSuffix(u.Host, map[string]string{"http": ":80", "https": ":443"}[u.Scheme])
}

// knowsHost defeats DNS rebinding, in which another site points a name of its
// own at this server. That takes a name, so any plain address will do.
func (a *access) knowsHost(host string) bool {
	name := hostName(host)
	_, err := netip.ParseAddr(name)
	return err == nil || slices.Contains(a.names, name) || strings.HasSuffix(name, ".localhost")
}

// sameOrigin accepts our own page, and programs, which send no Origin.
func (a *access) sameOrigin(r *http.Request) bool {
	header := r.Header.Get("Origin")
	if header == "" {
		return true
	}
	origin, err := url.Parse(header)
	if err != nil || origin.Host == "" {
		return false
	}
	return strings.EqualFold(origin.Host, r.Host) ||
		a.public != nil && origin.Scheme == a.public.Scheme && strings.EqualFold(origin.Host, a.public.Host)
}

func (a *access) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", contentSecurityPolicy)
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("X-Content-Type-Options", "nosniff")
		switch {
		case !a.knowsHost(r.Host):
			refuseWith(w, http.StatusForbidden, fmt.Sprintf(
				"this server does not answer to the name %s; if it should, start it with --allow-host and that name",
				param.Describe(hostName(r.Host))))
		case !a.sameOrigin(r):
			refuseWith(w, http.StatusForbidden, fmt.Sprintf(
				"pages from %s may not use this server; behind a proxy, start it with --public-url and the page's address",
				param.Describe(r.Header.Get("Origin"))))
		default:
			next.ServeHTTP(w, r)
		}
	})
}
