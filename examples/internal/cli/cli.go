// Package cli is what the example programs share: flags, exit codes, Ctrl-C and a progress line.
package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"syscall"
)

// The exit codes.
const (
	ExitOK          = 0
	ExitFailed      = 1
	ExitUsage       = 2
	ExitInterrupted = 130
)

// Program is the work of a command.
type Program func(ctx context.Context, c *Console) error

// Console is a command's arguments and output.
type Console struct {
	Name     string
	Args     []string
	Out, Err io.Writer
	// Terminal says that Err can show a progress line.
	Terminal bool

	showing bool
}

// Main runs a program and exits. The first Ctrl-C cancels its context, and a second kills it.
func Main(name string, program Program) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	info, err := os.Stderr.Stat()
	terminal := err == nil && info.Mode()&os.ModeCharDevice != 0
	os.Exit((&Console{Name: name, Args: os.Args[1:], Out: os.Stdout, Err: os.Stderr, Terminal: terminal}).Run(ctx, program))
}

// Run runs a program, reports its error, and returns the exit code.
func (c *Console) Run(ctx context.Context, program Program) int {
	err := program(ctx, c)
	c.ClearProgress()
	if err == nil || errors.Is(err, flag.ErrHelp) {
		return ExitOK
	}
	fmt.Fprintf(c.Err, "%s: %s\n", c.Name, Escape(err.Error()))
	if _, ok := errors.AsType[usageError](err); ok {
		fmt.Fprintf(c.Err, "Run %s -h for help.\n", c.Name)
		return ExitUsage
	}
	if ctx.Err() != nil {
		return ExitInterrupted
	}
	return ExitFailed
}

type usageError struct{ error }

// Usagef returns an error that ends the program with [ExitUsage].
func Usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Connect builds a client. Missing or wrong settings are wrong usage, as wrong flags are.
func Connect[Config, Client any](configure func() (Config, error), build func(Config) (*Client, error)) (*Client, error) {
	cfg, err := configure()
	if err != nil {
		return nil, usageError{err}
	}
	client, err := build(cfg)
	if err != nil {
		return nil, usageError{err}
	}
	return client, nil
}

// Parse reads the flags that define declares. For -h it prints about, the flags and the exit codes.
func (c *Console) Parse(about string, define func(*flag.FlagSet)) error {
	flags := flag.NewFlagSet(c.Name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	define(flags)
	switch err := flags.Parse(c.Args); {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprintf(c.Out, "Usage: %s [flags]\n\n%s\n\n", c.Name, about)
		flags.SetOutput(c.Out)
		flags.PrintDefaults()
		fmt.Fprintln(c.Out, "\nExit codes: 0 done, 1 failed, 2 wrong flags or settings, 130 interrupted.")
		return err
	case err != nil:
		return usageError{err}
	case flags.NArg() > 0:
		return Usagef("unexpected argument %q", flags.Arg(0))
	}
	return nil
}

// Progress rewrites one line on a terminal, and is silent elsewhere.
func (c *Console) Progress(format string, args ...any) {
	if c.Terminal {
		fmt.Fprintf(c.Err, "\r\x1b[K%.76s", Escape(fmt.Sprintf(format, args...)))
		c.showing = true
	}
}

// ClearProgress removes the progress line, before other output.
func (c *Console) ClearProgress() {
	if c.showing {
		fmt.Fprint(c.Err, "\r\x1b[K")
		c.showing = false
	}
}

// Printf clears the progress line and writes to Out.
func (c *Console) Printf(format string, args ...any) {
	c.ClearProgress()
	fmt.Fprintf(c.Out, format, args...)
}

// Escape spells out the characters of s that could control a terminal or break a table.
func Escape(s string) string {
	var b strings.Builder
	for _, r := range s {
		if quoted := strconv.QuoteRune(r); strconv.IsPrint(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(quoted[1 : len(quoted)-1])
		}
	}
	return b.String()
}
