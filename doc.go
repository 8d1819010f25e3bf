// Package snapsdk holds what the ONTAP and EVS clients share: [Error] and its
// kinds, [Options], and progress reporting. The clients themselves are in
// [github.com/snapsdk/snapsdk/ontap] and
// [github.com/snapsdk/snapsdk/evs].
//
// # The three endings of a write
//
// A nil error means that the work is finished. An error that matches
// [ErrOutcomeUnknown] means that it may or may not have happened: look before
// you repeat it, or use an Ensure method, which looks for you. Any other error
// means that the write was not sent, was refused, or failed.
//
// # Retries
//
// Reads are retried on transport faults, cut-off bodies, 429, 502, 503 and
// 504. A write is sent again only when it provably was not processed: no
// connection was made, it was throttled with 429, or its token was refused.
package snapsdk
