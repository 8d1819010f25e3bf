//go:build linux

package main

import (
	"fmt"
	"strings"
)

// report holds figures and their targets.
type report struct {
	rows   [][]string
	missed bool
}

func (r *report) atLeast(what string, got, target float64) {
	r.add(what, got, ">=", target, got >= target)
}

func (r *report) atMost(what string, got, target float64) {
	r.add(what, got, "<=", target, got <= target)
}

func (r *report) add(what string, got float64, relation string, target float64, met bool) {
	outcome := "ok"
	if !met {
		outcome, r.missed = "MISSED", true
	}
	r.rows = append(r.rows, []string{outcome, what, strings.TrimSuffix(fmt.Sprintf("%.2f", got), ".00"), fmt.Sprint(relation, " ", target)})
}

func (r *report) print() (allMet bool) {
	printTable("Targets", []string{"Outcome", "Figure"}, []string{"Measured", "Target"}, r.rows)
	return !r.missed
}

// printTable prints Markdown, under the heading that the table has in docs/performance.md.
// The columns of text come first, and then those of figures, which are aligned to the right.
func printTable(heading string, text, figures []string, rows [][]string) {
	printRow := func(cells ...string) {
		fmt.Println(strings.ReplaceAll("| "+strings.Join(cells, " | ")+" |", "  ", " "))
	}
	fmt.Printf("\n## %s\n\n", heading)
	printRow(append(text, figures...)...)
	fmt.Println("|" + strings.Repeat("---|", len(text)) + strings.Repeat("--:|", len(figures)))
	for _, row := range rows {
		printRow(row...)
	}
}

// whole rounds a figure that is not negative, and separates its thousands.
func whole(figure float64) string {
	digits := fmt.Sprintf("%.0f", figure)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}
