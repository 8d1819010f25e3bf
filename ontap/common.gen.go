// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package ontap

import (
	"time"

	"github.com/snapsdk/snapsdk/internal/wire"
)

// Link is a link to a resource in the cluster's API.
type Link struct {
	// Href is a path that starts with /api/.
	Href string `json:"href,omitzero"`
}

// decode is a wire.RecordDecoder.
func (v *Link) decode(r *wire.Reader) {
	for name := range r.Members {
		switch string(name) {
		case "href":
			v.Href = r.Text()
		default:
			r.Skip()
		}
	}
}

// Links holds a record's HAL links. ONTAP sends them only if Config.Links is set.
type Links struct {
	// Self is the link to the record itself.
	Self Link `json:"self,omitzero"`
}

// decode is a wire.RecordDecoder.
func (v *Links) decode(r *wire.Reader) {
	for name := range r.Members {
		switch string(name) {
		case "self":
			v.Self.decode(r)
		default:
			r.Skip()
		}
	}
}

// Ref is a reference to another resource. In a request, either the name or the UUID is enough.
type Ref struct {
	// Links holds the resource's URL path, if Config.Links is set.
	Links Links `json:"_links,omitzero"`
	// Name is the resource's name.
	Name string `json:"name,omitzero"`
	// UUID is the resource's id, which some replies leave out.
	UUID string `json:"uuid,omitzero"`
}

// decode is a wire.RecordDecoder.
func (v *Ref) decode(r *wire.Reader) {
	for name := range r.Members {
		switch string(name) {
		case "_links":
			v.Links.decode(r)
		case "name":
			v.Name = r.Text()
		case "uuid":
			v.UUID = r.Text()
		default:
			r.Skip()
		}
	}
}

// Scope is the level at which a policy or schedule is defined.
type Scope string

// The known values of [Scope]. A service may send others.
const (
	ScopeCluster Scope = "cluster" // for all SVMs
	ScopeSVM     Scope = "svm"     // for one SVM
)

// Snaplock is a snapshot's SnapLock retention, during which it cannot be deleted.
// ONTAP measures it by the cluster's compliance clock, which can run behind real time.
type Snaplock struct {
	// Expired says whether the retention is over.
	Expired bool `json:"expired,omitzero"`
	// ExpiryTime is the end of the retention.
	ExpiryTime time.Time `json:"expiry_time,omitzero"`
	// TimeUntilExpiry is how much of the retention was left when the record was read.
	TimeUntilExpiry time.Duration `json:"time_until_expiry,omitzero"`
}

// decode is a wire.RecordDecoder.
func (v *Snaplock) decode(r *wire.Reader) {
	for name := range r.Members {
		switch string(name) {
		case "expired":
			v.Expired = r.Bool()
		case "expiry_time":
			v.ExpiryTime = r.Time()
		case "time_until_expiry":
			v.TimeUntilExpiry = r.Duration()
		default:
			r.Skip()
		}
	}
}

// SnaplockExpiry is a SnapLock retention to set. Once set, it can be extended but not shortened.
type SnaplockExpiry struct {
	// ExpiryTime is the end of the retention.
	ExpiryTime time.Time `json:"expiry_time,omitzero"`
}

// Request bodies are the models above.

// Replies are decoded by internal/rest.
