# make setup run    install what is missing, build, and open the built-in landscape
# make setup test   the same, then run the tests (T=word runs only the files whose path has it)
# make lint         clang-format, clang-tidy, flake8 and mypy (F="files" checks only those)
VERSION := 1.0.0
BUILD ?= build
CFLAGS ?= -O2 -g
MAKEFLAGS += --no-builtin-rules --no-print-directory
.SECONDARY:
.DELETE_ON_ERROR:

# Scene tiles are packed outside libtiff, so that all cores share the work. libpng and libjpeg take
# rows as they come, where GDAL needs a finished raster.
LIBRARY_PACKAGES := gdal libtiff-4 libzstd zlib libpng libjpeg erfa inih json-c glib-2.0 \
    freetype2 harfbuzz fontconfig
PROGRAM_PACKAGES := sdl2
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla

# Asked on first use, so that `make setup all` sees the packages that it has just installed.
PACKAGE_FLAGS = $(eval PACKAGE_FLAGS := $(patsubst -I%,-isystem %, \
    $(shell pkg-config --cflags $(LIBRARY_PACKAGES) $(PROGRAM_PACKAGES))))$(PACKAGE_FLAGS)
LIBRARY_LIBS = $(shell pkg-config --libs $(LIBRARY_PACKAGES)) -fopenmp -lm
# GDAL's libraries look up most symbols at the start, which is quicker when they come first.
PROGRAM_LIBS = $(LIBRARY_LIBS) $(shell pkg-config --libs $(PROGRAM_PACKAGES))
LANGUAGE = -std=c11 -D_GNU_SOURCE -DTERRALUT_VERSION='"$(VERSION)"' -fopenmp \
    -Isrc -Iinclude -I$(BUILD)/generated $(PACKAGE_FLAGS)
# Fused multiply-add would make results depend on the instruction set.
CODE := -fPIC -fvisibility=hidden -ffp-contract=off -fno-math-errno -fno-trapping-math
COMPILE = $(CC) $(LANGUAGE) $(CODE) $(CPPFLAGS) $(CFLAGS) -MMD -MP

SOURCES := $(sort $(wildcard src/*/*.c src/*/*/*.c))
PROGRAM_SOURCES := $(filter src/cli/% src/view/%,$(SOURCES))
LIBRARY_SOURCES := $(filter-out $(PROGRAM_SOURCES) src/install/%,$(SOURCES))
LIBRARY_OBJECTS := $(LIBRARY_SOURCES:%.c=$(BUILD)/%.o)
PROGRAM_OBJECTS := $(PROGRAM_SOURCES:%.c=$(BUILD)/%.o)
GENERATED := $(BUILD)/generated/commands.inc $(BUILD)/generated/luts.inc

.PHONY: all run setup clean FORCE
all: $(BUILD)/terralut

# With `setup` among the goals, nothing compiles before it ends, even under -j.
AFTER_SETUP := $(filter setup,$(MAKECMDGOALS))
setup:
	@sh .ci/install-packages .ci/packages.txt

run: all
	@sh .ci/first-run $(BUILD)

clean:
	rm -rf $(BUILD)

$(BUILD)/src/%.o: src/%.c | $(GENERATED) $(AFTER_SETUP)
	@mkdir -p $(@D)
	@echo "cc $<"
	@$(COMPILE) $(WARNINGS) -c $< -o $@

# Everything but main(), so that tests can reach any module.
$(BUILD)/internal.a: $(LIBRARY_OBJECTS) $(filter-out %/cli/main.o,$(PROGRAM_OBJECTS))
	@rm -f $@
	@$(AR) rcsT $@ $^

$(BUILD)/terralut: $(BUILD)/src/cli/main.o $(BUILD)/internal.a
	@echo "link $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(PROGRAM_LIBS) -o $@

REPLACE_IF_CHANGED = if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

$(BUILD)/generated/commands.inc: FORCE
	@mkdir -p $(@D)
	@for name in $(patsubst src/cli/cmd_%.c,%,$(filter src/cli/cmd_%,$(SOURCES))); do \
	    echo "COMMAND($$name)"; done > $@.new; $(REPLACE_IF_CHANGED)

# The programs in luts/ are built into the library as byte arrays.
$(BUILD)/generated/luts.inc: FORCE
	@mkdir -p $(@D)
	@for file in $(sort $(wildcard luts/*.lut luts/*/*.lut)); do name=$${file#luts/}; \
	    echo "{ \"$${name%.lut}\", (const char *)(const unsigned char[]){"; \
	    od -An -v -tu1 $$file | sed 's/[0-9][0-9]*/&,/g'; echo "0 } },"; \
	done > $@.new; $(REPLACE_IF_CHANGED)

include $(sort $(wildcard tests/*.mk tests/*/*.mk src/*/*.mk))
-include $(wildcard $(foreach top,src tests,$(BUILD)/$(top)/*/*.d $(BUILD)/$(top)/*/*/*.d))
