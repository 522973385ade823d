#include "raster/write/sidecar.h"

#include <cpl_conv.h>
#include <cpl_minixml.h>
#include <cpl_string.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { NAME_BYTES = PATH_MAX + 16 };

static const char AUXILIARY[] = ".aux.xml";

static const char *with_suffix(char name[NAME_BYTES], const char *path, const char *suffix)
{
    snprintf(name, NAME_BYTES, "%s%s", path, suffix);
    return name;
}

bool sidecar_reserve(const struct output *picture, const void *owner, struct error *error)
{
    char name[NAME_BYTES];
    with_suffix(name, picture->path, AUXILIARY);
    return ledger_add_output(name, name, owner, error);
}

static void remove_unless_input(const char *path)
{
    if (!ledger_has_input(path))
        unlink(path);
}

bool sidecar_discard(const struct output *picture)
{
    char name[NAME_BYTES];
    return picture->slot && unlink(with_suffix(name, picture->temporary, AUXILIARY)) == 0;
}

bool sidecar_write(const struct output *picture, const struct scene_facts *facts,
                   struct output *sidecar, struct error *error)
{
    if (picture->stream)
        return true;
    char name[NAME_BYTES], numbers[256];
    const double *at = facts->transform;
    CPLsnprintf(numbers, sizeof numbers, "%.17g, %.17g, %.17g, %.17g, %.17g, %.17g", at[0], at[1],
                at[2], at[3], at[4], at[5]);
    CPLXMLNode *tree = CPLCreateXMLNode(NULL, CXT_Element, "PAMDataset");
    if (facts->crs_wkt)
        CPLCreateXMLElementAndValue(tree, "SRS", facts->crs_wkt);
    CPLCreateXMLElementAndValue(tree, "GeoTransform", numbers);
    char *text = CPLSerializeXMLTree(tree);
    const bool ok = output_begin(sidecar, with_suffix(name, picture->path, AUXILIARY), error) &&
                    output_fill(sidecar, text, strlen(text), error);
    CPLFree(text);
    CPLDestroyXMLNode(tree);
    return ok;
}

/* "a.jpg" and "a.jpeg" share "a.jgw", which stays while the other picture may need it. */
static void remove_world_file(const char *path)
{
    static const struct {
        const char *picture, *world, *other_picture;
    } NAMES[] = { { "png", "pgw", NULL },
                  { "jpg", "jgw", "jpeg" },
                  { "jpeg", "jgw", "jpg" },
                  { "tif", "tfw", "tiff" },
                  { "tiff", "tfw", "tif" } };
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        if (strcasecmp(CPLGetExtension(path), NAMES[i].picture) == 0 &&
            !(NAMES[i].other_picture &&
              access(CPLResetExtension(path, NAMES[i].other_picture), F_OK) == 0))
            remove_unless_input(CPLResetExtension(path, NAMES[i].world));
}

static void remove_old_sidecars(const char *path, bool replaced, bool has_new_sidecar)
{
    char name[NAME_BYTES];
    if (!has_new_sidecar)
        remove_unless_input(with_suffix(name, path, AUXILIARY));
    remove_unless_input(with_suffix(name, path, ".ovr"));
    remove_unless_input(with_suffix(name, path, ".msk"));
    if (replaced)
        remove_world_file(path);
}

bool sidecar_commit_with(struct output *picture, struct output *sidecar, struct error *error)
{
    const bool replaced = access(picture->target, F_OK) == 0;
    if (!output_commit(picture, error))
        return false;
    if (picture->stream)
        return true;
    remove_old_sidecars(picture->path, replaced, sidecar->slot);
    if (strcmp(picture->path, picture->target) != 0)
        remove_old_sidecars(picture->target, replaced, false);
    return !sidecar->slot || output_commit(sidecar, error);
}
