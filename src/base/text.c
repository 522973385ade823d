#include "base/text.h"

#include <errno.h>
#include <glib.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/ledger.h"
#include "base/maths.h"

static const struct {
    const char *bytes;
    size_t length;
    const char *encoding;
} MARKS[] = {
    { "\xEF\xBB\xBF", 3, "UTF-8" },    { "\xFF\xFE\0\0", 4, "UTF-32LE" },
    { "\0\0\xFE\xFF", 4, "UTF-32BE" }, { "\xFF\xFE", 2, "UTF-16LE" },
    { "\xFE\xFF", 2, "UTF-16BE" },
};

/* Mostly Latin text in UTF-16 has a zero in every other byte. */
static const char *unmarked_encoding(const char *bytes, size_t length)
{
    size_t zeros[2] = { 0, 0 };
    for (size_t i = 0; i < length; i++)
        zeros[i % 2] += bytes[i] == 0;
    if (zeros[1] > length / 4 && zeros[0] <= length / 32)
        return "UTF-16LE";
    return zeros[0] > length / 4 && zeros[1] <= length / 32 ? "UTF-16BE" : NULL;
}

/* NULL when the bytes are not in that encoding. */
static char *convert(const char *encoding, const char *bytes, size_t length, size_t *converted)
{
    return g_convert(length ? bytes : "", (gssize)length, "UTF-8", encoding, NULL, converted, NULL);
}

static char *to_utf8(const char *bytes, size_t length, size_t *converted)
{
    for (size_t i = 0; i < COUNT_OF(MARKS); i++) {
        const size_t skipped = MARKS[i].length;
        if (length >= skipped && memcmp(bytes, MARKS[i].bytes, skipped) == 0)
            return convert(MARKS[i].encoding, bytes + skipped, length - skipped, converted);
    }
    const char *wide = unmarked_encoding(bytes, length);
    if (wide)
        return convert(wide, bytes, length, converted);
    /* Code pages differ only in names and comments, so the commonest will do. */
    static const char *const GUESSES[] = { "UTF-8", "WINDOWS-1252", "ISO-8859-1" };
    char *text = NULL;
    for (size_t i = 0; !text && i < COUNT_OF(GUESSES); i++)
        text = convert(GUESSES[i], bytes, length, converted);
    return text;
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
        while (i < COUNT_OF(LOOK_ALIKES) &&
               strncmp(from, LOOK_ALIKES[i].typed, strlen(LOOK_ALIKES[i].typed)) != 0)
            i++;
        if (i < COUNT_OF(LOOK_ALIKES)) {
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
    size_t converted = 0;
    char *text = to_utf8(bytes, length, &converted);
    if (text && make_plain(text, converted))
        return text;
    free(text);
    const bool zipped = length >= 4 && memcmp(bytes, "PK\3\4", 4) == 0;
    error_set(error, false, "%s is not a text file%s. Save it as plain text or CSV, in UTF-8.",
              name, zipped ? " but a spreadsheet, document or zip" : ", or is damaged");
    return NULL;
}

char *text_read(const char *path, size_t most_bytes, struct error *error)
{
    if (!ledger_add_input(path, error))
        return NULL;
    FILE *file = fopen(path, "rbe");
    g_autoptr(GString) bytes = g_string_new(NULL);
    char block[4096], *text = NULL;
    /* In blocks, as a pipe has no size to ask for. */
    while (file && !feof(file) && !ferror(file) && bytes->len <= most_bytes)
        g_string_append_len(bytes, block, (gssize)fread(block, 1, sizeof block, file));
    if (!file || ferror(file))
        error_set(error, false, "cannot read %s: %s.", path, strerror(errno));
    else if (bytes->len > most_bytes)
        error_set(error, false,
                  "%s is over the limit of %zu kB for such a file. Is it the right one?", path,
                  most_bytes / 1024);
    else
        text = text_decode(path, bytes->str, bytes->len, error);
    if (file)
        fclose(file);
    return text;
}
