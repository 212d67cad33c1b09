package filters

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestTheManualGivesEachMethodsOwnAdvice(t *testing.T) {
	page, err := os.ReadFile("../../docs/methods.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, family := range ByFamily() {
		_, rows, found := strings.Cut(string(page), fmt.Sprintf("\n| %s | `", family[0].Family))
		if !found {
			t.Errorf("%s is of the family %q, which the manual lacks", family[0].Name, family[0].Family)
		}
		for _, method := range family {
			if row := fmt.Sprintf("%s` | %s |", method.Name, strings.TrimSuffix(method.When, ".")); !strings.Contains(rows, row) {
				t.Errorf("the manual lacks the row %s", row)
			}
		}
	}
}
