/* Both directions multiply by the leading 64 bits of a power of ten, after Eisel and Lemire (2021).
 * The few products that fall too near a rounding boundary to tell are left to strtod. */
#include "io/decimal.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

__extension__ typedef unsigned __int128 Wide;

enum {
    MAX_POWER = 345,
    WORD_DIGITS = 19,      /* always fit in 64 bits */
    DECISIVE_DIGITS = 770, /* no midpoint between two doubles has more */
};

/* 10^q = (mantissa + e) 2^exponent, with the mantissa's top bit set and 0 <= e < 1.001. */
typedef struct {
    uint64_t mantissa;
    int exponent;
} Power;

static Power powers[2 * MAX_POWER + 1];

static const uint64_t TENS[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};

/* Carries 124 bits, so that the truncations of all the steps stay far below the 64th. */
__attribute__((constructor)) static void compute_powers(void)
{
    for (int step = -1; step <= 1; step += 2) {
        Wide bits = (Wide)1 << 123;
        int exponent = -123;
        for (int q = 0; abs(q) <= MAX_POWER; q += step) {
            powers[MAX_POWER + q] = (Power){(uint64_t)(bits >> 60), exponent + 60};
            bits = step > 0 ? bits * 10 : (bits << 4) / 10;
            exponent -= step > 0 ? 0 : 4;
            for (; bits >> 124; bits >>= 1)
                exponent++;
        }
    }
}

/* Rounds (digits + d) 10^q, where d = 0, or 0 <= d < 1 if digits were dropped. Fails near a tie,
 * and outside the normal range. */
static inline bool round_quickly(uint64_t digits, int64_t q, bool dropped, double *value)
{
    if (digits == 0 || q < -MAX_POWER || q > MAX_POWER) {
        *value = 0;
        return digits == 0;
    }
    const Power power = powers[MAX_POWER + q];
    const int shift = __builtin_clzll(digits);
    const uint64_t product = (uint64_t)((Wide)(digits << shift) * power.mantissa >> 64);
    const uint64_t doubt =
        3 + ((uint64_t)dropped << shift); /* the truth is this much more at most */
    const int spare = 10 + (int)(product >> 63);
    const uint64_t half = UINT64_C(1) << (spare - 1), rest = product & (2 * half - 1);
    const int biased = power.exponent + 64 - shift + spare + 1075;
    if (half - rest <= doubt || biased < 1 || biased > 2045)
        return false;
    /* The mantissa's leading one, and any carry from rounding, add to the exponent. */
    const uint64_t bits = ((uint64_t)(biased - 1) << 52) + (product >> spare) + (rest > half);
    memcpy(value, &bits, sizeof bits);
    return true;
}

/* The digits from `first` to `end`, less the point, times 10^q. With no point in the text that it
 * gets, strtod does not consult the locale. */
static double round_slowly(const char *first, const char *end, int64_t q)
{
    char text[DECISIVE_DIGITS + DECIMAL_SIZE];
    int count = 0;
    bool more = false;
    for (; first < end; first++) {
        if (*first == '.' || (*first == '0' && count == 0))
            continue;
        if (count < DECISIVE_DIGITS) {
            text[count++] = *first;
        } else {
            more |= *first != '0';
            q++;
        }
    }
    snprintf(text + count, DECIMAL_SIZE, "%de%lld", more, (long long)q - 1);
    return strtod(text, NULL);
}

/* For more digits than a word surely holds; `digits` is their value modulo 2^64. */
static double round_long(const char *first, const char *end, int64_t count, uint64_t digits,
                         int64_t q)
{
    for (; first < end && (*first == '0' || *first == '.'); first++)
        count -= *first == '0';
    const int64_t dropped = MAX(count - WORD_DIGITS, 0);
    if (dropped > 0) {
        digits = 0;
        for (int k = 0, taken = 0; taken < WORD_DIGITS; k++) {
            if (first[k] != '.') {
                digits = 10 * digits + (uint64_t)(first[k] - '0');
                taken++;
            }
        }
    }
    double value;
    return round_quickly(digits, q + dropped, dropped > 0, &value) ? value
                                                                   : round_slowly(first, end, q);
}

/* Adds the exponent, if there is one, to *q. */
static inline const char *parse_exponent(const char *text, bool after_point, int64_t *q)
{
    const int letter = *text | 0x20;
    const bool lettered = letter == 'e' || letter == 'd' || letter == 'q';
    const char *sign = text + lettered;
    const char *first = sign + (*sign == '-' || *sign == '+'), *end = first;
    if (first == text)
        return text;
    int64_t exponent = 0;
    for (; is_digit(*end); end++)
        exponent = MIN(10 * exponent + (*end - '0'), INT64_MAX / 100);
    if (lettered ? end == first : !after_point || end - first < 2 || end - first > 3)
        return text;
    *q += *sign == '-' ? -exponent : exponent;
    return end;
}

