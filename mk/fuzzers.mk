# `make fuzz-inputs` runs libFuzzer, under ASan and UBSan, on programs, `--call`, `--heap`, `--bind`
# and baselines. What it finds is written to $(BUILD)/libfuzzer; its corpus grows there too.
FUZZ_INPUTS_SECONDS ?= 60
fuzz_build := $(BUILD)/libfuzzer
fuzz_compiler = clang $(BASE_FLAGS) -DCSEV_AUDIT -O1 -gline-tables-only $(SANITIZERS)

# Only the code that reads and runs these inputs is instrumented. It comes before the library, which
# supplies the analyses that the models refer to.
fuzzed := tests/fuzz/inputs.c tests/unit/syntax/audit.c $(BUILD)/generated/parser.c $(BUILD)/generated/lexer.c \
  $(filter $(addsuffix /%,src/base src/model src/syntax src/report src/concrete models),$(sources))

$(fuzz_build)/%.o: %.c | $(generated)
	@mkdir -p $(@D)
	$(fuzz_compiler) -fsanitize=fuzzer-no-link -MMD -MP -c -o $@ $<

$(fuzz_build)/fuzz-inputs: $(fuzzed:%.c=$(fuzz_build)/%.o) $(library)
	$(fuzz_compiler) -fsanitize=fuzzer $(LDFLAGS) -o $@ $^ $(LIBS)

.PHONY: fuzz-inputs
fuzz-inputs: $(fuzz_build)/fuzz-inputs
	@mkdir -p $(fuzz_build)/corpus
	$< -max_total_time=$(FUZZ_INPUTS_SECONDS) -max_len=2048 -timeout=20 \
	  -dict=tests/fuzz/tokens.dict -artifact_prefix=$(fuzz_build)/ $(FUZZ_INPUTS_FLAGS) \
	  $(fuzz_build)/corpus tests/fuzz/seeds tests/cases

# CI makes a short, seeded run.
slow-tests: FUZZ_INPUTS_FLAGS = -seed=1 -runs=20000
slow-tests: fuzz-inputs
