# `make reproducer-test` compiles and runs the reproducer of each marked bug in C.
.PHONY: reproducer-test
slow-tests: reproducer-test
reproducer-test: $(BUILD)/csev
	@rm -rf $(BUILD)/reproducers
	tests/run-reproducers $< $(BUILD)/reproducers --quick tests/c/bugs/*.c
