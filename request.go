package snapsdk

import "net/url"

// Request is a call that the SDK does not model, for the Do and BeginDo methods of either client.
type Request struct {
	// Method is GET, POST, PUT, PATCH or DELETE. The default is GET.
	Method string
	// Path starts with a slash, and lies below /api on ONTAP and below
	// /v3/{project_id} on EVS. Write each id as a placeholder, as in "/storage/luns/{uuid}".
	Path string
	// IDs fill the placeholders, in order. Each is checked and escaped, so that it
	// cannot address anything but one resource. An id that holds slashes, such as a
	// file's path, is rejected here; write it into Path through [url.PathEscape].
	IDs []string
	// Query holds the parameters, unescaped.
	Query url.Values
	// Body, unless nil, is sent as encoding/json writes it. Give ready-made JSON as a json.RawMessage.
	Body any
	// Microversion is the minor version of Cinder's API to ask for, such as 45 for 3.45. It is for EVS only.
	Microversion int
}
