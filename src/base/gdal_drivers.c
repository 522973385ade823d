#include "base/gdal_drivers.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <dlfcn.h>
#include <pthread.h>
#include <tiffio.h>

/* GDAL's own default is a share of all memory, which --memory could not bound. */
enum { BLOCK_CACHE_BYTES = 32 << 20 };

// clang-format off
const char *const FILE_DRIVERS[] = {
    "VRT", "MEM", "GTiff", "COG", "PNG", "JPEG", "GIF", "BIGGIF", "BMP", "WEBP", "JP2OpenJPEG",
    "PNM", "TGA", "HEIF", "HFA", "NITF", "GPKG", "AIG", "AAIGrid", "GRASSASCIIGrid", "XYZ", "DTED",
    "SRTMHGT", "USGSDEM", "SDTS", "JDEM", "netCDF", "HDF5", "HDF5Image", "HDF4", "HDF4Image", "BAG",
    "GRIB", "ENVI", "EHdr", "GenBin", "ERS", "SAGA", "RST", "GSAG", "GSBG", "GS7BG", "BT", "HF2",
    "Terragen", "Leveller", "PCRaster", "PCIDSK", "ILWIS", "RRASTER", "RMF", "ZMap", "NWT_GRD",
    "SIGDEM", "ACE2", "BLX", "GXF", "GTX", "ISG", "BYN", "ISCE", "ROI_PAC", "PDS", "PDS4", "ISIS2",
    "ISIS3", "VICAR", "LAN", "DOQ1", "DOQ2", "Zarr", "FITS", NULL
};

const char *const VECTOR_DRIVERS[] = {
    "GPKG", "ESRI Shapefile", "GeoJSON", "GeoJSONSeq", "ESRIJSON", "TopoJSON", "GPX", "LIBKML",
    "KML", "GML", "FlatGeobuf", "MapInfo File", "OpenFileGDB", "SQLite", "DXF", "OGR_GMT", NULL
};
// clang-format on

static bool own_process;

void drivers_own_process(void)
{
    own_process = true;
}

bool drivers_are_shared(void)
{
    return !own_process;
}

bool driver_reads_files(GDALDriverH driver)
{
    return CSLFindString((CSLConstList)FILE_DRIVERS, GDALGetDriverShortName(driver)) >= 0;
}

static void set_up_own_process(void)
{
    for (int i = GDALGetDriverCount() - 1; i >= 0; i--) {
        GDALDriverH driver = GDALGetDriver(i);
        if (!driver_reads_files(driver) &&
            CSLFindString((CSLConstList)VECTOR_DRIVERS, GDALGetDriverShortName(driver)) < 0) {
            GDALDeregisterDriver(driver);
            GDALDestroyDriver(driver);
        }
    }
    if (!CPLGetConfigOption("GDAL_CACHEMAX", NULL))
        GDALSetCacheMax64(BLOCK_CACHE_BYTES);
}

static bool is_libtiff_default(TIFFErrorHandler handler)
{
    Dl_info place;
    return dladdr((void *)handler, &place) && strstr(place.dli_fname, "libtiff");
}

/* Older GDALs replace libtiff's handlers when they first meet a TIFF. This makes that happen now,
 * and puts back any that the program had set. libtiff's defaults stay replaced, as they print. */
static void keep_libtiff_handlers(void)
{
    TIFFErrorHandler on_error = TIFFSetErrorHandler(NULL), on_warning = TIFFSetWarningHandler(NULL);
    TIFFSetErrorHandler(on_error);
    TIFFSetWarningHandler(on_warning);
    const char *name = "/vsimem/terralut-first.tif";
    GDALClose(GDALCreate(GDALGetDriverByName("GTiff"), name, 1, 1, 1, GDT_Byte, NULL));
    VSIUnlink(name);
    if (!is_libtiff_default(on_error))
        TIFFSetErrorHandler(on_error);
    if (!is_libtiff_default(on_warning))
        TIFFSetWarningHandler(on_warning);
}

void drivers_load(void)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_mutex_lock(&lock);
    /* terralut cannot work without these two. */
    if (!GDALGetDriverByName("GTiff") || !GDALGetDriverByName("MEM"))
        GDALAllRegister();
    pthread_once(&once, own_process ? set_up_own_process : keep_libtiff_handlers);
    pthread_mutex_unlock(&lock);
}
