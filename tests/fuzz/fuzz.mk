# make fuzz [T=word] [SECONDS=600]: runs each tests/fuzz/fuzz_NAME.c under libFuzzer, ASan and UBSan.
# It needs clang, libclang-rt-dev and libomp-dev. What it finds is kept in build/fuzz/findings.
SECONDS ?= 600
FUZZ_NAMES := $(patsubst tests/fuzz/fuzz_%.c,%,$(sort $(wildcard tests/fuzz/fuzz_*.c)))
CHOSEN_FUZZ := $(if $(T),$(foreach name,$(FUZZ_NAMES),$(if $(findstring $(T),$(name)),$(name))),$(FUZZ_NAMES))
FUZZ_FLAGS := -O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all -Wno-pass-failed

.PHONY: fuzz
fuzz:
	@$(MAKE) BUILD=$(BUILD)/fuzz CC=clang CFLAGS="$(FUZZ_FLAGS)" WARNINGS= $(CHOSEN_FUZZ:%=run-fuzz-%)

$(FUZZ_NAMES:%=$(BUILD)/tests/fuzz/fuzz_%): %: %.o $(BUILD)/support.a $(BUILD)/internal.a
	@$(CC) $(CFLAGS) -fsanitize=fuzzer $(LDFLAGS) $^ $(PROGRAM_LIBS) -o $@

run-fuzz-%: $(BUILD)/tests/fuzz/fuzz_%
	@mkdir -p $(BUILD)/corpus/$* $(BUILD)/findings
	@OMP_NUM_THREADS=1 $< -max_total_time=$(SECONDS) -timeout=60 -rss_limit_mb=4096 \
	    -artifact_prefix=$(BUILD)/findings/$*- $(BUILD)/corpus/$* tests/fuzz/seeds/$* \
	    $(if $(filter program,$*),luts) 2>$(BUILD)/$*.log || { tail -60 $(BUILD)/$*.log; exit 1; }
	@echo "$*: $$(tail -1 $(BUILD)/$*.log)"
