# make bench [T=word]: the frame benchmark, then each tests/bench/NAME.sh. Run it on a quiet machine,
# with TERRALUT_DATA naming the folder of real terrain.
BENCH_SCRIPTS := $(sort $(wildcard tests/bench/*.sh))
CHOSEN_BENCHES := $(if $(T),$(foreach file,$(BENCH_SCRIPTS),$(if $(findstring $(T),$(file)),$(file))),$(BENCH_SCRIPTS))

.PHONY: bench
bench: $(BUILD)/terralut $(BUILD)/tests/bench/frames
	@grep -m1 'model name' /proc/cpuinfo | sed 's/.*: //; s/$$/, '$$(nproc)' cores/'
	@for script in $(CHOSEN_BENCHES); do printf '\n== %s\n' $$script; \
	    bash $$script $(abspath $(BUILD)/terralut) || exit 1; done

# The rivals get every advantage that the compiler can give on this machine.
$(BUILD)/tests/bench/rivals.o: CFLAGS := -O3 -march=native -ffast-math -ffp-contract=fast \
    $(if $(filter x86_64%,$(shell $(CC) -dumpmachine)),-mprefer-vector-width=512)

$(BUILD)/tests/bench/frames: $(addprefix $(BUILD)/tests/bench/,frames.o rivals.o chain.o) $(BUILD)/internal.a
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(PROGRAM_LIBS) -o $@
