// Package ctxkey holds the context keys that the root package shares with the
// request path, so that neither has to export an accessor.
package ctxkey

// Progress is the key of a func(snapsdk.Progress).
type Progress struct{}

// Operation is the key of the current operation's name.
type Operation struct{}
