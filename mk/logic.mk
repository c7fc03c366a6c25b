# The library with its costly checks on, for tests and fuzzers: see src/base/invariant.h. It shares
# with the plain one every object that has no such check.
audited_sources := $(shell grep -lw AUDIT $(sources))
audited_objects := $(audited_sources:%.c=$(BUILD)/audited/%.o)

$(BUILD)/audited/%.o: %.c | $(generated)
	@mkdir -p $(@D)
	$(CC) $(BASE_FLAGS) $(WARNINGS) -DCSEV_AUDIT $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(audited_library): $(audited_objects) \
  $(filter-out $(main_object) $(audited_sources:%.c=$(BUILD)/%.o),$(objects))
	@rm -f $@
	$(AR) qcs $@ $^

# The cases again, with a build that also puts the path condition's own refutations to Z3. Its own
# objects come before the library, and so take the place of those there.
checked_sources := $(shell grep -l '"logic/audit.h"' $(sources))

$(BUILD)/checked/%.o: %.c | $(generated)
	@mkdir -p $(@D)
	$(CC) $(BASE_FLAGS) $(WARNINGS) -DCSEV_AUDIT -DCSEV_CHECK_LOGIC $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/checked/csev: $(main_object) $(checked_sources:%.c=$(BUILD)/checked/%.o) $(audited_library)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS)

.PHONY: check-logic
check-logic: $(BUILD)/checked/csev
	tests/run-cases $<

slow-tests: check-logic
