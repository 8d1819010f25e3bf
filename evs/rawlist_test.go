package evs_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"testing"

	"github.com/snapsdk/snapsdk/evs"
	"github.com/snapsdk/snapsdk/evs/evstest"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// named has none of the fields that paging goes by.
type named struct{ Name string }

func TestListFollowsAnyCollection(t *testing.T) {
	// The service cuts its pages short, and spells the links' key in its own way.
	steps := []Step{
		{Want: "GET /v3/P/types?is_public=true&limit=1000", Body: `{"volume_types":[{"id":"1","name":"a"}],"volume_type_links":[{"rel":"next","href":"http://internal.invalid"}]}`},
		{Want: "GET /v3/P/types?is_public=true&limit=1000&marker=1", Body: `{"volume_types":[{"id":"2","name":null}],"volume_type_links":null}`},
	}
	query := url.Values{"is_public": {"true"}}
	Equal(t, Must(evs.List[named](scripted(t, steps...), "/types", "volume_types", query).Collect(t.Context())), []named{{"a"}, {}})
	Equal(t, Must(evs.List[json.RawMessage](scripted(t, steps...), "/types", "volume_types", query).Count(t.Context())), 2)
	Equal(t, len(query), 1)
}

func TestListSurvivesTheDeletionOfWhatItReads(t *testing.T) {
	Bubble(t, "", func(t *testing.T) {
		_, c, _ := fakeDisk(t, evstest.Options{Flavor: evstest.Cinder}, 5)
		list := evs.List[named](c, "/snapshots/detail", "snapshots", url.Values{"limit": {"2"}, "sort_dir": {"asc"}})
		first := Must(list.Page(t.Context(), ""))
		Equal(t, Must(list.Page(t.Context(), first.Next)).Items, []named{{"s3"}, {"s4"}})

		var deleted []string
		for record, err := range list.All(t.Context()) {
			OK(t, err)
			OK(t, c.Snapshots.Delete(t.Context(), Must(c.Snapshots.Find(t.Context(), record.Name)).ID))
			deleted = append(deleted, record.Name)
		}
		Equal(t, deleted, []string{"s1", "s2", "s3", "s4", "s5"})
	})
}

func TestListNamesWhatIsWrong(t *testing.T) {
	collect := func(path, key string, query url.Values, steps ...Step) error {
		return Err(evs.List[named](scripted(t, steps...), path, key, query).Collect(t.Context()))
	}
	Ends(t, collect("/backups", "", nil), "Invalid", "key is empty")
	Ends(t, collect("/../backups", "backups", nil), "Invalid", "path")
	Ends(t, collect("/backups", "backups", url.Values{"limit": {"0"}}), "Invalid", "limit")
	Ends(t, collect("/backups", "backups", url.Values{"sort": {"name"}}), "Invalid", "sort_key")
	for body, phrase := range map[string]string{
		`{"backups":[]}`: `["backups"]`, `{"backup":null}`: "not a list", `{"backup":{}}`: "object", `{"backup":[{}]}`: "no id",
		`{"backup":[{"id":"B","name":[]}]}`: "/0/name",
	} {
		Ends(t, collect("/backups", "backup", nil, Step{Body: body}), "none", phrase)
	}
}

func ExampleList() {
	srv := evstest.New(evstest.Options{})
	defer srv.Close()
	srv.Handle("GET /backups/detail", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `{"backups": [{"id": "b1", "status": "available"}]}`)
	}))

	type backup struct {
		ID     string `json:"id"`
		Status string `json:"status"`
	}
	for b, err := range evs.List[backup](srv.Client(), "/backups/detail", "backups", nil).All(context.Background()) {
		fmt.Println(b.ID, b.Status, err)
	}
	// Output: b1 available <nil>
}
