# Tiles are packed outside libtiff, so that all cores share the work.
LIBRARY_PACKAGES += libzstd zlib
