# Each tests/FOLDER/test_NAME.c is one Check suite and one executable.
TEST_SOURCES := $(sort $(wildcard tests/*/test_*.c tests/*/*/test_*.c))
CHOSEN_TESTS := $(if $(T),$(foreach file,$(TEST_SOURCES),$(if $(findstring $(T),$(file)),$(file))),$(TEST_SOURCES))
TEST_PROGRAMS := $(CHOSEN_TESTS:%.c=$(BUILD)/%)
SUPPORT_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(sort $(wildcard tests/support/*.c)))

.PHONY: test lint format
test: $(TEST_PROGRAMS) $(BUILD)/terralut
	@TERRALUT_PROGRAM=$(abspath $(BUILD)/terralut) sh tests/run-suites $(TEST_PROGRAMS)

$(BUILD)/tests/%.o: tests/%.c | $(GENERATED) $(AFTER_SETUP)
	@mkdir -p $(@D)
	@echo "cc $<"
	@$(COMPILE) -Itests -Wall -c $< -o $@

$(BUILD)/support.a: $(SUPPORT_OBJECTS)
	@rm -f $@
	@$(AR) rcsT $@ $^

$(TEST_SOURCES:%.c=$(BUILD)/%): %: %.o $(BUILD)/support.a $(BUILD)/internal.a
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(shell pkg-config --libs check) $(PROGRAM_LIBS) -o $@

F ?= $(sort $(wildcard include/*/*.h $(foreach top,src tests,$(top)/*/*.[ch] $(top)/*/*/*.[ch])))
format:
	@clang-format -i $(F)

lint: | $(GENERATED)
	@clang-format --dry-run --Werror $(F)
	@printf '%s\n' $(filter %.c,$(F)) | xargs -r -P $$(nproc) -I{} \
	    clang-tidy --quiet {} -- $(LANGUAGE) -Itests -fno-caret-diagnostics

# Debian's library headers serve both architectures, so this needs only the cross compiler. The
# host's C library lies among them, and must be searched last.
HOST_HEADERS = /usr/include/$(shell $(CC) -dumpmachine)
.PHONY: cross-check
cross-check: | $(GENERATED)
	@printf '%s\n' $(SOURCES) | xargs -P $$(nproc) -n 20 aarch64-linux-gnu-gcc -fsyntax-only \
	    $(subst -isystem $(HOST_HEADERS) ,,$(LANGUAGE) ) $(WARNINGS) -Werror \
	    -DSDL_DISABLE_IMMINTRIN_H -idirafter /usr/include -idirafter $(HOST_HEADERS)
