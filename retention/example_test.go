package retention_test

import (
	"fmt"
	"log"
	"time"

	"github.com/snapsdk/snapsdk/retention"
)

func ExampleDecide() {
	type dump struct {
		file  string
		taken time.Time
	}
	now := time.Date(2026, 3, 2, 12, 0, 0, 0, time.UTC)
	dumps := []dump{
		{"db-a.sql", now.AddDate(0, 0, -3)},
		{"db-b.sql", now.AddDate(0, 0, -2)},
		{"db-c.sql", now.AddDate(0, 0, -1)},
		{"db-d.sql", now},
	}

	rule := retention.Rule{Prefix: "db-", Daily: 1, Monthly: 2}
	plan, err := retention.Decide(rule, now, dumps, func(d dump) retention.Item {
		return retention.Item{Volume: "db", Name: d.file, Created: d.taken}
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, d := range plan {
		fmt.Println(d.Snapshot.file, d.Delete, d.Reason)
	}
	// Output:
	// db-a.sql true old
	// db-b.sql false last of 2026-02
	// db-c.sql true old
	// db-d.sql false last of 2026-03-02; last of 2026-03
}
