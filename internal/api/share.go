package api

import (
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"
	"rsc.io/qr"
)

func (s *Server) serveShare(w http.ResponseWriter, r *http.Request) {
	id := chi.URLParam(r, "id")
	if !s.runs.Has(id) {
		refuseWith(w, http.StatusNotFound, "that run has ended")
		return
	}
	page := s.pageAddress(r)
	page.Fragment = "watch=" + id
	code, err := qr.Encode(page.String(), qr.M)
	if err != nil {
		refuse(w, err)
		return
	}
	rows := make([]string, code.Size)
	for y := range rows {
		row := []byte(strings.Repeat("0", code.Size))
		for x := range row {
			if code.Black(x, y) {
				row[x] = '1'
			}
		}
		rows[y] = string(row)
	}
	writeJSON(w, map[string]any{"url": page.String(), "qr": rows, "reachable": !isLocal(page.Host), "embeddable": s.options.AllowEmbed})
}

// pageAddress is where others best find the page.
func (s *Server) pageAddress(r *http.Request) url.URL {
	if public := s.access.public; public != nil {
		return url.URL{Scheme: public.Scheme, Host: public.Host, Path: public.Path + "/"}
	}
	// Behind a proxy, only the browser knows the page's scheme and path.
	if page, err := url.Parse(r.Referer()); err == nil && strings.EqualFold(page.Host, r.Host) && (page.Scheme == "https" || len(page.Path) > 1) {
		return url.URL{Scheme: page.Scheme, Host: page.Host, Path: page.Path}
	}
	page := url.URL{Scheme: "http", Host: r.Host, Path: "/"}
	if isLocal(r.Host) && s.options.NetworkAddress != nil {
		if address := s.options.NetworkAddress(); address.IsValid() {
			page.Host = address.String()
		}
	}
	return page
}

// isLocal reports whether a host means "this machine" to whoever uses it.
func isLocal(host string) bool {
	name := hostName(host)
	address, err := netip.ParseAddr(name)
	return name == "localhost" || strings.HasSuffix(name, ".localhost") || err == nil && (address.IsLoopback() || address.IsUnspecified())
}

// NetworkAddress is where other machines reach a server that listens at an
// address. It is not valid if none can. It sends nothing.
func NetworkAddress(listen netip.AddrPort) netip.AddrPort {
	switch address := listen.Addr().Unmap(); {
	case address.IsLoopback():
		return netip.AddrPort{}
	case !address.IsUnspecified():
		return netip.AddrPortFrom(address, listen.Port())
	}
	var candidates []interfaceAddress
	interfaces, _ := net.Interfaces() // without them there is no address to give
	for _, face := range interfaces {
		addresses, _ := face.Addrs()
		for _, address := range addresses {
			if prefix, err := netip.ParsePrefix(address.String()); err == nil {
				candidates = append(candidates, interfaceAddress{face.Name, face.Flags, prefix.Addr()})
			}
		}
	}
	return netip.AddrPortFrom(likeliestAddress(candidates), listen.Port())
}

type interfaceAddress struct {
	name    string
	flags   net.Flags
	address netip.Addr
}

// virtualInterfaces start the names of bridges and tunnels, which a classroom is not on.
var virtualInterfaces = []string{"docker", "br-", "bridge", "veth", "virbr", "vmnet", "vmware", "vbox", "virtualbox", "tun", "utun", "tap", "wg", "tailscale", "zt"}

// likeliestAddress prefers a real interface to a virtual one, and then IPv4.
func likeliestAddress(candidates []interfaceAddress) (best netip.Addr) {
	highest := 0
	for _, c := range candidates {
		if c.flags&net.FlagRunning == 0 || !c.address.IsGlobalUnicast() {
			continue
		}
		score := 1
		if c.address.Is4() {
			score++
		}
		named := func(prefix string) bool { return strings.HasPrefix(strings.ToLower(c.name), prefix) }
		if c.flags&net.FlagPointToPoint == 0 && !slices.ContainsFunc(virtualInterfaces, named) {
			score += 2
		}
		if score > highest {
			best, highest = c.address, score
		}
	}
	return best
}
