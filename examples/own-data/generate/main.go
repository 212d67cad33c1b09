// Generate writes pond.csv: made-up readings of two thermometers in a pond that
// follows the equation in pond.yaml, with a yearly mean of 11 degrees.
package main

//go:generate go run . ../pond.csv

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"time"
)

const (
	level, swing, rate, sigma = 11.0, 8.0, 0.08, 0.5
	days, stepsPerDay         = 730, 24
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: generate FILE")
	}
	source := rand.New(rand.NewPCG(1, 1))
	reading := func(present bool, value, sd float64) string {
		if !present {
			return ""
		}
		return fmt.Sprintf("%.1f", value+sd*source.NormFloat64())
	}
	var out strings.Builder
	out.WriteString("date,logger,by hand\n")
	start, water := time.Date(2023, 1, 1, 0, 0, 0, 0, time.UTC), 4.0
	for day := range days {
		loggerWorks := day < 400 || day > 480
		logged, visited := loggerWorks && day%4 == 0, source.Float64() < 0.07
		if logged || visited {
			fmt.Fprintf(&out, "%s,%s,%s\n", start.AddDate(0, 0, day).Format(time.DateOnly), reading(logged, water, 1), reading(visited, water, 0.3))
		}
		for step := range stepsPerDay {
			const dt = 1.0 / stepsPerDay
			air := level - swing*math.Cos(2*math.Pi*(float64(day)+float64(step)*dt)/365.25)
			water += rate*(air-water)*dt + sigma*math.Sqrt(dt)*source.NormFloat64()
		}
	}
	if err := os.WriteFile(os.Args[1], []byte(out.String()), 0o644); err != nil {
		log.Fatal(err)
	}
}
