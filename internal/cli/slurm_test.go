//go:build unix

package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// submit runs the Slurm example against stand-ins, and returns the commands that it gave them.
func submit(t *testing.T, shards string, env ...string) (calls []string, output string, err error) {
	t.Helper()
	dir := t.TempDir()
	const record = `echo "$(basename "$0") $*" >>"$(dirname "$0")/calls"`
	for name, script := range map[string]string{"sbatch": record + "; echo '41;cluster'", "filterscope": record, "scontrol": "echo 'MaxArraySize            = 11'"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+script+"\n"), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	command := exec.Command("sh", "../../examples/slurm/submit.sh", shards, "out", "paper-qg-pf")
	command.Env = append(env, "PATH="+dir+":"+os.Getenv("PATH"))
	printed, err := command.CombinedOutput()
	recorded, _ := os.ReadFile(filepath.Join(dir, "calls")) // none, after a refusal
	return strings.FieldsFunc(string(recorded), func(r rune) bool { return r == '\n' }), string(printed), err
}

func TestSlurmJobsGetTheirOptions(t *testing.T) {
	for _, c := range []struct{ options, tasks, array, passed, memory string }{
		{"--account=lab --time=8:00:00 --mem=8G", "", "1-10", "--account=lab --time=8:00:00 --mem=8G", "--max-memory 6144MB "},
		{"--time=1:00 --mem 4000", "7", "7", "--time=1:00 --mem=4000", "--max-memory 3000MB "},
		{"-A lab -c 4 --mem-per-cpu=1g --array=1-10%2", "", "1-10%2", "-A lab -c4 --mem-per-cpu=1g", "--max-memory 3072MB "},
		{"--mem=0", "2,5-8", "2,5-8", "--mem=0", ""},
	} {
		calls, output, err := submit(t, "10", "TASK_OPTIONS="+c.options, "TASKS="+c.tasks)
		if err != nil || len(calls) != 3 {
			t.Fatalf("%s: %v, %s, %q", c.options, err, output, calls)
		}
		for i, want := range []string{
			"filterscope sweep " + c.memory + "paper-qg-pf --out out --dry-run --shard 1/10",
			"=ALL --array=" + c.array + " " + c.passed + " ",
			"=ALL " + c.passed + " --dependency=afterany:41 ",
		} {
			if !strings.Contains(calls[i], want) {
				t.Errorf("%q lacks %q", calls[i], want)
			}
		}
	}
}

func TestSlurmArraysStayWithinTheClustersLimit(t *testing.T) {
	calls, output, err := submit(t, "11")
	if err == nil || len(calls) > 0 || !strings.Contains(output, "MaxArraySize is 11") || !strings.Contains(output, "at most 10 shards") {
		t.Errorf("%v after %q: %s", err, calls, output)
	}
}
