package ontap

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/snapsdk/snapsdk/internal/listing"
	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/paging"
)

// list returns a collection whose records come with their standard fields by default.
func list[T any](s service, call rest.Call) *paging.Pager[T] {
	return ontapapi.List[T](s.api, call, nil, "*")
}

// wanted is the name, and the SVM's if it has one, of a record to find.
type wanted struct{ noun, svm, name string }

// find returns the one record of a filtered list that matches exactly.
func find[T any](ctx context.Context, op string, w wanted, candidates *paging.Pager[T], matches func(T) bool) (T, error) {
	if w.name == "" {
		var none T
		return none, rest.Invalid(op, fmt.Errorf("the %s's name is empty; use List to get all", w.noun))
	}
	what := fmt.Sprintf("%s %q", w.noun, w.name)
	if w.svm != "" {
		what += fmt.Sprintf(" in SVM %q", w.svm)
	}
	return listing.One(op, what, candidates.All(ctx), matches)
}

// svmFilter narrows a Find to an SVM, if one was named.
func (w wanted) svmFilter() Match {
	if w.svm == "" {
		return ""
	}
	return lookup(w.svm)
}

// is compares exactly. Replies on an SVM's own address may leave the SVM out.
func (w wanted) is(svm Ref, name string) bool {
	return name == w.name && (w.svm == "" || svm.Name == "" || svm.Name == w.svm)
}

// checkName refuses a missing name. Which other names are valid is not published, so ONTAP judges them.
func checkName(name string) error {
	if strings.TrimSpace(name) == "" {
		return errors.New("the name is empty; set Name")
	}
	return nil
}
