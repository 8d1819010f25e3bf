package rest

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"runtime/debug"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/snapsdk/snapsdk"
)

func checkOptions(o snapsdk.Options) error {
	for name, value := range map[string]int64{
		"Retry.MaxAttempts": int64(o.Retry.MaxAttempts),
		"Retry.MinDelay":    int64(o.Retry.MinDelay),
		"Retry.MaxDelay":    int64(o.Retry.MaxDelay),
		"AttemptTimeout":    int64(o.AttemptTimeout),
		"MaxConcurrent":     int64(o.MaxConcurrent),
		"MaxReplyBytes":     o.MaxReplyBytes,
	} {
		if value < 0 {
			return fmt.Errorf("the option %s is negative; leave it zero for the default", name)
		}
	}
	if o.Retry.MaxDelay != 0 && o.Retry.MinDelay > o.Retry.MaxDelay {
		return errors.New("in Options.Retry, MinDelay exceeds MaxDelay; lower it")
	}
	return CheckHeader("Options.UserAgent", o.UserAgent)
}

// CheckHeader refuses a value that cannot travel in a header. It never repeats the value.
func CheckHeader(name, value string) error {
	if strings.ContainsFunc(value, unicode.IsControl) {
		return fmt.Errorf("%s holds a line break or another control character; remove it", name)
	}
	return nil
}

func withDefaults(o snapsdk.Options) snapsdk.Options {
	o.Retry.MaxAttempts = cmp.Or(o.Retry.MaxAttempts, 4)
	o.Retry.MaxDelay = cmp.Or(o.Retry.MaxDelay, max(30*time.Second, o.Retry.MinDelay))
	o.Retry.MinDelay = cmp.Or(o.Retry.MinDelay, min(200*time.Millisecond, o.Retry.MaxDelay))
	o.AttemptTimeout = cmp.Or(o.AttemptTimeout, time.Minute)
	if o.HTTPClient != nil && o.HTTPClient.Timeout > 0 {
		o.AttemptTimeout = min(o.AttemptTimeout, o.HTTPClient.Timeout)
	}
	o.MaxConcurrent = cmp.Or(o.MaxConcurrent, 16)
	o.MaxReplyBytes = cmp.Or(o.MaxReplyBytes, 64<<20)
	o.Logger = cmp.Or(o.Logger, slog.New(slog.DiscardHandler))
	o.UserAgent = cmp.Or(o.UserAgent, defaultUserAgent())
	return o
}

var defaultUserAgent = sync.OnceValue(func() string {
	build, _ := debug.ReadBuildInfo()
	return "snapsdk/" + moduleVersion(build)
})

// moduleVersion returns this module's version in a build, or "devel" where the
// build does not say, as when a directory replaces the module.
func moduleVersion(build *debug.BuildInfo) string {
	const path = "github.com/snapsdk/snapsdk"
	if build != nil {
		for _, module := range append([]*debug.Module{&build.Main}, build.Deps...) {
			if version := cmp.Or(module.Replace, module).Version; module.Path == path && strings.HasPrefix(version, "v") {
				return version
			}
		}
	}
	return "devel"
}
