//go:build linux

// Package probe measures one listing inside a client process. Each client is its
// own program, so that none pays for another's libraries.
package probe

import (
	"encoding/json"
	"flag"
	"fmt"
	"hash/crc32"
	"log"
	"os"
	"runtime"
	"runtime/pprof"
	"strings"
	"syscall"
	"time"
)

// The ids that the benchmark's server expects.
const (
	Volume  = "0353dc05-405f-11e9-acb6-005056bbc848"
	Project = "0123456789abcdef0123456789abcdef"
)

// Task is what to list.
type Task struct {
	URL, Service   string
	PageSize       int
	Links, Collect bool
}

// Result is what a listing cost. Checksum shows that all clients saw the same records.
type Result struct {
	Records     int
	Checksum    uint32
	CPU         time.Duration
	Allocations uint64
	PeakRSS     int64

	scratch []byte
}

var fastCRC = crc32.MakeTable(crc32.Castagnoli)

// Saw counts a record.
func (r *Result) Saw(id, name string) {
	r.scratch = append(append(r.scratch[:0], id...), name...)
	r.Records, r.Checksum = r.Records+1, crc32.Update(r.Checksum, fastCRC, r.scratch)
}

// Main runs the task given as JSON in the first argument, and prints the result.
func Main(list func(Task, *Result) error) {
	profile := flag.String("cpuprofile", "", "write a CPU profile to this `file`")
	flag.Parse()
	var task Task
	must(json.Unmarshal([]byte(flag.Arg(0)), &task))
	if *profile != "" {
		file, err := os.Create(*profile)
		must(err)
		must(pprof.StartCPUProfile(file))
		defer pprof.StopCPUProfile()
	}

	var result Result
	cpu, allocations := usage()
	must(list(task, &result))
	result.CPU, result.Allocations = usage()
	result.CPU -= cpu
	result.Allocations -= allocations

	// getrusage's peak would include the parent's.
	status, err := os.ReadFile("/proc/self/status")
	must(err)
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	_, err = fmt.Sscan(peak, &result.PeakRSS)
	must(err)
	result.PeakRSS <<= 10
	must(json.NewEncoder(os.Stdout).Encode(result))
}

func usage() (cpu time.Duration, allocations uint64) {
	var rusage syscall.Rusage
	var memory runtime.MemStats
	must(syscall.Getrusage(syscall.RUSAGE_SELF, &rusage))
	runtime.ReadMemStats(&memory)
	return time.Duration(rusage.Utime.Nano() + rusage.Stime.Nano()), memory.Mallocs
}

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
