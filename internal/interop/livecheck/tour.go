package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/snapsdk/snapsdk"
)

const (
	// patience bounds the removal of one thing, which may be busy at first.
	patience = 5 * time.Minute
	// lateness is how long a thing whose create had an unknown outcome gets to show up.
	lateness = time.Minute
)

var (
	errNameTaken = errors.New("the name is taken, so nothing was made")
	isUUID       = regexp.MustCompile(`^[[:xdigit:]]{8}(-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}$`).MatchString
)

// tour keeps track of what the writes make, so that it deletes all of that and nothing else.
type tour struct {
	*check

	cleaning context.Context
	// name starts the name of everything that is made. A group's has at most 30 characters.
	name string
	made []thing
}

// thing is something that the tour makes.
type thing struct {
	noun string
	// find returns the id of what has the thing's name, or ErrNotFound.
	find   func(context.Context) (string, error)
	remove func(ctx context.Context, id string) error

	id     string // empty unless the create succeeded
	unsure bool   // the create had an unknown outcome
}

func newTour(cleaning context.Context, c *check) *tour {
	return &tour{check: c, cleaning: cleaning, name: "livecheck_" + strings.ToLower(rand.Text()[:16])}
}

// take allows writes while write runs, and cleans up however that ends.
func (t *tour) take(ctx context.Context, write func(context.Context)) {
	if ctx.Err() != nil {
		return
	}
	fmt.Fprintf(t.log, "livecheck: the name of all that the %s tour makes starts with %s\n", t.service, t.name)
	t.mayWrite.Store(true)
	defer t.mayWrite.Store(false)
	defer t.cleanUp(ctx)
	write(ctx)
}

// step records how a call ended, and reports whether it went well.
func (t *tour) step(ctx context.Context, name string, err error) bool {
	return t.add(ctx, t.judge(name, err))
}

// need is step for a call without which there is no tour, so that even a refusal is a failure.
func (t *tour) need(ctx context.Context, name string, err error) bool {
	l := t.judge(name, err)
	if l.outcome == skipped {
		l.outcome = failed
	}
	return t.add(ctx, l)
}

// create makes a thing and notes it for the clean-up. The name is seen to be
// free first, so whatever has it after a create that went wrong is the tour's own.
func (t *tour) create(ctx context.Context, th thing, send func() (id string, err error)) error {
	switch _, err := th.find(ctx); {
	case err == nil, errors.Is(err, snapsdk.ErrAmbiguous):
		return errNameTaken
	case !errors.Is(err, snapsdk.ErrNotFound):
		return err
	}
	id, err := send()
	if err == nil {
		th.id = id
	}
	if th.unsure = errors.Is(err, snapsdk.ErrOutcomeUnknown); !errors.Is(err, snapsdk.ErrExists) {
		t.made = append(t.made, th)
	}
	return err
}

func (t *tour) cleanUp(ctx context.Context) {
	if ctx.Err() != nil && len(t.made) > 0 {
		fmt.Fprintln(t.log, "livecheck: cleaning up; press Ctrl-C to give that up")
	}
	for _, th := range slices.Backward(t.made) {
		name := "delete the " + th.noun
		switch err := th.undo(t.cleaning); {
		case err != nil:
			t.steps = append(t.steps, line{left, name, t.explain(name, err)})
		case th.id != "":
			t.steps = append(t.steps, line{passed, name, ""})
		case th.unsure:
			t.steps = append(t.steps, line{left, name, "its create had an unknown outcome, and it has not shown yet"})
		}
	}
}

// undo removes the thing if it can be found, and tries again for as long as that may help.
func (th *thing) undo(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	start := time.Now()
	for pause := time.Second; ; pause = min(2*pause, 20*time.Second) {
		var err error
		if th.id == "" {
			th.id, err = th.find(ctx)
		}
		if err == nil {
			err = th.remove(ctx, th.id)
		}
		switch absent := errors.Is(err, snapsdk.ErrNotFound); {
		case absent && th.id == "" && th.unsure && time.Since(start) < lateness:
		case absent, err == nil:
			return nil
		case isFinal(err):
			return err
		}
		select {
		case <-ctx.Done():
			return err
		case <-time.After(pause):
		}
	}
}

func isFinal(err error) bool {
	final := []error{snapsdk.ErrUnauthorized, snapsdk.ErrForbidden, snapsdk.ErrUnsupported, snapsdk.ErrInvalid, snapsdk.ErrAmbiguous, errNameTaken}
	return slices.ContainsFunc(final, func(kind error) bool { return errors.Is(err, kind) })
}
