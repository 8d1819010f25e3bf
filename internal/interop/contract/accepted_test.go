package contract

import "strings"

// acceptedDepartures is every way in which we knowingly differ from NetApp's documents.
//
// A departure names a part of a request ("query", "fields", "order_by", "body") or of the fake's
// answer ("status", "reply"). "spec has" and "spec denies" mean that our specs disagree with the document.
var acceptedDepartures = []acceptedDeparture{
	// What the client sends.
	{
		ops: "ListVolumes", releases: "9.10", what: []string{"fields snapshot_locking_enabled", "fields snapshot_directory_access_enabled"},
		reason: `Volumes.List asks again with "*" if these are rejected. Starting with "*" would multiply the size of a page on every release.`,
	},
	{
		ops: "UpdateSnapshot UpdatePolicySchedule", releases: "9.19", what: []string{"body snapmirror_label: minLength"},
		reason: "Nothing but an empty label can clear one, and NetApp's Ansible modules send it too. The live check asks.",
	},
	{
		ops: "UpdateGroupSnapshot", releases: "9.16 9.17 9.19", what: []string{"body snaplock: unknown", "spec has body snaplock"},
		reason: "The documents define no body, but NetApp's manual shows this one for ASA r2.",
	},
	{
		ops: "UpdateCloneToken", what: []string{"body reserve_size: required"},
		reason: "POST and PATCH share a schema, and the field is probably required only on POST. The live check asks.",
	},
	{
		ops: "ListSnapshots ListAllSnapshots", releases: "9.16 9.17", what: []string{"query snaplock.expiry_time", "spec has query snaplock.expiry_time"},
		reason: "NetApp's reference lists it. The documents come from Go bindings, where it and snaplock_expiry_time compete for one name.",
	},
	{
		ops: "ListSnapshots ListAllSnapshots", releases: "9.19", what: []string{"query snaplock_expiry_time", "spec has query snaplock_expiry_time"},
		reason: "Sent only if the caller sets it, and the field warns of this. It may be the same clash of names. The live check asks.",
	},

	// What the fake answers.
	{
		ops: "CreateSnapshot CloneVolume CreateFileClone", releases: "9.10 9.12", what: []string{"status 201"},
		reason: "These documents leave out the reply to a job that ends within return_timeout.",
	},
	{
		ops: "UpdateSnapshot DeleteSnapshot UpdateVolume DeleteVolume Do", releases: "9.10 9.12", what: []string{"status 200"},
		reason: "The same.",
	},
	{
		ops: "CreateGroup UpdateGroup DeleteGroup CreateGroupSnapshot DeleteGroupSnapshot", what: []string{"reply job: unknown"},
		reason: "For groups, the documents give a job only with a 202. Other resources name it with a 200 or 201 too, and the client needs none.",
	},
	{
		ops: "UpdateGroupSnapshot", releases: "9.12 9.16 9.17 9.19", what: []string{"reply job: unknown"},
		reason: "The same.",
	},
	{
		ops: "CreatePolicy CreateSchedule AddPolicySchedule", what: []string{"reply records: unknown", "reply num_records: unknown"},
		reason: "The documents take return_records here, but do not describe the reply.",
	},
	{
		ops: "ListNodes", what: []string{"reply records.is_all_flash_optimized: unknown", "reply records.is_all_flash_select_optimized: unknown"},
		reason: "Cinder's NetApp driver asks for them. The client does not, and the live check asks.",
	},

	// Where one of our models serves two purposes, or NetApp's sources disagree.
	{
		ops: "GetSplitStatus ListSplitStatus", releases: "9.10 9.12", what: []string{"spec has reply unsplit_size"},
		reason: "The client fills it from the older name, unsplit_clone_size.",
	},
	{
		ops: "GetPolicy ListPolicies", what: []string{"spec has reply copies.snapshot_policy"},
		reason: "A policy's schedule has one model, inside a policy and on its own.",
	},
	{
		ops: "UpdateVolume", what: []string{"spec has body clone.split_complete_percent"},
		reason: "Reads and writes share a model, and writes never set this field.",
	},
	{
		ops: "GetVolume ListVolumes", releases: "9.12", what: []string{"spec denies reply snapshot_directory_access_enabled"},
		reason: "NetApp's Ansible modules demand 9.13.1 for it, so we promise it no earlier.",
	},
	{
		ops: "UpdateVolume", releases: "9.12", what: []string{"spec denies body snapshot_directory_access_enabled", "documented before 9.13"},
		reason: "The same.",
	},
}

// acceptedDeparture excuses each of its departures, in each of its operations and releases. All must occur.
type acceptedDeparture struct {
	ops, releases string // separated by spaces; no releases means all
	what          []string
	reason        string
}

func (a acceptedDeparture) departuresIn(release string) (departures []departure) {
	if a.releases != "" && !strings.Contains(a.releases, release) {
		return nil
	}
	for op := range strings.FieldsSeq(a.ops) {
		for _, what := range a.what {
			departures = append(departures, departure{op, what})
		}
	}
	return departures
}
