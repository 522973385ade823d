bench: $(BUILD)/tests/bench/rays

$(BUILD)/tests/bench/rays: $(BUILD)/tests/bench/rays.o $(BUILD)/internal.a
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(PROGRAM_LIBS) -o $@
