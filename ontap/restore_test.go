package ontap_test

import (
	"context"
	"testing"

	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
)

func TestRestoreRequests(t *testing.T) {
	checkRequests(t, map[string]call{
		`PATCH /api/storage/volumes/V?restore_to.snapshot.uuid=S&return_timeout=5`: func(ctx context.Context, c *ontap.Client) error {
			return c.Volumes.Restore(ctx, "V", "S")
		},
		`PATCH /api/storage/volumes/V?restore_to.byte_count=8192&restore_to.path=a b&restore_to.restore_path=c&restore_to.snapshot.uuid=S&restore_to.start_byte=0`: func(ctx context.Context, c *ontap.Client) error {
			return Err(c.Volumes.BeginRestoreFile(ctx, "V", "S", ontap.FileRestore{Path: "a b", RestorePath: "c", ByteCount: 8192}))
		},
	})
}

func TestBadRestoreInputSendsNothing(t *testing.T) {
	c, ctx := scripted(t), t.Context()
	file := func(f ontap.FileRestore) error { return c.Volumes.RestoreFile(ctx, "V", "S", f) }
	checkInvalid(t, map[string][]error{
		"file to write":     {file(ontap.FileRestore{Path: "f", RestorePath: "/"})},
		"the whole volume":  {file(ontap.FileRestore{}), file(ontap.FileRestore{Path: " "}), file(ontap.FileRestore{Path: "/"}), file(ontap.FileRestore{Path: "a/..", RestorePath: "b"})},
		"multiples of 4096": {file(ontap.FileRestore{Path: "f", ByteCount: 100})},
		"without ByteCount": {file(ontap.FileRestore{Path: "f", StartByte: 4096})},
		"at least 0":        {file(ontap.FileRestore{Path: "f", ByteCount: -4096})},
	})
}
