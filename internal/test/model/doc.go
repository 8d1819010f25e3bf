// Package model holds the property test: random operations under random faults,
// each judged against what the fake really did.
package model
