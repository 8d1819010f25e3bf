// Package snapsdk holds what the ONTAP and EVS clients share: [Error] and its
// kinds, [Options], and progress reporting. The clients themselves are in
// [github.com/snapsdk/snapsdk/ontap] and
// [github.com/snapsdk/snapsdk/evs].
//
// # The three outcomes of a write
//
// A nil error means that the work is finished. An error that matches
// [ErrOutcomeUnknown] means that it may or may not have happened: check before
// you repeat it, or use an Ensure method, which checks for you. Any other error
// means that the write was not sent, was rejected, or failed.
//
// # Retries
//
// A read is retried after a network error, a reply that breaks off, throttling,
// and HTTP 502, 503 and 504. A write is sent again only when the service cannot
// have processed it: no connection was made, it was throttled, or it was
// rejected for credentials that have since been renewed. See [Retry].
package snapsdk
