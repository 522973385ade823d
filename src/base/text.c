#include "base/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct byte_order_mark {
    const char *bytes;
    size_t length;
    const char *encoding;
};

static const struct byte_order_mark MARKS[] = {
    { "\xEF\xBB\xBF", 3, "UTF-8" },    { "\xFF\xFE\0\0", 4, "UTF-32LE" },
    { "\0\0\xFE\xFF", 4, "UTF-32BE" }, { "\xFF\xFE", 2, "UTF-16LE" },
    { "\xFE\xFF", 2, "UTF-16BE" },
};

/* Mostly Latin text in UTF-16 has a zero in every other byte. */
static const char *unmarked_encoding(const uint8_t *bytes, size_t length)
{
    size_t zeros[2] = { 0, 0 };
    for (size_t i = 0; i < length; i++)
        zeros[i % 2] += bytes[i] == 0;
    if (zeros[1] > length / 4 && zeros[0] <= length / 32)
        return "UTF-16LE";
    return zeros[0] > length / 4 && zeros[1] <= length / 32 ? "UTF-16BE" : NULL;
}

/* Returns the length in UTF-8, or SIZE_MAX. `text` has room for three bytes for each. */
static size_t convert(const char *encoding, const uint8_t *bytes, size_t length, char *text)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return SIZE_MAX;
    char *from = (char *)bytes, *to = text;
    size_t room = 3 * length;
    const bool whole = length == 0 || iconv(converter, &from, &length, &to, &room) != (size_t)-1;
    iconv_close(converter);
    return whole ? (size_t)(to - text) : SIZE_MAX;
}

static size_t to_utf8(const uint8_t *bytes, size_t length, char *text)
{
    for (size_t i = 0; i < sizeof MARKS / sizeof MARKS[0]; i++) {
        const struct byte_order_mark *mark = &MARKS[i];
        if (length >= mark->length && memcmp(bytes, mark->bytes, mark->length) == 0)
            return convert(mark->encoding, bytes + mark->length, length - mark->length, text);
    }
    const char *wide = unmarked_encoding(bytes, length);
    if (wide)
        return convert(wide, bytes, length, text);
    /* Code pages differ only in names and comments, so the commonest will do. */
    static const char *const GUESSES[] = { "UTF-8", "WINDOWS-1252", "ISO-8859-1" };
    size_t converted = SIZE_MAX;
    for (size_t i = 0; converted == SIZE_MAX && i < sizeof GUESSES / sizeof GUESSES[0]; i++)
        converted = convert(GUESSES[i], bytes, length, text);
    return converted;
}

/* What word processors and web pages put in place of plain characters. */
static const struct {
    const char *typed, *plain;
} LOOK_ALIKES[] = {
    { "\r\r\n", "\n" }, { "\r\n", "\n" },  { "\r", "\n" },    { "\f", "\n" },   { "\x1A", "" },
    { "\u00A0", " " },  { "\u202F", " " }, { "\u2212", "-" }, { "\uFEFF", "" }, { "\u200B", "" },
};

/* In place. False on a control character that no text holds. */
static bool make_plain(char *text, size_t length)
{
    char *to = text;
    for (const char *from = text; from < text + length;) {
        const uint8_t byte = (uint8_t)*from;
        size_t i = byte >= ' ' && byte < 0xC2 ? SIZE_MAX : 0;
        while (i < sizeof LOOK_ALIKES / sizeof LOOK_ALIKES[0] &&
               strncmp(from, LOOK_ALIKES[i].typed, strlen(LOOK_ALIKES[i].typed)) != 0)
            i++;
        if (i < sizeof LOOK_ALIKES / sizeof LOOK_ALIKES[0]) {
            from += strlen(LOOK_ALIKES[i].typed);
            to = mempcpy(to, LOOK_ALIKES[i].plain, strlen(LOOK_ALIKES[i].plain));
        } else if (byte < ' ' && byte != '\n' && byte != '\t') {
            return false;
        } else {
            *to++ = *from++;
        }
    }
    *to = '\0';
    return true;
}

char *text_decode(const char *name, const void *bytes, size_t length, struct error *error)
{
    char *text = allocate(length + 1, 3, error);
    if (!text)
        return NULL;
    const size_t converted = to_utf8(bytes, length, text);
    if (converted != SIZE_MAX) {
        text[converted] = '\0';
        if (make_plain(text, converted))
            return text;
    }
    free(text);
    const bool zipped = length >= 4 && memcmp(bytes, "PK\3\4", 4) == 0;
    error_set(error, false, "%s is not a text file%s. Save it as plain text or CSV, in UTF-8.",
              name, zipped ? " but a spreadsheet, document or zip" : ", or is damaged");
    return NULL;
}

/* Reads one byte past the limit, if there is one. Pipes have no size to ask for. */
static char *read_bytes(FILE *file, size_t most_bytes, size_t *length)
{
    char *bytes = NULL;
    *length = 0;
    for (size_t room = 4096;; room *= 2) {
        const size_t wanted = room > most_bytes ? most_bytes + 1 : room;
        char *grown = realloc(bytes, wanted);
        if (!grown)
            break;
        bytes = grown;
        *length += fread(bytes + *length, 1, wanted - *length, file);
        if (ferror(file))
            break;
        if (*length < wanted || *length > most_bytes)
            return bytes;
    }
    free(bytes);
    return NULL;
}

char *text_read(const char *path, size_t most_bytes, struct error *error)
{
    FILE *file = fopen(path, "rb");
    size_t length = 0;
    char *bytes = file ? read_bytes(file, most_bytes, &length) : NULL, *text = NULL;
    if (!bytes)
        error_set(error, false, "cannot read %s: %s.", path, strerror(errno));
    else if (length > most_bytes)
        error_set(error, false,
                  "%s is over the limit of %zu kB for such a file. Is it the right one?", path,
                  most_bytes / 1024);
    else
        text = text_decode(path, bytes, length, error);
    if (file)
        fclose(file);
    free(bytes);
    return text;
}
