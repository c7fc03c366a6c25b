# `make self-check` looks for bugs in csev's own source.
self_database := $(BUILD)/self/compile_commands.json

.PHONY: self-check
self-check: $(BUILD)/csev $(self_database)
	$< bugs -p $(self_database) --reproducers $(BUILD)/self/found

$(self_database): FORCE
	@mkdir -p $(@D)
	@{ separator='['; for file in $(sources); do \
	  echo "$$separator{\"directory\": \"$(CURDIR)\", \"file\": \"$$file\", \"command\": \"cc $(BASE_FLAGS)\"}"; \
	  separator=,; done; echo ']'; } > $@
