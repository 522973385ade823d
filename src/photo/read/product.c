#include "photo/read/product.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <fnmatch.h>
#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "photo/read/pixels.h"
#include "raster/gdal/gdal.h"

struct band_file {
    int band;
    long pixel_m;      /* as Sentinel-2 names it, or 0 */
    size_t stem_bytes; /* of the path's last part, up to the band: the same for all in a product */
};

static bool matches(const char *name, const char *pattern)
{
    return fnmatch(pattern, name, FNM_CASEFOLD | FNM_EXTMATCH) == 0;
}

/* Names end as _SR_B4.TIF, _B04.jp2 or _B04_10m.jp2 do. */
static struct band_file parse_name(const char *path)
{
    const char *name = basename(path);
    if (*name == '.' || STARTS_WITH_CI(name, "MSK_"))
        return (struct band_file){ 0 };
    const bool landsat = matches(name, "L[COTEM][0-9]*");
    for (const char *at = name; *at; at++) {
        if (at > name && !strchr("_.", at[-1]))
            continue;
        if (landsat ? matches(at, "B?(1)[0-9].@(tif|tiff)")
                    : matches(at, "B@([01][0-9]|8A)?(_[126]0m).@(jp2|tif|tiff)"))
            return (struct band_file){ STARTS_WITH_CI(at, "B8A") ? SENTINEL_BAND_8A
                                                                 : (int)strtol(at + 1, NULL, 10),
                                       at[3] == '_' ? strtol(at + 4, NULL, 10) : 0,
                                       (size_t)(at - name) };
    }
    return (struct band_file){ 0 };
}

int product_band_of(const char *path)
{
    return parse_name(path).band;
}

/* The folder that GDAL can list, for g_free(), or NULL. */
static char *folder_of(const char *path)
{
    const char *name = basename(path);
    VSIStatBufL status;
    if (raster_is_remote(path) || VSIStatL(path, &status) != 0)
        return NULL;
    if (VSI_ISDIR(status.st_mode))
        return g_strndup(path, strlen(path) - (path[1] && g_str_has_suffix(path, "/")));
    if (matches(name, "@(*MTL.@(txt|xml|json)|MTD_@(MSIL*|TL).xml|manifest.safe)"))
        return g_path_get_dirname(path);
    if (matches(name, "*.@(tar|tar.gz|tgz)"))
        return g_strconcat("/vsitar/", path, NULL);
    return matches(name, "*.zip") ? g_strconcat("/vsizip/", path, NULL) : NULL;
}

/* The finest file of a band in the same product as `member`, or NULL. */
static const char *find_band(char **entries, const char *member, int band)
{
    const size_t stem_bytes = parse_name(member).stem_bytes;
    const size_t folder_bytes = (size_t)(basename(member) - member);
    const char *best = NULL;
    for (; *entries; entries++) {
        /* A bare B04.jp2 has only its folder to say which product it is of. */
        if (stem_bytes ? strncmp(basename(*entries), basename(member), stem_bytes) != 0
                       : strncmp(*entries, member, folder_bytes) != 0)
            continue;
        const struct band_file file = parse_name(*entries);
        if (file.band == band && file.stem_bytes == stem_bytes &&
            (!best || file.pixel_m < parse_name(best).pixel_m))
            best = *entries;
    }
    return best;
}

static struct numbers true_colour(const char *member)
{
    const double blue = photo_blue_label(basename(member)) == 1 ? 1 : 2;
    return (struct numbers){ 3, { blue + 2, blue + 1, blue } };
}

/* Adds the product's bands if `member` is the first of them. `*lacking` is one that it lacks. */
static bool add_product(const char *folder, char **entries, const char *member,
                        struct numbers bands, struct texts *files, int *lacking,
                        struct error *error)
{
    const char *found[NUMBERS_MOST] = { 0 };
    for (int i = 0; i < bands.count; i++)
        if (!(found[i] = find_band(entries, member, (int)bands.at[i]))) {
            *lacking = (int)bands.at[i];
            return true;
        }
    for (int i = 0; found[0] == member && i < bands.count; i++) {
        g_autofree char *path = g_strconcat(folder, "/", found[i], NULL);
        if (!texts_add(files, path, error))
            return false;
    }
    return true;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

bool product_list_bands(const char *path, const struct numbers *wanted, struct texts *files,
                        struct error *error)
{
    GDAL_SCOPE;
    g_autofree char *folder = folder_of(path);
    char **entries = folder ? VSIReadDirRecursive(folder) : NULL;
    if (!entries)
        return true;
    qsort(entries, (size_t)CSLCount(entries), sizeof *entries, compare_names);
    /* One folder may hold several Landsat scenes, of which an MTL file means its own. */
    const char *name = basename(path), *mtl = strstr(name, "_MTL.");
    const int before = files->count;
    int lacking = 0;
    bool ok = true;
    for (char **entry = entries; ok && *entry; entry++)
        if (product_band_of(*entry) && (!mtl || !strncmp(*entry, name, (size_t)(mtl - name))))
            ok = add_product(folder, entries, *entry, wanted->count ? *wanted : true_colour(*entry),
                             files, &lacking, error);
    CSLDestroy(entries);
    /* A zip of a few bands is still a list of files, which --bands counts. */
    return ok &&
           (files->count > before || !lacking || matches(name, "*.zip") ||
            fail(error, "%s has no file of band %d. Choose others with --bands.", path, lacking));
}
