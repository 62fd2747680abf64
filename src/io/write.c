#include "io/write.h"

#include "base/team.h"
#include "io/decimal.h"
#include "io/mmio.h"

enum { ENTRIES_PER_PIECE = 4096, PIECES_PER_MEMBER = 4, MOST_PIECES = 256 };

/* Rounds of pieces are printed side by side, then written in order. */
typedef struct {
    Field field;
    const double *value;
    const Csr *a; /* NULL for an array */
    bool lower_half;
    Offset first; /* of the round */
    size_t piece_size;
    char *text;
    size_t length[MOST_PIECES];
} Printing;

static Index row_of_entry(const Csr *a, Offset k)
{
    Index low = 0, high = a->rows;
    while (high - low > 1) {
        const Index middle = low + (high - low) / 2;
        *(a->start[middle] <= k ? &low : &high) = middle;
    }
    return low;
}

static char *print_index(char *text, Index index)
{
    text = decimal_print_whole(text, (uint64_t)index + 1);
    *text = ' ';
    return text + 1;
}

static void print_piece(void *context, Piece piece)
{
    Printing *job = context;
    const Csr *a = job->a;
    const size_t width = field_width(job->field);
    char *const begin = job->text + piece.index * job->piece_size, *text = begin;
    Index i = a ? row_of_entry(a, job->first + piece.begin) : 0;
    for (Offset k = job->first + piece.begin; k < job->first + piece.end; k++) {
        if (a) {
            while (k >= a->start[i + 1])
                i++;
            if (job->lower_half && a->column[k] > i)
                continue;
            text = print_index(print_index(text, i), a->column[k]);
        }
        for (size_t part = 0; part < width; part++) {
            text = decimal_print(text, job->value[k * width + part]);
            *text++ = part + 1 < width ? ' ' : '\n';
        }
    }
    job->length[piece.index] = (size_t)(text - begin);
}

static Status print_entries(Pool *pool, Output *output, Printing *job, Offset count)
{
    const Offset pieces = MIN(PIECES_PER_MEMBER * team_size(), MOST_PIECES);
    const Offset round = MIN(pieces * ENTRIES_PER_PIECE, count);
    const size_t line_size = (field_width(job->field) + (job->a != NULL)) * DECIMAL_SIZE;
    job->piece_size = ENTRIES_PER_PIECE * line_size;
    TRY(ALLOCATE(pool, job->text, round * (Offset)line_size));
    for (job->first = 0; job->first < count; job->first += round) {
        const Offset entries = MIN(round, count - job->first);
        parallel_for(entries, ENTRIES_PER_PIECE, print_piece, job);
        for (Offset p = 0; p * ENTRIES_PER_PIECE < entries; p++)
            TRY(output_write(output, job->text + p * job->piece_size, job->length[p]));
    }
    pool_release(job->text);
    return OK;
}

/* Failed writes are found by output_commit. */
static void write_banner(FILE *file, MM_typecode *code, Field field, const char *comment)
{
    mm_set_matrix(code);
    if (field == FIELD_COMPLEX)
        mm_set_complex(code);
    else
        mm_set_real(code);
    mm_write_banner(file, *code);
    while (comment && *comment) {
        const size_t length = strcspn(comment, "\n\r");
        fprintf(file, "%% %.*s\n", (int)length, comment);
        comment += length + (comment[length] != '\0');
    }
}

void write_array_header(Output *output, Index rows, Index columns, Field field, const char *comment)
{
    MM_typecode code;
    mm_initialize_typecode(&code);
    mm_set_array(&code);
    write_banner(output_stream(output), &code, field, comment);
    mm_write_mtx_array_size(output_stream(output), rows, columns);
}

Status write_values(Pool *pool, Output *output, Field field, const void *values, Offset count)
{
    return print_entries(pool, output, &(Printing){.field = field, .value = values}, count);
}

Status write_arrays(Pool *pool, const char *path, const Dense *parts, Index count,
                    const char *comment)
{
    Index columns = 0;
    for (Index p = 0; p < count; p++)
        columns += parts[p].columns;
    Output *output;
    TRY(output_open(pool, path, &output));
    write_array_header(output, parts->rows, columns, parts->field, comment);
    for (const Dense *v = parts; v < parts + count; v++)
        TRY(write_values(pool, output, v->field, v->value, (Offset)v->rows * v->columns));
    return output_commit(output);
}

Status write_matrix(Pool *pool, const char *path, const Csr *a, Symmetry symmetry,
                    const char *comment)
{
    Printing job = {a->field, a->value, a, .lower_half = symmetry.symmetric || symmetry.hermitian};
    MM_typecode code;
    mm_initialize_typecode(&code);
    mm_set_coordinate(&code);
    if (symmetry.hermitian && a->field == FIELD_COMPLEX)
        mm_set_hermitian(&code);
    else if (job.lower_half)
        mm_set_symmetric(&code);
    Offset entries = 0;
    for (Index i = 0; i < a->rows; i++)
        entries += (job.lower_half ? csr_lower_bound(a, i, i + 1) : a->start[i + 1]) - a->start[i];

    Output *output;
    TRY(output_open(pool, path, &output));
    write_banner(output_stream(output), &code, a->field, comment);
    mm_write_mtx_crd_size(output_stream(output), a->rows, a->columns, entries);
    TRY(print_entries(pool, output, &job, csr_entries(a)));
    return output_commit(output);
}
