#include "io/mmio.h"

#include "base/types.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *word;
    int place;
    char letter;
} Keyword;

/* The first word for a letter is the standard one; the others are found in other programs' files.
 */
static const Keyword KEYWORDS[] = {
    {"matrix", 0, 'M'},         {"vector", 0, 'V'},
    {"coordinate", 1, 'C'},     {"array", 1, 'A'},
    {"real", 2, 'R'},           {"double", 2, 'R'},
    {"complex", 2, 'C'},        {"pattern", 2, 'P'},
    {"integer", 2, 'I'},        {"general", 3, 'G'},
    {"symmetric", 3, 'S'},      {"hermitian", 3, 'H'},
    {"skew-symmetric", 3, 'K'}, {"unsigned-integer", 2, 'I'},
};

static const char BLANKS[] = " \t\r\v\f";
static const char WORD_ENDS[] = " \t\r\v\f\n";

static const char *word_for(int place, char letter)
{
    for (size_t k = 0; k < COUNT_OF(KEYWORDS); k++)
        if (KEYWORDS[k].place == place && KEYWORDS[k].letter == letter)
            return KEYWORDS[k].word;
    return NULL;
}

static char letter_for(int place, const char *word, size_t length)
{
    for (size_t k = 0; k < COUNT_OF(KEYWORDS); k++)
        if (KEYWORDS[k].place == place && strlen(KEYWORDS[k].word) == length &&
            strncasecmp(KEYWORDS[k].word, word, length) == 0)
            return KEYWORDS[k].letter;
    return ' ';
}

int mm_is_valid(const MM_typecode code)
{
    if (mm_is_pattern(code) && (mm_is_array(code) || mm_is_skew(code)))
        return false;
    return mm_is_matrix(code) && (mm_is_complex(code) || !mm_is_hermitian(code));
}

enum { DESCRIPTION_SIZE = 64 };

static bool describe(const MM_typecode code, char text[DESCRIPTION_SIZE])
{
    const char *word[4];
    for (int place = 0; place < 4; place++) {
        word[place] = word_for(place, code[place]);
        if (!word[place])
            return false;
    }
    snprintf(text, DESCRIPTION_SIZE, "%s %s %s %s", word[0], word[1], word[2], word[3]);
    return true;
}

char *mm_typecode_to_str(const MM_typecode code)
{
    char text[DESCRIPTION_SIZE];
    return describe(code, text) ? strdup(text) : NULL;
}

int mm_parse_banner(const char *line, MM_typecode *code, const char **fault)
{
    static const char name[] = "MatrixMarket";
    mm_clear_typecode(code);
    line += strspn(line, BLANKS);
    if (*line != '%')
        return MM_NO_HEADER;
    line += strspn(line, "% \t");
    if (strncasecmp(line, name, strlen(name)) != 0)
        return MM_NO_HEADER;
    line += strlen(name);
    for (int place = 0; place < 4; place++) {
        *fault = line += strspn(line, BLANKS);
        const size_t length = strcspn(line, WORD_ENDS);
        if (length == 0)
            return place == 3 ? 0 : MM_PREMATURE_EOF;
        (*code)[place] = letter_for(place, line, length);
        if ((*code)[place] == ' ')
            return MM_UNSUPPORTED_TYPE;
        line += length;
    }
    return 0;
}

int mm_parse_sizes(const char *line, int most, int64_t *sizes)
{
    for (int count = 0;; count++) {
        line += strspn(line, BLANKS);
        if (*line == '\0' || *line == '\n' || *line == '%')
            return count;
        if (count == most || !strchr("+0123456789", *line))
            return -1;
        char *end;
        sizes[count] = strtoll(line, &end, 10);
        if (*end == '.' || *end == 'e' || *end == 'E') {
            const double real = strtod(line, &end);
            sizes[count] = real < 0x1p63 ? (int64_t)real : INT64_MAX;
            if (real < 0x1p63 && (double)sizes[count] != real)
                return -1;
        }
        if (end == line || !strchr(WORD_ENDS, *end))
            return -1;
        line = end;
    }
}

/* Reads one line, and drops what does not fit. */
static int read_line(FILE *file, char line[MM_MAX_LINE_LENGTH])
{
    if (!fgets(line, MM_MAX_LINE_LENGTH, file))
        return MM_PREMATURE_EOF;
    if (strchr(line, '\n') || feof(file))
        return 0;
    for (int c = 0; c != '\n' && c != EOF;)
        c = getc(file);
    return MM_LINE_TOO_LONG;
}

int mm_read_banner(FILE *file, MM_typecode *code)
{
    char line[MM_MAX_LINE_LENGTH];
    const char *fault;
    const int error = read_line(file, line);
    return error ? error : mm_parse_banner(line, code, &fault);
}

static int read_sizes(FILE *file, int wanted, int *const *sizes)
{
    char line[MM_MAX_LINE_LENGTH];
    int64_t found[3];
    int count = 0;
    while (count == 0) {
        const int error = read_line(file, line);
        if (error == MM_PREMATURE_EOF || (error && line[strspn(line, BLANKS)] != '%'))
            return error;
        count = mm_parse_sizes(line, wanted, found);
    }
    if (count != wanted)
        return MM_COULD_NOT_READ_FILE;
    for (int k = 0; k < wanted; k++) {
        if (found[k] > INT_MAX)
            return MM_UNSUPPORTED_TYPE;
        *sizes[k] = (int)found[k];
    }
    return 0;
}

int mm_read_mtx_crd_size(FILE *file, int *rows, int *columns, int *entries)
{
    return read_sizes(file, 3, (int *[]){rows, columns, entries});
}

int mm_read_mtx_array_size(FILE *file, int *rows, int *columns)
{
    return read_sizes(file, 2, (int *[]){rows, columns});
}

static int written(int printed)
{
    return printed < 0 ? MM_COULD_NOT_WRITE_FILE : 0;
}

int mm_write_banner(FILE *file, const MM_typecode code)
{
    char text[DESCRIPTION_SIZE];
    if (!describe(code, text))
        return MM_UNSUPPORTED_TYPE;
    return written(fprintf(file, "%s %s\n", MatrixMarketBanner, text));
}

int mm_write_mtx_crd_size(FILE *file, int rows, int columns, int64_t entries)
{
    return written(fprintf(file, "%d %d %lld\n", rows, columns, (long long)entries));
}

int mm_write_mtx_array_size(FILE *file, int rows, int columns)
{
    return written(fprintf(file, "%d %d\n", rows, columns));
}
