package snapsdk_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/test/testkit"
)

func TestErrorIsOneLine(t *testing.T) {
	err := &snapsdk.Error{
		Op: "DeleteSnapshot", Kind: snapsdk.ErrOutcomeUnknown, StatusCode: 503, Code: "7", Message: "busy\nlevel=INFO \x1b[2J\u2028",
		Target: "uuid", RequestID: "r1", JobUUID: "j1", ResourceID: "s1", State: "running", Attempts: 3, RetryAfter: time.Minute, Err: context.Canceled,
	}
	testkit.Equal(t, err.Error(), `DeleteSnapshot: outcome unknown: busy\nlevel=INFO \x1b[2J\u2028: context canceled `+
		`(HTTP 503, code 7, target uuid, id s1, job j1, last state running, request r1, retry after 1m0s, 3 attempts)`)
	testkit.Ends(t, err, "Unknown")
	if !errors.Is(err, context.Canceled) {
		t.Error("the cause is hidden")
	}
}
