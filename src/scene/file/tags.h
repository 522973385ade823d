/* Tags that let other programs name, place and scale a page. terralut never reads them. */
#pragma once

#include <tiffio.h>

#include "formats/wkt.h"
#include "scene/file/description.h"
#include "scene/file/page.h"

void tags_describe_page(TIFF *tiff, const struct description *description,
                        const struct crs_summary *crs, const struct page *page);
