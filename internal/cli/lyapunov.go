package cli

import (
	"context"
	"fmt"
	"strconv"

	"github.com/spf13/pflag"

	"github.com/filterscope/filterscope/internal/sim"
)

var lyapunovCommand = command{"lyapunov", "PRESET|FILE [flags]", "Measure a model's Lyapunov spectrum and Kaplan-Yorke dimension", func(flags *pflag.FlagSet) action {
	changes := addSettingFlags(flags)
	spinUp := flags.Float64("spin-up", 0, "the model `TIME` to reach the attractor before measuring (default: up to 100)")
	horizon := flags.Float64("horizon", 0, "the model `TIME` to average over (default: up to 1000, less for costly models)")
	count := flags.Int("count", 0, "measure the leading `N` exponents (default: all, or 32 for over 100 variables)")
	asJSON := flags.Bool("json", false, "print JSON")
	return func(ctx context.Context, c *console, args []string) error {
		// The filters play no part, so they must not refuse a change to the model.
		e, err := changes.resolve(ctx, c, args, "filters=[]", "reference=none", "events=[]")
		if err != nil {
			return err
		}
		options := e.LyapunovDefaults()
		if flags.Changed("spin-up") {
			options.SpinUp = *spinUp
		}
		if flags.Changed("horizon") {
			options.Horizon = *horizon
		}
		if flags.Changed("count") {
			options.Count = *count
		}
		bar := c.progress("Measuring")
		options.Progress = func(done float64) { bar.show(done, "") }
		spectrum, err := sim.Lyapunov(ctx, e, options)
		bar.clear()
		if err != nil {
			return err
		}
		if *asJSON {
			return c.json(struct {
				*sim.Spectrum
				SpinUp  float64 `json:"spin_up"`
				Horizon float64 `json:"horizon"`
			}{spectrum, options.SpinUp, options.Horizon})
		}
		printSpectrum(c, spectrum)
		fmt.Fprintf(c.out, "Averaged over %g units of time, after a spin-up of %g.\n", options.Horizon, options.SpinUp)
		return nil
	}
}}

func printSpectrum(c *console, spectrum *sim.Spectrum) {
	rows, sum := [][]string{{"", "exponent", "sum"}}, 0.0
	for i, exponent := range spectrum.Exponents {
		sum += exponent
		rows = append(rows, []string{strconv.Itoa(i + 1), fmt.Sprintf("%.4f", exponent), fmt.Sprintf("%.4f", sum)})
	}
	c.table(rows, 0)
	if spectrum.KaplanYorke == nil {
		fmt.Fprintf(c.out, "\nKaplan-Yorke dimension: over %d; measure more exponents with --count.\n", len(spectrum.Exponents))
		return
	}
	fmt.Fprintf(c.out, "\nKaplan-Yorke dimension: %.2f\n", *spectrum.KaplanYorke)
}
