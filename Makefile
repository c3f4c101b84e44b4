# check-api compares the public packages with this commit. Move it forward after each release.
API_BASELINE := a647c5259e43a831e6f48f98fc6ff9832d14317a

# Tools stay out of go.mod. Each is installed on first use, into a folder named for its version.
LINT       := .tools/v2.15.0/golangci-lint
APIDIFF    := .tools/v0.0.0-20261121134650-e1094eeca1b5/apidiff
BENCHSTAT  := .tools/v0.0.0-20260908200009-22c9c6c9d4da/benchstat
ACTIONLINT := .tools/v1.7.12/actionlint
$(ACTIONLINT): PACKAGE := github.com/rhysd/actionlint/cmd/actionlint
$(LINT):       PACKAGE := github.com/golangci/golangci-lint/v2/cmd/golangci-lint
$(APIDIFF):    PACKAGE := golang.org/x/exp/cmd/apidiff
$(BENCHSTAT):  PACKAGE := golang.org/x/perf/cmd/benchstat

# The race detector needs cgo and a C compiler.
RACE    = $(shell test "$$(go env CGO_ENABLED)" = 1 && command -v $$(go env CC) >/dev/null && echo -race)
VERSION = $(shell git describe --tags --always --dirty 2>/dev/null)
OUT     = bin
ROUNDS  = 10

.PHONY: test test-toolchains build cross generate tidy check check-generated check-tidy check-api check-install \
	check-workflows vet lint check-upstream check-live check-bench parity load fuzz bench bench-build

# The tests of go generate run offline, so the generator's modules are downloaded first.
# make vet does more than the vet of go test, which is slow on an empty build cache.
test:
	go mod download
	go test $(RACE) -vet=off ./...

# Under Go 1.27 and under jsonv2, encoding/json has another implementation.
test-toolchains:
	GOTOOLCHAIN=go1.27.3 go test -short ./...
	GOEXPERIMENT=jsonv2 go test -short ./...

build:
	CGO_ENABLED=0 go build -trimpath -ldflags '-s -w -X main.version=$(VERSION)' -o "$(OUT)/" ./cmd/ddauthn

cross:
	for target in linux/amd64 darwin/arm64 windows/amd64; do \
		GOOS=$${target%/*} GOARCH=$${target#*/} $(MAKE) build OUT=bin/$$target || exit; \
	done

generate:
	go generate ./...

# bench/ imports this module, so an upgrade here changes its go.mod too.
tidy:
	go mod tidy
	go -C bench mod tidy

check: check-generated check-tidy vet lint check-api check-install check-workflows

check-generated:
	scripts/check-generated

# The diff calls either file "current/go.mod", so the message says which it is.
check-tidy:
	@for dir in . bench; do go -C $$dir mod tidy -diff || { \
		echo "go mod tidy -diff failed for $$dir/go.mod. Run 'make tidy' and commit the result." >&2; exit 1; }; done

check-api: $(APIDIFF)
	scripts/check-api "$$PWD/$(APIDIFF)" $(API_BASELINE)

check-install:
	scripts/check-install

check-workflows: $(ACTIONLINT)
	$(ACTIONLINT)

vet:
	go vet ./...
	go vet tools.go

# ./... leaves out tools.go and testdata. grownspec compiles only against an edited spec, so it gets gofmt alone.
# That is the toolchain's own gofmt: the one on PATH may be older than Go 1.26, and then exits 0 on a difference.
lint: $(LINT)
	$(LINT) run ./... ./scripts/testdata/service
	$(LINT) run tools.go
	"$$(go env GOROOT)/bin/gofmt" -d internal/integration/testdata

# SDK=latest takes the newest SDK instead of the one in bench/go.mod.
check-upstream:
	go run ./internal/tools/upstream $(SDK)

# This reads from the Datadog account that the environment names, so no other target calls it.
check-live:
	go run ./internal/tools/live

# Only check-bench, parity and the benchmarks compile Datadog's SDK.
check-bench: $(LINT)
	go -C bench vet ./...
	cd bench && ../$(LINT) run

parity:
	go -C bench test -count=1 .

load:
	go test $(RACE) -count=1 -v -run '^TestLoad' ./internal/integration -load 10000
	go test -count=1 -run '^TestNoReply' ./internal/integration

# The limit is a number of runs: with a time, a race in Go 1.26 can fail the run as it ends (golang/go#75804).
fuzz:
	go test -run '^$$' -fuzz FuzzParseSite -fuzztime 200000x -fuzzminimizetime 10x .
	go test -run '^$$' -fuzz FuzzRead -fuzztime 200000x -fuzzminimizetime 10x ./internal/jsonapi

# On one core the time per call is CPU time, the collector's included.
# Rounds, unlike -count, alternate the clients, so that a slow spell of the machine affects both.
bench: $(BENCHSTAT)
	mkdir -p bin
	go -C bench test -c -o ../bin/bench.test .
	for round in $$(seq $(ROUNDS)); do bin/bench.test -test.run '^$$' -test.bench . -test.cpu 1 || exit; done > bin/bench.txt
	$(BENCHSTAT) -filter '.name:/^(Get|List)/' -col /client bin/bench.txt
	$(BENCHSTAT) -filter '.name:Scale .unit:sec/op' -col /times bin/bench.txt
	$(BENCHSTAT) -filter '.unit:live-B' bin/bench.txt

bench-build:
	go -C bench mod download
	go -C bench run ./buildcost

$(LINT) $(APIDIFF) $(BENCHSTAT) $(ACTIONLINT):
	GOBIN="$$PWD/$(@D)" go install $(PACKAGE)@$(notdir $(@D))
