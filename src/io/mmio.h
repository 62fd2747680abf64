/* The headers of Matrix Market files, with the interface of NIST's mmio library (Boisvert, Pozo &
 * Remington 1996). The functions give 0 or one of the MM_ codes. */
#ifndef ITSOLVE_IO_MMIO_H
#define ITSOLVE_IO_MMIO_H

#include <stdint.h>
#include <stdio.h>

#define MatrixMarketBanner "%%MatrixMarket"
#define MM_MAX_LINE_LENGTH 1025

/* One letter each for the object, the format, the field and the symmetry. */
typedef char MM_typecode[4];

enum {
    MM_COULD_NOT_READ_FILE = 11,
    MM_PREMATURE_EOF,
    MM_NOT_MTX,
    MM_NO_HEADER,
    MM_UNSUPPORTED_TYPE,
    MM_LINE_TOO_LONG,
    MM_COULD_NOT_WRITE_FILE,
};

#define mm_is_matrix(code) ((code)[0] == 'M')
#define mm_is_vector(code) ((code)[0] == 'V')
#define mm_is_coordinate(code) ((code)[1] == 'C')
#define mm_is_sparse(code) mm_is_coordinate(code)
#define mm_is_array(code) ((code)[1] == 'A')
#define mm_is_dense(code) mm_is_array(code)
#define mm_is_real(code) ((code)[2] == 'R')
#define mm_is_complex(code) ((code)[2] == 'C')
#define mm_is_pattern(code) ((code)[2] == 'P')
#define mm_is_integer(code) ((code)[2] == 'I')
#define mm_is_general(code) ((code)[3] == 'G')
#define mm_is_symmetric(code) ((code)[3] == 'S')
#define mm_is_skew(code) ((code)[3] == 'K')
#define mm_is_hermitian(code) ((code)[3] == 'H')

#define mm_set_matrix(code) ((*(code))[0] = 'M')
#define mm_set_coordinate(code) ((*(code))[1] = 'C')
#define mm_set_sparse(code) mm_set_coordinate(code)
#define mm_set_array(code) ((*(code))[1] = 'A')
#define mm_set_dense(code) mm_set_array(code)
#define mm_set_real(code) ((*(code))[2] = 'R')
#define mm_set_complex(code) ((*(code))[2] = 'C')
#define mm_set_pattern(code) ((*(code))[2] = 'P')
#define mm_set_integer(code) ((*(code))[2] = 'I')
#define mm_set_general(code) ((*(code))[3] = 'G')
#define mm_set_symmetric(code) ((*(code))[3] = 'S')
#define mm_set_skew(code) ((*(code))[3] = 'K')
#define mm_set_hermitian(code) ((*(code))[3] = 'H')
#define mm_clear_typecode(code)                                                                    \
    ((*(code))[0] = (*(code))[1] = (*(code))[2] = ' ', mm_set_general(code))
#define mm_initialize_typecode(code) mm_clear_typecode(code)

/* Whether the format's definition allows the combination. */
int mm_is_valid(const MM_typecode code);

/* The four words of the banner, for the caller to free; NULL for a wrong code. */
char *mm_typecode_to_str(const MM_typecode code);

int mm_read_banner(FILE *file, MM_typecode *code);
int mm_read_mtx_crd_size(FILE *file, int *rows, int *columns, int *entries);
int mm_read_mtx_array_size(FILE *file, int *rows, int *columns);

int mm_write_banner(FILE *file, const MM_typecode code);
int mm_write_mtx_crd_size(FILE *file, int rows, int columns, int64_t entries);
int mm_write_mtx_array_size(FILE *file, int rows, int columns);

/* Beyond NIST's interface: the same parsers for a line in memory, which ends at a newline or NUL.
 */

/* On MM_UNSUPPORTED_TYPE, *fault is the unknown word, and the code has a blank in its place. A
 * missing symmetry means general. */
int mm_parse_banner(const char *line, MM_typecode *code, const char **fault);

/* Gives how many whole numbers the line has, or -1 if it has anything else or more than `most`. A
 * number past 64 bits becomes INT64_MAX. */
int mm_parse_sizes(const char *line, int most, int64_t *sizes);

#endif
