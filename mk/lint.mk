# `make lint` runs every linter, and `make format` lays out the C.
linted = $(shell find $(wildcard src models tests examples bench) -name '*.[ch]' ! -path 'tests/releases/*' ! -path 'tests/c/*' | sort)
hash := \#
scripts = $(shell find $(wildcard tests bench packaging .ci) -type f ! -path 'tests/e2e/*' | \
  xargs awk 'FNR == 1 { if (FILENAME ~ /\.$1$$/ || $$0 ~ /^$(hash)!.*$2/) print FILENAME; nextfile }' | sort)
# An example of a bug is not held to the analyser, which finds it too.
tidied := $(patsubst %,$(BUILD)/tidy/%.ok,$(filter-out examples/%_bug.c,$(filter %.c,$(linted))))

.PHONY: lint format lint-format lint-includes lint-tidy lint-warnings lint-python lint-shell lint-man
lint:
	@+$(parallel_make) --output-sync=target --keep-going \
	  lint-format lint-includes lint-python lint-shell lint-man lint-warnings lint-tidy

format:
	@clang-format -i $(linted)

lint-format:
	@clang-format --dry-run --Werror $(linted)

lint-includes:
	tests/check-includes

lint-tidy: $(tidied)
$(BUILD)/tidy/%.ok: % .clang-tidy | $(generated)
	@mkdir -p $(@D)
	@$(CC) $(BASE_FLAGS) -MM -MP -MT $@ -MF $(@:.ok=.d) $<
	@clang-tidy --quiet $< -- $(BASE_FLAGS) > $@ 2>&1 || { cat $@; exit 1; }

lint-warnings: | $(generated)
	@$(CC) $(BASE_FLAGS) $(WARNINGS) -Werror -fsyntax-only $(sources)

# One at a time, as scripts in different folders may share a name.
lint-python:
	@for script in $(call scripts,py,python); do \
	  mypy --strict --no-error-summary --cache-dir=$(BUILD)/mypy $$script || exit 1; done

lint-shell:
	shellcheck $(call scripts,sh,sh$$) completions/csev.bash

lint-man:
	mandoc -Tlint $(wildcard man/*.[15])
