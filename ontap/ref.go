package ontap

// key drops what ONTAP refuses in a request, so that a Ref from a reply can be passed back.
func (r Ref) key() Ref { return Ref{Name: r.Name, UUID: r.UUID} }

// isZero reports whether r refers to nothing.
func (r Ref) isZero() bool { return r.key() == Ref{} }

// is reports whether both refer to one resource: by UUID if both have one, and else by name.
func (r Ref) is(other Ref) bool {
	if r.UUID != "" && other.UUID != "" {
		return r.UUID == other.UUID
	}
	return r.Name != "" && r.Name == other.Name
}

// contradicts reports whether the two differ in a part that both have.
func (r Ref) contradicts(other Ref) bool {
	differ := func(a, b string) bool { return a != "" && b != "" && a != b }
	return differ(r.Name, other.Name) || differ(r.UUID, other.UUID)
}

// ownedBy reports whether a record belongs to the named SVM or, if that is empty, to the cluster.
func ownedBy(svm string, scope Scope, owner Ref) bool {
	if scope == ScopeCluster { // some releases name the admin SVM here
		return svm == ""
	}
	return owner.Name == svm && (svm != "" || scope != ScopeSVM)
}

// createdIn reports whether a create that named svm can have made a record. One
// that named none went to the cluster or to the account's SVM, which only ONTAP knows.
func createdIn(svm Ref, scope Scope, owner Ref) bool {
	if svm.isZero() {
		return true
	}
	// Replies on an SVM's own address may leave the SVM out.
	return scope == ScopeSVM && owner.isZero() || scope != ScopeCluster && svm.is(owner) && !svm.contradicts(owner)
}
