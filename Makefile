# Every target installs the system packages that it needs, if they are missing.

GO ?= go
GOLANGCI_VERSION := v2.15.0
GOLANGCI := $(shell $(GO) env GOPATH 2>/dev/null)/bin/golangci-lint-$(GOLANGCI_VERSION)
ACTIONLINT_VERSION := v1.7.12
ACTIONLINT := $(shell $(GO) env GOPATH 2>/dev/null)/bin/actionlint-$(ACTIONLINT_VERSION)
PREFIX ?= /usr/local
# Folders of further scripts and messages for "make conformance".
CORPUS ?=
MAIL_CORPUS ?=
# A folder of RFCs and drafts, whose examples it also tries.
SPECS ?=
FUZZTIME ?= 1m
# The release of libxml2 for "make test-libxml2", and where it is kept.
LIBXML2 ?= 2.15
# Run by root, some tests become another user, who cannot read root's home.
CACHE ?= $(if $(filter 0,$(shell id -u)),/var/cache,$(or $(XDG_CACHE_HOME),$(HOME)/.cache))/sievexml
# The packages whose tests reach libxml2, which the tests of the core hand in.
LIBXML2_USERS = $$($(GO) list -test -f '{{.ImportPath}} {{.Deps}}' ./... | sed -n '/internal\/xml\/libxml/s/^\([^ ]*\)\.test .*/\1/p')

# The packages that build without cgo, and for a browser. So do all that they import.
CORE = ./sieve ./lint ./run ./internal/formatter ./internal/importer ./internal/report/... ./internal/sievetest ./internal/solver/...

.PHONY: build demo install uninstall dist test test-race test-wasm test-libxml2 lint conformance asan bench fuzz rng clean

# The tag leaves out urfave/cli's Markdown library, which slows every start by a millisecond.
build:
	@scripts/need build
	$(GO) build -trimpath -tags urfave_cli_no_docs -o bin/sievexml ./cmd/sievexml

# Built only if out of date, so that "sudo make install" needs no Go on root's PATH.
bin/sievexml: go.mod $(shell find . -name '*.go' -o -name '*.[ch]'; find schemas stylesheets -type f)
	@$(MAKE) --no-print-directory build

install: bin/sievexml
	scripts/install "$(DESTDIR)$(PREFIX)"

uninstall:
	scripts/install --remove "$(DESTDIR)$(PREFIX)"

dist: build
	GO="$(GO)" scripts/dist

demo: build
	bin/sievexml validate examples/filter.xml
	bin/sievexml to-sieve --pretty examples/filter.xml -o bin/filter.sieve
	@cat bin/filter.sieve
	bin/sievexml to-xml bin/filter.sieve

test:
	@scripts/need build
	$(GO) test ./...

test-race:
	@scripts/need build
	$(GO) test -race -timeout=30m ./...

# The core without cgo, then as WebAssembly under node. Go's loader has little room for the environment.
test-wasm:
	@scripts/need node
	CGO_ENABLED=0 $(GO) test ./internal/parse
	GOOS=js GOARCH=wasm $(GO) test -exec "env -i 'PATH=$$PATH' '$$($(GO) env GOROOT)/lib/wasm/go_js_wasm_exec'" ./internal/parse

# Every package that reaches libxml2, against a newer release than the system's.
test-libxml2:
	@scripts/need build
	GO="$(GO)" scripts/test-libxml2 $(LIBXML2) "$(abspath $(CACHE))/libxml2-$(LIBXML2)" $(LIBXML2_USERS)

lint: $(GOLANGCI)
	@scripts/need build
	$(GO) build ./...
	CGO_ENABLED=0 $(GO) build $(CORE)
	GOOS=js GOARCH=wasm $(GO) build $(CORE)
	$(GO) vet -tags conformance ./...
	$(GOLANGCI) run

$(GOLANGCI):
	tmp=$$(mktemp -d) && GOBIN=$$tmp $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION) && \
		mkdir -p $(dir $@) && mv $$tmp/golangci-lint $@ && rmdir $$tmp

$(ACTIONLINT):
	@scripts/need build
	tmp=$$(mktemp -d) && GOBIN=$$tmp $(GO) install github.com/rhysd/actionlint/cmd/actionlint@$(ACTIONLINT_VERSION) && \
		mkdir -p $(dir $@) && mv $$tmp/actionlint $@ && rmdir $$tmp

conformance: $(ACTIONLINT)
	@scripts/need build peers readers consumers servers editors action deb
	ACTIONLINT="$(ACTIONLINT)" CORPUS="$(abspath $(CORPUS))" MAIL_CORPUS="$(abspath $(MAIL_CORPUS))" SPECS="$(abspath $(SPECS))" \
		$(GO) test -tags conformance -count=1 -timeout=30m ./conformance $(GOTESTFLAGS)

# Every package that reaches libxml2, under AddressSanitizer and its leak check.
asan:
	@scripts/need build
	$(GO) test -asan $(LIBXML2_USERS)

bench: build
	@scripts/need peers
	$(GO) run ./internal/bench -binary bin/sievexml $(BENCHFLAGS)

fuzz:
	@scripts/need build
	@grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z0-9]*' . | while IFS=': ' read -r file _ name; do \
		$(GO) test $$(dirname $$file) -run '^$$' -fuzz "^$$name$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 1s || exit; \
	done

# libxml2 reads only the XML syntax of Relax NG.
rng:
	@scripts/need trang
	cd schemas && for compact in *.rnc; do trang $$compact $${compact%.rnc}.rng || exit; done

clean:
	rm -rf bin dist
