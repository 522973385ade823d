bench: $(BUILD)/tests/bench/sensor

$(BUILD)/tests/bench/sensor: $(BUILD)/tests/bench/sensor.o $(BUILD)/internal.a
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(PROGRAM_LIBS) -o $@
