# `make bench` times csev beside its peers; see docs/benchmarks.md.
ifneq ($(filter bench,$(MAKECMDGOALS)),)
TEST_PACKAGES += hyperfine time clang
endif

.PHONY: bench
bench: $(BUILD)/csev
	@bench/run $< $(BUILD)/bench
	@bench/editing.py $<
