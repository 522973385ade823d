# GDAL can only pull a PNG or a JPEG from a finished raster. These take rows as they come.
LIBRARY_PACKAGES += libpng libjpeg
