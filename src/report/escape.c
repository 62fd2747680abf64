#include "report/escape.h"

#include <string.h>

/* Decodes one UTF-8 sequence and gives its length, or 0 if it is invalid. */
static size_t decode(const char *text, uint32_t *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *byte = (const unsigned char *)text;
    *code = byte[0];
    if (byte[0] < 0x80)
        return 1;
    if (byte[0] < 0xc0 || byte[0] >= 0xf8)
        return 0;
    const size_t length = byte[0] < 0xe0 ? 2 : byte[0] < 0xf0 ? 3 : 4;
    *code &= 0xffU >> (length + 1);
    for (size_t k = 1; k < length; k++) {
        if ((byte[k] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (byte[k] & 0x3fU);
    }
    const bool surrogate = *code >= 0xd800 && *code <= 0xdfff;
    return *code < least[length] || *code > 0x10ffff || surrogate ? 0 : length;
}

/* C0 and C1 controls, separators of lines, and the marks that reverse the direction of text. */
static bool is_control(uint32_t code)
{
    return code < 0x20 || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
           (code >= 0x2066 && code <= 0x2069);
}

size_t printable_length(const char *text)
{
    uint32_t code;
    const size_t length = decode(text, &code);
    return is_control(code) ? 0 : length;
}

/* Prints the first character, and gives what follows. */
static const char *print_character(FILE *stream, const char *text)
{
    const size_t length = printable_length(text);
    if (length == 0)
        fprintf(stream, "\\x%02x", (unsigned char)*text);
    else
        fwrite(text, 1, length, stream);
    return text + MAX(length, 1);
}

void print_safe(FILE *stream, const char *text)
{
    while (*text)
        text = print_character(stream, text);
}

int safe_width(const char *text)
{
    int width = 0;
    while (*text) {
        const size_t length = printable_length(text);
        width += length == 0 ? 4 : 1;
        text += MAX(length, 1);
    }
    return width;
}

void print_csv_text(FILE *stream, const char *text)
{
    const bool quoted = strpbrk(text, ",\"\r\n") || text[0] == '#';
    const char *lead = text + strspn(text, " \t\r\n");
    if (quoted)
        fputc('"', stream);
    if (lead[0] != '\0' && strchr("=+-@", lead[0]) && strcmp(text, "-") != 0)
        fputc('\'', stream);
    while (*text) {
        if (*text == '"')
            fputc('"', stream);
        if (*text == '\n')
            fputc(*text++, stream);
        else
            text = print_character(stream, text);
    }
    if (quoted)
        fputc('"', stream);
}

void print_json_text(FILE *stream, const char *text)
{
    fputc('"', stream);
    while (*text) {
        uint32_t code;
        const size_t length = decode(text, &code);
        if (length == 0 || is_control(code))
            fprintf(stream, "\\u%04x", length == 0 ? 0xfffdU : code);
        else if (code == '"' || code == '\\')
            fprintf(stream, "\\%c", *text);
        else
            fwrite(text, 1, length, stream);
        text += MAX(length, 1);
    }
    fputc('"', stream);
}
