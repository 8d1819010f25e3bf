package paging_test

import (
	"context"
	"fmt"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	"github.com/snapsdk/snapsdk/paging"
)

func fiveSnapshots() *evstest.Server {
	srv := evstest.New(evstest.Options{})
	disk := srv.AddVolume("db", 10)
	for i := 1; i <= 5; i++ {
		srv.AddSnapshot(disk.ID, evs.Snapshot{Name: fmt.Sprint("s", i)})
	}
	return srv
}

func twoToAPage(srv *evstest.Server) *paging.Pager[evs.Snapshot] {
	return srv.Client().Snapshots.List(&evs.ListSnapshotsParams{Limit: 2})
}

func ExamplePager_All() {
	srv := fiveSnapshots()
	defer srv.Close()

	for s, err := range twoToAPage(srv).All(context.Background()) {
		if err != nil {
			panic(err)
		}
		fmt.Print(s.Name, " ")
	}
	// Output: s5 s4 s3 s2 s1
}

// A cursor is all that the next page needs, so each could be read by another process.
func ExamplePager_Page() {
	srv := fiveSnapshots()
	defer srv.Close()

	for cursor := ""; ; {
		page, err := twoToAPage(srv).Page(context.Background(), cursor)
		if err != nil {
			panic(err)
		}
		fmt.Println(len(page.Items), "from", page.Items[0].Name)
		if cursor = page.Next; cursor == "" {
			break
		}
	}
	// Output:
	// 2 from s5
	// 2 from s3
	// 1 from s1
}

// Code that takes a list can be tested without a server.
func ExampleOf() {
	list := paging.Of(evs.Snapshot{Name: "daily"}, evs.Snapshot{Name: "weekly"})

	for s, err := range list.All(context.Background()) {
		fmt.Println(s.Name, err)
	}
	// Output:
	// daily <nil>
	// weekly <nil>
}

// This list fails on its second page.
func ExampleFrom() {
	list := paging.From(func(_ context.Context, cursor string) (paging.Page[string], error) {
		if cursor == "" {
			return paging.Page[string]{Items: []string{"daily"}, Next: "second"}, nil
		}
		return paging.Page[string]{}, snapsdk.ErrThrottled
	})

	for name, err := range list.All(context.Background()) {
		fmt.Printf("%q %v\n", name, err)
	}
	// Output:
	// "daily" <nil>
	// "" throttled
}
