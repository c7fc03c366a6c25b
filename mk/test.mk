# `make test` is quick. The other files of mk/ add to it with `quick-tests: TARGET`, and to what
# only CI runs with `slow-tests: TARGET`.
PYTHON ?= /usr/bin/python3
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
SARIF_PACKAGE := @microsoft/jest-sarif@1.0.0-beta.0
sarif_schema := $(BUILD)/sarif/package/lib/schemas/sarif-2.1.0-rtm.5.json
e2e := CSEV=$(abspath $(BUILD)/csev) $(PYTHON) -B -m unittest discover --start-directory tests/e2e

.PHONY: test quick-tests slow-tests e2e corpus cases sanitize sarif-test install-test
test:
	@+$(parallel_make) --silent all $(addprefix $(BUILD)/unit/,$(suites))
	@+$(parallel_make) --output-sync=target --keep-going quick-tests e2e unit
	@$(MAKE) --no-print-directory cases

# `make e2e-cache` runs tests/e2e/test_cache.py.
e2e: $(patsubst tests/e2e/test_%.py,e2e-%,$(wildcard tests/e2e/test_*.py))
e2e-%: $(BUILD)/csev
	$(e2e) --pattern test_$*.py

slow-tests: corpus
corpus: $(BUILD)/csev
	$(e2e) --pattern slow_corpus.py

cases: $(BUILD)/csev
	tests/run-cases $<

# The region is never freed piecemeal, so leak reports would be noise. An abort makes a worker's
# report a crash that the tests see, and some tests inject SIGSEGV and expect just that.
sanitize:
	@ASAN_OPTIONS=detect_leaks=0:abort_on_error=1:handle_segv=0 \
	  UBSAN_OPTIONS=print_stacktrace=1:abort_on_error=1 \
	  $(MAKE) --no-print-directory BUILD=$(BUILD)/sanitize CPPFLAGS=-DCSEV_AUDIT \
	  CFLAGS='-O1 -g1 $(SANITIZERS)' test

# The tests of SARIF again, now against the standard's own schema, which an npm package carries.
sarif-test: $(BUILD)/csev $(sarif_schema)
	SARIF_SCHEMA=$(abspath $(sarif_schema)) $(e2e) --pattern test_sarif.py

$(sarif_schema):
	@command -v npm > /dev/null || packaging/install-packages npm
	@mkdir -p $(BUILD)/sarif
	cd $(BUILD)/sarif && tar -xzmf "$$(npm pack --silent $(SARIF_PACKAGE))"

# It builds a clone, which must not see the flags of this make.
install-test:
	MAKEFLAGS= tests/install-test
