# Tools are pinned in internal/tools/go.mod, and built on first use.
tool = "$$(go -C internal/tools tool -n $(1))"
interop = go -C internal/interop

.PHONY: test generate lint integration ansible livecheck bench soak fuzz api api-baseline install-check

test: ## the tests of the SDK, its fakes and its examples
	go test $(TESTFLAGS) ./...

generate: ## regenerate every *.gen.go from openapi/
	internal/tools/generate/run $(call tool,oapi-codegen)

lint: ## type-check and lint all hand-written code
	go build ./... && go vet ./...
	$(interop) build ./... && $(interop) vet ./...
	$(call tool,golangci-lint) run ./...
	lint=$(call tool,golangci-lint) && cd internal/interop && "$$lint" run ./...

integration: ## spec validation, the docs, peer clients, real Keystone and Cinder, and csi-sanity (Debian 12)
	internal/interop/with-cinder $(interop) test -count=1 -skip TestCSI $(TESTFLAGS) ./...
	SNAPSHOT_DELAY=0.1 internal/interop/with-cinder $(interop) test -count=1 -v -run TestCSI $(TESTFLAGS) ./csicontroller

ansible: ## drive ontaptest with NetApp's Ansible collection (Debian 12)
	internal/interop/with-ansible $(interop) test -count=1 -timeout 30m -run Ansible -v .

livecheck: ## compare a live system's replies with the specs; read-only, unless LIVEFLAGS asks for the tour
	$(interop) build -o $(CURDIR)/.build/ ./livecheck
	.build/livecheck $(LIVEFLAGS)

bench: ## the figures of docs/performance.md (Linux)
	CGO_ENABLED=0 $(interop) build -o $(CURDIR)/.build/ ./bench/...
	.build/bench $(BENCHFLAGS)

soak: ## the property test, with 100,000 operations
	go test -count=1 -timeout 1h -v ./internal/test/model -operations=100000

FUZZTIME ?= 2m
fuzz: ## run each fuzz target for FUZZTIME
	internal/tools/fuzz $(FUZZTIME)

api: ## fail on a break of the public API
	internal/tools/api check $(call tool,apidiff)

api-baseline: ## record additions to the public API
	internal/tools/api record $(call tool,apidiff)

install-check: ## install the committed module from a git URL and from a zip, and run the quickstart
	$(interop) run ./installcheck $(CURDIR)
