# make install [PREFIX=/usr/local] [LIBDIR=PREFIX/lib] [PYTHONDIR=] [DESTDIR=], make uninstall, and make deb.
PREFIX ?= /usr/local
LIBDIR ?= lib
OBJCOPY ?= objcopy
SONAME := libterralut.so.1
SHARED := $(BUILD)/libterralut.so.$(VERSION)
ROOT = $(DESTDIR)$(PREFIX)
# A relative LIBDIR, such as lib64, lies under the prefix.
FULL_LIBDIR = $(if $(filter /%,$(firstword $(LIBDIR))),,$(PREFIX)/)$(LIBDIR)
LIB_ROOT = $(DESTDIR)$(FULL_LIBDIR)
# Where PYTHON looks for packages under the prefix. A relative PYTHONDIR lies under the prefix too.
PYTHON ?= python3
PYTHONDIR ?= $(shell $(PYTHON) src/install/python_folder.py "$(PREFIX)" "$(FULL_LIBDIR)" \
    2>/dev/null || echo lib/python3/dist-packages)
FULL_PYTHONDIR = $(if $(filter /%,$(firstword $(PYTHONDIR))),,$(PREFIX)/)$(PYTHONDIR)
PACKAGE_ROOT = $(DESTDIR)$(FULL_PYTHONDIR)/terralut

.PHONY: install uninstall deb
all: $(SHARED) $(BUILD)/libterralut.a $(BUILD)/terralut.1 $(BUILD)/terralut.bash

$(SHARED): $(LIBRARY_OBJECTS) src/install/exports.map
	@echo "link $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) -Wl,--as-needed \
	    -Wl,--version-script,src/install/exports.map $(LIBRARY_OBJECTS) $(LIBRARY_LIBS) -o $@

# One object with its inner names made local, so that they cannot clash with a user's. Without -d,
# OpenMP's locks stay common symbols, which cannot be made local.
$(BUILD)/libterralut.a: $(LIBRARY_OBJECTS)
	@echo "link $@"
	@$(CC) -r -nostdlib -Wl,-d $^ -o $(BUILD)/terralut.o
	@$(OBJCOPY) --wildcard --keep-global-symbol='tl_*' $(BUILD)/terralut.o
	@rm -f $@
	@$(AR) rcs $@ $(BUILD)/terralut.o

$(BUILD)/manual: $(BUILD)/src/install/manual.o $(BUILD)/internal.a
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(PROGRAM_LIBS) -o $@

$(BUILD)/terralut.1: $(BUILD)/manual
	@$< man > $@

$(BUILD)/terralut.bash: $(BUILD)/manual
	@$< completion > $@

install: all
	install -D $(BUILD)/terralut "$(ROOT)/bin/terralut"
	install -D -m 644 -t "$(LIB_ROOT)" $(SHARED) $(BUILD)/libterralut.a
	ln -sf $(notdir $(SHARED)) "$(LIB_ROOT)/$(SONAME)"
	ln -sf $(SONAME) "$(LIB_ROOT)/libterralut.so"
	install -D -m 644 -t "$(ROOT)/include/terralut" include/terralut/*.h
	printf '%s\n' 'prefix=$(PREFIX)' 'libdir=$(FULL_LIBDIR)' '' 'Name: terralut' \
	    'Description: Real terrain under any sun and any haze' 'Version: $(VERSION)' \
	    'Cflags: -I$${prefix}/include' 'Libs: -L$${libdir} -lterralut' \
	    'Libs.private: $(strip $(LIBRARY_LIBS))' > $(BUILD)/terralut.pc
	install -D -m 644 -t "$(LIB_ROOT)/pkgconfig" $(BUILD)/terralut.pc
	install -D -m 644 -t "$(PACKAGE_ROOT)" src/python/terralut/*.py src/python/terralut/py.typed
	ln -sfr "$(LIB_ROOT)/$(SONAME)" "$(PACKAGE_ROOT)/$(SONAME)"
	install -D -m 644 -t "$(ROOT)/share/man/man1" $(BUILD)/terralut.1
	install -D -m 644 $(BUILD)/terralut.bash "$(ROOT)/share/bash-completion/completions/terralut"
	find luts scenes -type f -exec install -D -m 644 {} "$(ROOT)/share/terralut/{}" \;
	find README.md docs -type f -exec install -D -m 644 {} "$(ROOT)/share/doc/terralut/{}" \;
	if [ -z "$(DESTDIR)" ] && [ "$$(id -u)" = 0 ]; then ldconfig; fi
	@echo "The Python package is in $(FULL_PYTHONDIR). If Python does not look there, add it to PYTHONPATH."

uninstall:
	rm -rf "$(ROOT)/include/terralut" "$(ROOT)/share/terralut" "$(ROOT)/share/doc/terralut" \
	    "$(PACKAGE_ROOT)"
	rm -f "$(ROOT)/bin/terralut" "$(LIB_ROOT)"/libterralut.* "$(LIB_ROOT)/pkgconfig/terralut.pc" \
	    "$(ROOT)/share/man/man1/terralut.1" "$(ROOT)/share/bash-completion/completions/terralut"

deb: all
	@rm -rf $(BUILD)/deb
	@$(MAKE) -s install PREFIX=/usr LIBDIR=lib PYTHONDIR=lib/python3/dist-packages \
	    DESTDIR=$(BUILD)/deb/debian/terralut
	@sh src/install/package $(BUILD)/deb $(VERSION)
