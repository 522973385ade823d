#include "raster/gdal/jpeg_check.h"

#include <cpl_vsi.h>
#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#include <jpeglib.h> /* after stdio.h, which it needs */

#include "base/gdal_scope.h"

enum { JPEG_BYTES_MOST = 1 << 30 };

struct jpeg_trial {
    struct jpeg_error_mgr handlers;
    struct jpeg_decompress_struct decoder;
    jmp_buf way_out;
    char message[JMSG_LENGTH_MAX];
    bool warned, damaged;
};

static void give_up(j_common_ptr decoder)
{
    struct jpeg_trial *trial = decoder->client_data;
    decoder->err->format_message(decoder, trial->message);
    trial->damaged = trial->warned; /* with no warning before it, GDAL reports it too */
    longjmp(trial->way_out, 1);
}

static void take_warning(j_common_ptr decoder, int level)
{
    if (level >= 0)
        return;
    struct jpeg_trial *trial = decoder->client_data;
    decoder->err->format_message(decoder, trial->message);
    trial->warned = true;
    if (!gdal_jpeg_warning_is_harmless(trial->message))
        give_up(decoder);
}

static void try_decoding(struct jpeg_trial *trial, const GByte *bytes, size_t length)
{
    struct jpeg_decompress_struct *decoder = &trial->decoder;
    if (setjmp(trial->way_out))
        return;
    jpeg_create_decompress(decoder);
    jpeg_mem_src(decoder, bytes, length);
    jpeg_read_header(decoder, TRUE);
    decoder->scale_denom = 8; /* this reads every byte, at little cost */
    jpeg_start_decompress(decoder);
    JSAMPARRAY row = decoder->mem->alloc_sarray(
        (j_common_ptr)decoder, JPOOL_IMAGE,
        decoder->output_width * (JDIMENSION)decoder->output_components, 1);
    const bool ends_well = bytes[length - 2] == 0xff && bytes[length - 1] == JPEG_EOI;
    while ((trial->warned || !ends_well) && decoder->output_scanline < decoder->output_height)
        jpeg_read_scanlines(decoder, row, 1);
}

bool jpeg_check_whole(GDALDatasetH dataset, struct error *error)
{
    const char *name = GDALGetDescription(dataset);
    GDAL_SCOPE;
    GByte *bytes = NULL;
    vsi_l_offset length = 0;
    if (strcmp(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), "JPEG") != 0 ||
        GDALGetRasterDataType(GDALGetRasterBand(dataset, 1)) != GDT_Byte || strstr(name, "://") ||
        !VSIIngestFile(NULL, name, &bytes, &length, JPEG_BYTES_MOST))
        return true;
    struct jpeg_trial trial = { .decoder.client_data = &trial };
    trial.decoder.err = jpeg_std_error(&trial.handlers);
    trial.handlers.error_exit = give_up;
    trial.handlers.emit_message = take_warning;
    try_decoding(&trial, bytes, (size_t)length);
    jpeg_destroy_decompress(&trial.decoder);
    VSIFree(bytes);
    return !trial.damaged ||
           fail(error, "cannot read all of %s, which may be cut short or damaged: %s.", name,
                trial.message);
}
