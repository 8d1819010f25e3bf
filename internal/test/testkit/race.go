//go:build race

package testkit

// Race says that the race detector is on, under which pools forget and code allocates more.
const Race = true
