//go:build linux

// Client-floor fetches the same pages and discards them, which no client can beat.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"

	"github.com/snapsdk/snapsdk/internal/interop/bench/probe"
)

func main() {
	probe.Main(func(t probe.Task, r *probe.Result) error {
		address := t.URL + "/api/storage/volumes/" + probe.Volume + "/snapshots?max_records=%d&offset=%d"
		if t.Service == "evs" {
			address = t.URL + "/v3/" + probe.Project + "/snapshots?limit=%d&offset=%d"
		}
		for {
			req, err := http.NewRequestWithContext(context.Background(), http.MethodGet, fmt.Sprintf(address, t.PageSize, r.Records), nil)
			if err != nil {
				return err
			}
			if !t.Links {
				req.Header.Set("Accept", "application/json")
			}
			resp, err := http.DefaultClient.Do(req)
			if err != nil {
				return err
			}
			_, copyErr := io.Copy(io.Discard, resp.Body)
			n, countErr := strconv.Atoi(resp.Header.Get("X-Records"))
			if err := errors.Join(copyErr, countErr, resp.Body.Close()); err != nil || n == 0 {
				return err
			}
			r.Records += n
		}
	})
}
