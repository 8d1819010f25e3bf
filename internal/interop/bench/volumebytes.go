//go:build linux

package main

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/snapsdk/snapsdk/ontap"
)

const recordedVolumeList = "ontap/volume-list-recorded.json"

// volumeBytes serves a real cluster's recorded volumes, cut to the fields that are asked for.
func volumeBytes(ctx context.Context, r *report) {
	dir := os.Getenv("SNAPSDK_SAMPLES")
	if dir == "" {
		fmt.Println("\nSNAPSDK_SAMPLES is not set, so the size of real volume records is not measured.")
		return
	}
	var recorded struct{ Records []map[string]any }
	check(json.Unmarshal(must(os.ReadFile(filepath.Join(dir, recordedVolumeList))), &recorded)) //nolint:gosec // The developer's own folder.
	var sent atomic.Int64
	srv := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		var records []any
		for _, record := range recorded.Records {
			records = append(records, only(record, strings.Split(req.URL.Query().Get("fields"), ",")))
		}
		sent.Store(int64(must(w.Write(must(json.Marshal(map[string]any{"records": records}))))))
	}))
	defer srv.Close()
	c := must(ontap.New(ontap.Config{Endpoint: srv.URL, Username: "user", Password: "password"}))
	perRecord := func(fields ...string) float64 {
		listed := must(c.Volumes.List(&ontap.ListVolumesParams{Fields: fields}).Collect(ctx))
		return float64(sent.Load()) / float64(len(listed))
	}
	modelled, standard := perRecord(), perRecord("*")
	fmt.Printf("\nONTAP's `Volumes.List` reads %s bytes for each record, compared with %s for `fields=*`.\n", whole(modelled), whole(standard))
	r.atMost("Volumes.List: bytes a record", modelled, float64(int(standard/4)))
}

// only keeps the named fields of a value. A name may be dotted, or "*".
func only(value any, fields []string) any {
	object, ok := value.(map[string]any)
	if !ok || slices.Contains(fields, "*") {
		return value
	}
	kept := map[string]any{}
	for name, member := range object {
		var within []string
		for _, field := range fields {
			if rest, ok := strings.CutPrefix(field+".*", name+"."); ok {
				within = append(within, strings.TrimSuffix(rest, ".*"))
			}
		}
		if within != nil {
			kept[name] = only(member, within)
		}
	}
	return kept
}
