/* The integer types of sparse matrices, and the two fields of numbers. */
#ifndef ITSOLVE_BASE_TYPES_H
#define ITSOLVE_BASE_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef int32_t Index;  /* a row or a column, from 0 */
typedef int64_t Offset; /* a position among entries, or a count of them */

#define INDEX_MAX INT32_MAX

typedef enum { FIELD_REAL, FIELD_COMPLEX } Field;

/* Doubles in one number. A complex number is its real part, then its imaginary part. */
static inline size_t field_width(Field field)
{
    return field == FIELD_COMPLEX ? 2 : 1;
}

static inline size_t field_size(Field field)
{
    return field_width(field) * sizeof(double);
}

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define PRINTF_LIKE(format_at, values_at) __attribute__((format(printf, format_at, values_at)))

static inline int64_t divide_up(int64_t count, int64_t size)
{
    return (count + size - 1) / size;
}

#endif
