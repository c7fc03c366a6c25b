# `make setup` installs the Debian packages that are missing. Other goals beside it wait for it.
BUILD_PACKAGES += gcc libc6-dev flex bison libgmp-dev libjansson-dev libyaml-dev nettle-dev libz3-dev
BUILD_PACKAGES += libclang-19-dev
TEST_PACKAGES += libcriterion-dev python3 python3-yaml python3-jsonschema graphviz zsh neovim
TEST_PACKAGES += clang libclang-rt-dev cmake
CI_PACKAGES += clang-format clang-tidy mypy mandoc shellcheck git dpkg-dev lintian

ci_goals := lint sanitize slow-tests install-test sarif-test deb
packages = $(BUILD_PACKAGES) $(TEST_PACKAGES) $(if $(filter $(ci_goals),$(MAKECMDGOALS)),$(CI_PACKAGES))

.PHONY: setup demo
setup:
	@packaging/install-packages $(packages)

ifneq ($(filter setup,$(MAKECMDGOALS)),)
$(generated) $(filter-out setup,$(MAKECMDGOALS)): | setup
endif

demo:
	@echo "Building $(BUILD)/csev"
	@+$(parallel_make) --silent all
	@printf '\nA stack, proved correct for every input:\n\n'
	$(BUILD)/csev verify examples/stack.cse
	@printf '\nA client with no annotations, and its bug:\n\n'
	$(BUILD)/csev bugs examples/stack_bug.cse; test $$? -eq 1
