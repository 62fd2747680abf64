/* Doubles to and from decimal text, exactly, and whatever the locale. */
#ifndef ITSOLVE_IO_DECIMAL_H
#define ITSOLVE_IO_DECIMAL_H

#include "base/types.h"

#include <string.h>

enum {
    DECIMAL_PADDING = 8, /* the parsers may load this many bytes past the end of a number */
    DECIMAL_SIZE = 32,   /* room for any number that is printed */
};

/* Reads [sign] digits [. digits] [exponent], correctly rounded, and gives the end of it, or NULL.
 * The exponent may be Fortran's: with D or Q, or after a point a sign and two or three digits with
 * no letter. Overflow gives an infinity. */
const char *decimal_parse(const char *text, double *value);

/* Prints 15, 16 or 17 significant digits, the first of these to read back to the same bits, less
 * trailing zeros. Gives the end, and adds no NUL. */
char *decimal_print(char *text, double value);

char *decimal_print_whole(char *text, uint64_t value);

static inline bool is_digit(char c)
{
    return (unsigned char)(c - '0') < 10;
}

/* Reads up to eight digits at once, and gives how many there were. */
static inline int parse_eight_digits(const char *text, uint64_t *value)
{
    uint64_t bytes;
    memcpy(&bytes, text, sizeof bytes);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    bytes = __builtin_bswap64(bytes);
#endif
    /* A byte is now below 10 if it was a digit. Adding 0x76 sets the top bit of the others. */
    bytes ^= 0x3030303030303030U;
    const uint64_t others = ((bytes + 0x7676767676767676U) | bytes) & 0x8080808080808080U;
    const int count = others ? __builtin_ctzll(others) / 8 : 8;
    bytes = count ? bytes << (64 - 8 * count) : 0;
    /* Each product joins neighbours: digits into pairs, pairs into fours, fours into the whole. */
    bytes = (bytes * (1 + (10 << 8)) >> 8) & 0x00ff00ff00ff00ffU;
    bytes = (bytes * (1 + (100 << 16)) >> 16) & 0x0000ffff0000ffffU;
    *value = bytes * (1 + (UINT64_C(10000) << 32)) >> 32;
    return count;
}

#endif
