# `make bench` times csev beside its peers; see docs/benchmarks.md. With PROJECT=DIR it
# times the C project of DIR/compile_commands.json instead.
ifneq ($(filter bench,$(MAKECMDGOALS)),)
TEST_PACKAGES += hyperfine time clang dafny $(if $(PROJECT),clang-19)
endif

.PHONY: bench
bench: $(BUILD)/csev
	@$(if $(PROJECT),bench/project $< '$(PROJECT)',bench/run $< $(BUILD)/bench)
	@bench/editing.py $<
	@bench/proofs.py $< $(BUILD)/bench/broken
