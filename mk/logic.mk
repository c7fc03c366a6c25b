# The cases again, with a build that puts the path condition's own refutations to Z3.
.PHONY: check-logic
check-logic:
	@+$(parallel_make) --silent BUILD=$(BUILD)/checked CPPFLAGS=-DCSEV_CHECK_LOGIC CFLAGS='-O1 -g' cases

slow-tests: check-logic
