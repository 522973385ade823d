/* Google's Photo Sphere metadata: https://developers.google.com/streetview/spherical-metadata */
#include <glib.h>

#include "raster/write/format.h"

char *panorama_xmp(const struct picture *picture)
{
    const struct scene_facts *facts = picture->facts;
    if (!facts || !facts->perspective || !facts->camera.panorama || picture->cropped)
        return NULL;
    const struct camera *camera = &facts->camera;
    /* One that is less than half as tall as it is wide is a band round the horizon. */
    const double share_tall = fmin(2.0 * camera->height / camera->width, 1);
    const int full_height = (int)lround(picture->height / share_tall);
    char angles[3][G_ASCII_DTOSTR_BUF_SIZE];
    return g_strdup_printf(
        "<?xpacket begin=\"\xef\xbb\xbf\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?>\n"
        "<x:xmpmeta xmlns:x=\"adobe:ns:meta/\">\n"
        "<rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">\n"
        "<rdf:Description rdf:about=\"\" "
        "xmlns:GPano=\"http://ns.google.com/photos/1.0/panorama/\">\n"
        "<GPano:ProjectionType>equirectangular</GPano:ProjectionType>\n"
        "<GPano:UsePanoramaViewer>True</GPano:UsePanoramaViewer>\n"
        "<GPano:PoseHeadingDegrees>%s</GPano:PoseHeadingDegrees>\n"
        "<GPano:PosePitchDegrees>%s</GPano:PosePitchDegrees>\n"
        "<GPano:PoseRollDegrees>%s</GPano:PoseRollDegrees>\n"
        "<GPano:FullPanoWidthPixels>%d</GPano:FullPanoWidthPixels>\n"
        "<GPano:FullPanoHeightPixels>%d</GPano:FullPanoHeightPixels>\n"
        "<GPano:CroppedAreaImageWidthPixels>%d</GPano:CroppedAreaImageWidthPixels>\n"
        "<GPano:CroppedAreaImageHeightPixels>%d</GPano:CroppedAreaImageHeightPixels>\n"
        "<GPano:CroppedAreaLeftPixels>0</GPano:CroppedAreaLeftPixels>\n"
        "<GPano:CroppedAreaTopPixels>%d</GPano:CroppedAreaTopPixels>\n"
        "</rdf:Description>\n</rdf:RDF>\n</x:xmpmeta>\n<?xpacket end=\"r\"?>",
        g_ascii_formatd(angles[0], sizeof angles[0], "%.5f", camera->heading_deg),
        g_ascii_formatd(angles[1], sizeof angles[1], "%.5f", camera->pitch_deg),
        g_ascii_formatd(angles[2], sizeof angles[2], "%.5f", camera->roll_deg), picture->width,
        full_height, picture->width, picture->height, (full_height - picture->height) / 2);
}
