# `make self-check` looks for bugs in csev's own source. Its budgets count work, so the time-out is
# there only against a hang. A third of the fuel keeps it within the time that CI has.
self := $(BUILD)/self
self_bugs = $(BUILD)/csev bugs --no-cache --fuel 33 --timeout 1800

self_baseline := tests/self-check.json

.PHONY: self-check self-check-planted self-baseline
slow-tests: self-check
self-check: $(BUILD)/csev $(self)/compile_commands.json self-check-planted
	$(self_bugs) -p $(self) --baseline $(self_baseline) --reproducers $(self)/found \
	  --report $(self)/report.json

# Accepts all that the last `make self-check` reported.
self-baseline:
	tests/shorten-baseline < $(self)/report.json > $(self)/baseline.json
	mv $(self)/baseline.json $(self_baseline)

# The same command must fail on a file that has lost its test of an allocation.
self-check-planted: $(BUILD)/csev
	@mkdir -p $(self)
	sed '/if (!bytes) region_exhausted/d' src/base/symbol.c > $(self)/planted.c
	$(self_bugs) --quiet $(self)/planted.c -- $(BASE_FLAGS) > $(self)/planted.txt; test $$? = 1
	grep -q UncheckedAllocation $(self)/planted.txt

$(self)/compile_commands.json: FORCE
	@mkdir -p $(@D)
	@{ separator='['; for file in $(sources); do \
	  echo "$$separator{\"directory\": \"$(CURDIR)\", \"file\": \"$$file\", \"command\": \"cc $(BASE_FLAGS) -c $$file\"}"; \
	  separator=,; done; echo ']'; } > $@
