bench: $(BUILD)/libterralut.so.$(VERSION) $(BUILD)/tests/bench/library

$(BUILD)/tests/bench/library: $(BUILD)/tests/bench/library.o $(BUILD)/internal.a
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(PROGRAM_LIBS) -o $@
