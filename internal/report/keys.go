// Package report is how the SDK speaks to its user: other people's text made
// safe for one line of a log or terminal, and the context keys that carry
// progress and operation names. It is the root package's only internal import.
package report

// ProgressKey is the context key of a func(snapsdk.Progress).
type ProgressKey struct{}

// OperationKey is the context key of the current operation's name.
type OperationKey struct{}
