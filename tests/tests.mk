# Each tests/FOLDER/test_NAME.c is one Check suite and one executable.
TEST_SOURCES := $(sort $(wildcard tests/*/test_*.c tests/*/*/test_*.c))
CHOSEN_TESTS := $(if $(T),$(foreach file,$(TEST_SOURCES),$(if $(findstring $(T),$(file)),$(file))),$(TEST_SOURCES))
TEST_PROGRAMS := $(CHOSEN_TESTS:%.c=$(BUILD)/%)
SUPPORT_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(sort $(wildcard tests/support/*.c)))
# Each tests/python/test_NAME.py is a unittest module.
PYTHON_TESTS := $(foreach file,$(sort $(wildcard tests/python/test_*.py)),$(if $(findstring $(or $(T),/),$(file)),$(file)))
TESTED_LIBRARY := $(BUILD)/libterralut.so.$(VERSION)

.PHONY: test lint format
test: $(TEST_PROGRAMS) $(BUILD)/terralut $(if $(strip $(PYTHON_TESTS)),$(TESTED_LIBRARY))
	@TERRALUT_PROGRAM=$(abspath $(BUILD)/terralut) TERRALUT_LIBRARY=$(abspath $(TESTED_LIBRARY)) \
	    sh tests/run-suites $(TEST_PROGRAMS) $(PYTHON_TESTS)

$(BUILD)/tests/%.o: tests/%.c | $(GENERATED) $(AFTER_SETUP)
	@mkdir -p $(@D)
	@echo "cc $<"
	@$(COMPILE) -Itests -Wall -c $< -o $@

$(BUILD)/support.a: $(SUPPORT_OBJECTS)
	@rm -f $@
	@$(AR) rcsT $@ $^

$(TEST_SOURCES:%.c=$(BUILD)/%): %: %.o $(BUILD)/support.a $(BUILD)/internal.a
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(shell pkg-config --libs check) $(PROGRAM_LIBS) -o $@

F ?= $(sort $(wildcard include/*/*.h $(foreach top,src tests,$(foreach kind,[ch] py, \
    $(top)/*/*.$(kind) $(top)/*/*/*.$(kind)))))
C_FILES = $(filter %.c %.h,$(F))
format:
	@$(if $(C_FILES),clang-format -i $(C_FILES))

lint: | $(GENERATED)
	@$(if $(C_FILES),clang-format --dry-run --Werror $(C_FILES))
	@$(if $(filter %.py,$(F)),flake8 --max-line-length 100 $(filter %.py,$(F)))
	@$(if $(filter src/%.py,$(F)),mypy --config-file src/python/pyproject.toml \
	    --cache-dir $(BUILD)/mypy --no-error-summary src/python src/install)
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
