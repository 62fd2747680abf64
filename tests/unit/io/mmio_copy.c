/* Copies a Matrix Market file from standard input to standard output. It is built once on our mmio
 * and once on NIST's original, which is possible because the two have one interface. */
#include <stdio.h>

#ifdef WITH_ORIGINAL
#include <lpsolve/mmio.h>
#else
#include "io/mmio.h"
#endif

int main(void)
{
    MM_typecode code;
    int rows, columns, entries = 0;
    if (mm_read_banner(stdin, &code) || !mm_is_valid(code))
        return 1;
    if (mm_is_array(code) ? mm_read_mtx_array_size(stdin, &rows, &columns)
                          : mm_read_mtx_crd_size(stdin, &rows, &columns, &entries))
        return 1;
    /* The original's writers report a failure when they succeed. */
    mm_write_banner(stdout, code);
    if (mm_is_array(code))
        mm_write_mtx_array_size(stdout, rows, columns);
    else
        mm_write_mtx_crd_size(stdout, rows, columns, entries);
#ifdef WITH_ORIGINAL
    for (int k = 0; mm_is_coordinate(code) && k < entries; k++) {
        int i, j;
        double real, imaginary;
        if (mm_read_mtx_crd_entry(stdin, &i, &j, &real, &imaginary, code))
            return 1;
        printf("%d %d %.17g", i, j, real);
        if (mm_is_complex(code))
            printf(" %.17g", imaginary);
        putchar('\n');
    }
    if (mm_is_coordinate(code))
        return fflush(stdout) != 0;
#endif
    for (int c; (c = getchar()) != EOF;)
        putchar(c);
    return fflush(stdout) != 0;
}
