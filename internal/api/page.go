//go:build !js

package api

import (
	"bytes"
	"context"
	"io"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"sync"

	"github.com/go-chi/chi/v5"

	"github.com/filterscope/filterscope/static"
	"github.com/filterscope/filterscope/web"
)

// pageFiles is the page with all that it loads.
type pageFiles struct {
	page   *asset
	policy string
	assets map[string]func() *asset // by address; each is compressed when it is first asked for
}

var loadPage = sync.OnceValues(func() (*pageFiles, error) {
	bundle, err := web.Bundled()
	if err != nil {
		return nil, err
	}
	var page bytes.Buffer
	if err := web.Page(bundle, nil).Render(context.Background(), &page); err != nil {
		return nil, err
	}
	files := &pageFiles{
		page:   newAsset(".html", page.Bytes()),
		policy: strings.Replace(contentSecurityPolicy, "script-src", "script-src "+bundle.BootSource(), 1),
		assets: map[string]func() *asset{},
	}
	for address, content := range bundle.Files {
		files.assets[address] = sync.OnceValue(func() *asset {
			a := newAsset(path.Ext(address), content)
			a.permanent = true
			return a
		})
	}
	// The bundle's sources are served too, for other programs and for reading.
	return files, fs.WalkDir(static.Files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files.assets["static/"+name] = sync.OnceValue(func() *asset {
				content, _ := static.Files.ReadFile(name) // it is embedded
				return newAsset(path.Ext(name), content)
			})
		}
		return err
	})
})

func (s *Server) pageRoutes(r chi.Router) {
	r.Get("/healthz", func(w http.ResponseWriter, _ *http.Request) { io.WriteString(w, "ok\n") })
	r.Get("/", s.servePage)
	r.Get("/static/*", s.servePage)
}

func (s *Server) servePage(w http.ResponseWriter, r *http.Request) {
	files, err := loadPage()
	if err != nil {
		refuseWith(w, http.StatusInternalServerError, "the page could not be built: "+err.Error())
		return
	}
	if r.URL.Path == "/" {
		policy := files.policy
		if s.options.AllowEmbed && r.URL.Query().Has("embed") {
			policy = strings.TrimSuffix(policy, noFraming)
		}
		w.Header().Set("Content-Security-Policy", policy)
		files.page.ServeHTTP(w, r)
	} else if load, ok := files.assets[r.URL.Path[1:]]; ok {
		load().ServeHTTP(w, r)
	} else {
		refuseWith(w, http.StatusNotFound, "there is no such file")
	}
}
