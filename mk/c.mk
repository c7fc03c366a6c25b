# The front end for C. It needs libclang's headers to be built, and loads the library on demand.
LIBCLANG_INCLUDE ?= /usr/lib/llvm-19/include
BASE_FLAGS += -isystem $(LIBCLANG_INCLUDE)

$(BUILD)/generated/c_library.cse: $(sort $(wildcard src/c/library/*.cse))
	@mkdir -p $(@D); cat $^ > $@
$(BUILD)/generated/c_library_text.c: $(BUILD)/generated/c_library.cse
	$(embed)