const char *decimal_parse(const char *text, double *value)
{
    const bool negative = *text == '-';
    const char *first = text + (negative | (*text == '+')), *end = first;
    uint64_t digits = 0;
    for (; is_digit(*end); end++)
        digits = 10 * digits + (uint64_t)(*end - '0');
    const bool has_point = *end == '.';
    int64_t q = 0;
    end += has_point;
    for (int read = has_point ? 8 : 0; read == 8; end += read, q -= read) {
        uint64_t more;
        read = parse_eight_digits(end, &more);
        digits = digits * TENS[read] + more;
    }
    const int64_t count = end - first - has_point;
    if (count == 0)
        return NULL;
    const char *next = parse_exponent(end, has_point, &q);
    double size;
    if (count > WORD_DIGITS)
        size = round_long(first, end, count, digits, q);
    else if (!round_quickly(digits, q, false, &size))
        size = round_slowly(first, end, q);
    *value = copysign(size, -(int)negative);
    return next;
}

char *decimal_print_whole(char *text, uint64_t value)
{
    char digits[WORD_DIGITS + 1], *first = digits + sizeof digits;
    for (; value >= 100; value /= 100) {
        const unsigned pair = (unsigned)(value % 100);
        *--first = (char)('0' + pair % 10);
        *--first = (char)('0' + pair / 10);
    }
    *--first = (char)('0' + value % 10);
    if (value >= 10)
        *--first = (char)('0' + value / 10);
    return mempcpy(text, first, (size_t)(digits + sizeof digits - first));
}

/* mantissa 2^exponent 10^-q in sixteenths, for a result below 2^60. */
static uint64_t sixteenths(uint64_t mantissa, int exponent, int q)
{
    const Power power = powers[MAX_POWER - q];
    return (uint64_t)((Wide)mantissa * power.mantissa >> -(exponent + power.exponent + 4));
}

/* Finds digits 10^q that reads back as the positive `value`. Seventeen digits always do: the
 * rounding here errs by 0.501 in 10^16 at most, and doubles are over 1.11 in 10^16 apart. */
static uint64_t choose_digits(double value, int *q)
{
    int exponent;
    const uint64_t mantissa = (uint64_t)(frexp(value, &exponent) * 0x1p53);
    *q = (((exponent - 1) * 78913) >> 18) - 16; /* 78913 / 2^18 is log10(2) */
    uint64_t scaled = sixteenths(mantissa, exponent - 53, *q);
    if (scaled >= UINT64_C(1600000000000000000)) {
        scaled /= 10;
        ++*q;
    }
    const uint64_t rounded[] = {(scaled + 8) / 16, (scaled + 80) / 160, (scaled + 800) / 1600};
    for (int fewer = 2; fewer > 0; fewer--) {
        double back;
        if (round_quickly(rounded[fewer], *q + fewer, false, &back) && back == value) {
            *q += fewer;
            return rounded[fewer];
        }
    }
    return rounded[0];
}

/* Lays out digits 10^q as %g would. */
static char *print_digits(char *text, uint64_t number, int q)
{
    for (; number % 10 == 0; number /= 10)
        q++;
    char digits[WORD_DIGITS + 1];
    const int count = (int)(decimal_print_whole(digits, number) - digits), power = q + count - 1;
    if (power >= -4 && power < 0) {
        text = mempcpy(text, "0.000", (size_t)(1 - power));
        return mempcpy(text, digits, (size_t)count);
    }
    const bool scientific = power < 0 || q > 0;
    const int whole = scientific ? 1 : power + 1;
    text = mempcpy(text, digits, (size_t)whole);
    if (count > whole) {
        *text++ = '.';
        text = mempcpy(text, digits + whole, (size_t)(count - whole));
    }
    if (!scientific)
        return text;
    text = mempcpy(text, power < 0 ? "e-0" : "e+0", abs(power) < 10 ? 3 : 2);
    return decimal_print_whole(text, (uint64_t)abs(power));
}

char *decimal_print(char *text, double value)
{
    *text = '-';
    text += signbit(value) != 0;
    value = fabs(value);
    if (!isfinite(value))
        return mempcpy(text, isnan(value) ? "nan" : "inf", 3);
    if (value < 1e15 && value == (double)(int64_t)value)
        return decimal_print_whole(text, (uint64_t)value);
    int q;
    const uint64_t digits = choose_digits(value, &q);
    return print_digits(text, digits, q);
}
