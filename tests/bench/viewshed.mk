bench: $(BUILD)/tests/bench/overlap

$(BUILD)/tests/bench/overlap: $(addprefix $(BUILD)/tests/,bench/overlap.o support/sight_march.o) $(BUILD)/internal.a
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(PROGRAM_LIBS) -o $@
