bench: $(BUILD)/tests/bench/rays

$(BUILD)/tests/bench/rays: $(BUILD)/tests/bench/rays.o $(BUILD)/internal.a
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(PROGRAM_LIBS) -o $@

bench: $(BUILD)/tests/bench/embree

$(BUILD)/tests/bench/embree: $(BUILD)/tests/bench/embree.o $(BUILD)/internal.a
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(PROGRAM_LIBS) $(if $(wildcard /usr/include/embree3),-lembree3) -o $@
