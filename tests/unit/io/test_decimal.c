/* Decimal text against the C library's, which is exact. */
#include "../support.h"

#include "io/decimal.h"

#include <stdio.h>
#include <stdlib.h>

enum { TRIALS = 100000, ROOM = 128 };

static uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* Any finite double, with powers of two and their neighbours among them. */
static double random_double(uint64_t i)
{
    uint64_t bits = random_bits(1, i);
    if (i % 8 == 0)
        bits = (bits >> 52 << 52) + i / 8 % 3 - 1;
    double value;
    memcpy(&value, &bits, sizeof value);
    return isfinite(value) ? value : (double)i;
}

static void check_parse(const char text[ROOM])
{
    double value;
    char *end;
    const double truth = strtod(text, &end);
    assert_ptr_equal(decimal_parse(text, &value), end);
    assert_int_equal(bits_of(value), bits_of(truth));
}

static void parses_any_digits(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < TRIALS; i++) {
        char text[ROOM] = "", *end = text;
        const uint64_t count = 1 + random_bits(2, i) % 30, point = random_bits(3, i) % (count + 2);
        for (uint64_t k = 0; k < count; k++) {
            if (k == point)
                *end++ = '.';
            *end++ = (char)('0' + (k < i % 8 ? 0 : random_bits(i, k) % 10));
        }
        snprintf(end, DECIMAL_SIZE, "e%d", (int)(random_bits(4, i) % 720) - 370);
        check_parse(text);
    }
}

static void parses_near_ties(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < TRIALS; i++) {
        char text[ROOM] = "";
        const double x = i % 2 ? random_double(i) : ldexp(random_signed(5, i), (int)(i % 80));
        const long double tie = ((long double)x + nextafter(x, 0)) / 2;
        snprintf(text, sizeof text, "%.*Le", 15 + (int)(i % 11), tie);
        check_parse(text);
    }
}

static void stops_where_the_number_does(void **state)
{
    (void)state;
    static const struct {
        char text[DECIMAL_SIZE];
        int length;
        double value;
    } cases[] = {
        {"1.5D+2", 6, 150},       {"1.5q2", 5, 150},
        {"1.5-101", 7, 1.5e-101}, {"15-101", 2, 15},
        {"1.5-1", 3, 1.5},        {"1e", 1, 1},
        {"-0", 2, -0.0},          {"0e999999999999999999999", 23, 0},
        {"0x10", 1, 0},           {"1..2", 2, 1},
    };
    double value;
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        assert_ptr_equal(decimal_parse(cases[k].text, &value), cases[k].text + cases[k].length);
        assert_int_equal(bits_of(value), bits_of(cases[k].value));
    }
    assert_null(decimal_parse((char[DECIMAL_SIZE]){"-.e5"}, &value));
}

static void prints_what_reads_back(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < TRIALS; i++) {
        char text[DECIMAL_SIZE], *end;
        const double x = i % 2 ? ldexp(random_signed(6, i), (int)(i % 90) - 25) : random_double(i);
        *decimal_print(text, x) = '\0';
        assert_int_equal(bits_of(strtod(text, &end)), bits_of(x));
        assert_int_equal(*end, '\0');
    }
}

static void prints_short_numbers_briefly(void **state)
{
    (void)state;
    static const char *const texts[] = {"0",     "-0",       "1000",
                                        "0.1",   "-0.00025", "1e-05",
                                        "1e+22", "123.456",  "1.7976931348623157e+308"};
    for (size_t k = 0; k < COUNT_OF(texts); k++) {
        char text[DECIMAL_SIZE];
        *decimal_print(text, strtod(texts[k], NULL)) = '\0';
        assert_string_equal(text, texts[k]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parses_any_digits),
        cmocka_unit_test(parses_near_ties),
        cmocka_unit_test(stops_where_the_number_does),
        cmocka_unit_test(prints_what_reads_back),
        cmocka_unit_test(prints_short_numbers_briefly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
