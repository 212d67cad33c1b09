package testtool

import (
	"os"
	"path/filepath"
	"testing"
)

// ending notes how a test was ended, and lets it go on.
type ending struct {
	testing.TB
	how string
}

func (e *ending) Name() string { return "TestA/b_(c)" }
func (e *ending) Fatal(...any) { e.how += "failed " }
func (e *ending) Skip(...any)  { e.how += "skipped " }

func TestAMissingToolSkipsOutsideCI(t *testing.T) {
	list := filepath.Join(t.TempDir(), "skipped")
	t.Setenv("SKIPPED_TESTS", list)
	t.Setenv("CI", "")
	test := &ending{TB: t}
	Find(test, "no-such-program")
	noted, _ := os.ReadFile(list)
	if want := packageDir + "\t^TestA$/^b_\\(c\\)$\n"; test.how != "skipped " || string(noted) != want {
		t.Errorf("the test %sand left %q, want %q", test.how, noted, want)
	}
}

func TestAMissingToolFailsInCI(t *testing.T) {
	t.Setenv("SKIPPED_TESTS", "")
	t.Setenv("CI", "true")
	test := &ending{TB: t}
	Find(test, "no-such-program")
	if test.how != "failed skipped " { // a real Fatal does not return
		t.Errorf("the test %s", test.how)
	}
}
