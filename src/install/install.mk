# make install [PREFIX=/usr/local] [DESTDIR=], make uninstall, and make deb.
PREFIX ?= /usr/local
OBJCOPY ?= objcopy
SONAME := libterralut.so.1
SHARED := $(BUILD)/libterralut.so.$(VERSION)
ROOT = $(DESTDIR)$(PREFIX)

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
	install -D -m 644 -t "$(ROOT)/lib" $(SHARED) $(BUILD)/libterralut.a
	ln -sf $(notdir $(SHARED)) "$(ROOT)/lib/$(SONAME)"
	ln -sf $(SONAME) "$(ROOT)/lib/libterralut.so"
	install -D -m 644 -t "$(ROOT)/include/terralut" include/terralut/*.h
	printf '%s\n' 'prefix=$(PREFIX)' '' 'Name: terralut' \
	    'Description: Real terrain under any sun and any haze' 'Version: $(VERSION)' \
	    'Cflags: -I$${prefix}/include' 'Libs: -L$${prefix}/lib -lterralut' \
	    'Libs.private: $(strip $(LIBRARY_LIBS))' > $(BUILD)/terralut.pc
	install -D -m 644 -t "$(ROOT)/lib/pkgconfig" $(BUILD)/terralut.pc
	install -D -m 644 -t "$(ROOT)/share/man/man1" $(BUILD)/terralut.1
	install -D -m 644 $(BUILD)/terralut.bash "$(ROOT)/share/bash-completion/completions/terralut"
	find luts scenes -type f -exec install -D -m 644 {} "$(ROOT)/share/terralut/{}" \;
	find README.md docs -type f -exec install -D -m 644 {} "$(ROOT)/share/doc/terralut/{}" \;
	if [ -z "$(DESTDIR)" ] && [ "$$(id -u)" = 0 ]; then ldconfig; fi

uninstall:
	rm -rf "$(ROOT)/include/terralut" "$(ROOT)/share/terralut" "$(ROOT)/share/doc/terralut"
	rm -f "$(ROOT)/bin/terralut" "$(ROOT)"/lib/libterralut.* "$(ROOT)/lib/pkgconfig/terralut.pc" \
	    "$(ROOT)/share/man/man1/terralut.1" "$(ROOT)/share/bash-completion/completions/terralut"

deb: all
	@rm -rf $(BUILD)/deb
	@$(MAKE) -s install PREFIX=/usr DESTDIR=$(BUILD)/deb/debian/terralut
	@sh src/install/package $(BUILD)/deb $(VERSION)
