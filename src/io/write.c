#include "io/write.h"

#include "io/mmio.h"
#include "io/output.h"

#include <string.h>

static void write_head(FILE *file, char format, Field field, char symmetry, const char *comment)
{
    mm_write_banner(file, (MM_typecode){'M', format, field == FIELD_COMPLEX ? 'C' : 'R', symmetry});
    while (comment && *comment) {
        const size_t length = strcspn(comment, "\n\r");
        fprintf(file, "%% %.*s\n", (int)length, comment);
        comment += length + (comment[length] != '\0');
    }
}

static void write_value(FILE *file, Field field, const double *value, Offset k)
{
    if (field == FIELD_COMPLEX)
        fprintf(file, "%.17g %.17g\n", value[2 * k], value[2 * k + 1]);
    else
        fprintf(file, "%.17g\n", value[k]);
}

Status write_arrays(Pool *pool, const char *path, const Dense *parts, Index count,
                    const char *comment)
{
    Output *output;
    TRY(output_open(pool, path, &output));
    FILE *file = output_stream(output);
    Index columns = 0;
    for (Index p = 0; p < count; p++)
        columns += parts[p].columns;
    write_head(file, 'A', parts->field, 'G', comment);
    mm_write_mtx_array_size(file, parts->rows, columns);
    for (Index p = 0; p < count; p++)
        for (Offset k = 0; k < (Offset)parts[p].rows * parts[p].columns; k++)
            write_value(file, parts->field, parts[p].value, k);
    return output_commit(output);
}

Status write_matrix(Pool *pool, const char *path, const Csr *a, Symmetry symmetry,
                    const char *comment)
{
    Output *output;
    TRY(output_open(pool, path, &output));
    FILE *file = output_stream(output);
    const bool half = symmetry.symmetric || symmetry.hermitian;
    Offset entries = 0;
    for (Index i = 0; i < a->rows; i++)
        entries += (half ? csr_lower_bound(a, i, i + 1) : a->start[i + 1]) - a->start[i];
    write_head(file, 'C', a->field,
               !half                                          ? 'G'
               : symmetry.symmetric || a->field == FIELD_REAL ? 'S'
                                                              : 'H',
               comment);
    mm_write_mtx_crd_size(file, a->rows, a->columns, entries);
    for (Index i = 0; i < a->rows; i++) {
        for (Offset k = a->start[i]; k < a->start[i + 1] && (!half || a->column[k] <= i); k++) {
            fprintf(file, "%d %d ", i + 1, a->column[k] + 1);
            write_value(file, a->field, a->value, k);
        }
    }
    return output_commit(output);
}
