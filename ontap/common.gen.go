// Code generated from openapi/ by oapi-codegen. DO NOT EDIT.

package ontap

import (
	"time"

	"github.com/snapsdk/snapsdk/internal/wire"
)

// Link is an address on the cluster.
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

// Links holds the HAL links of a record, sent only to a client that asks for them.
type Links struct {
	// Self is the record's own address.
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
	// Links holds the resource's address.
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

// Snaplock is the SnapLock retention of a snapshot, which runs on the cluster's compliance clock.
type Snaplock struct {
	// Expired says whether the retention is over.
	Expired bool `json:"expired,omitzero"`
	// ExpiryTime is the end of the retention.
	ExpiryTime time.Time `json:"expiry_time,omitzero"`
	// TimeUntilExpiry is the retention left when the record was read.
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

// SnaplockExpiry is a SnapLock retention to set. Once set it can only be lengthened.
type SnaplockExpiry struct {
	// ExpiryTime is the end of the retention.
	ExpiryTime time.Time `json:"expiry_time,omitzero"`
}

// Request bodies are the models above.

// Replies are decoded by internal/rest.
