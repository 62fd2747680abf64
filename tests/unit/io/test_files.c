/* Our mmio on bad headers, the writer against the reader, and a file read in shares. */
#include "../support.h"

#include "base/team.h"
#include "io/formats.h"
#include "io/load.h"
#include "io/market.h"
#include "io/mmio.h"
#include "io/write.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* The path of a new file in memory. */
static const char *new_file(Pool *pool, const char *text)
{
    char *path;
    assert_ok(pool_printf(pool, &path, "/proc/self/fd/%d", memfd_create("test", 0)));
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
    return path;
}

static int read_header(Pool *pool, const char *text)
{
    FILE *file = fopen(new_file(pool, text), "r");
    MM_typecode code;
    int size[3];
    int error = mm_read_banner(file, &code);
    if (!error)
        error = mm_read_mtx_crd_size(file, size, size + 1, size + 2);
    fclose(file);
    return error;
}

static void mmio_refuses_bad_headers(void **state)
{
#define BANNER "%%MatrixMarket matrix coordinate real general\n"
    char *long_word, *long_comment;
    assert_ok(pool_printf(*state, &long_word, "%%%%MatrixMarket %0900d\n", 0));
    assert_ok(pool_printf(*state, &long_comment, "%s%%%05000d\n\n1 1 1\n", BANNER, 0));
    assert_int_equal(read_header(*state, long_comment), 0);
    assert_int_equal(read_header(*state, long_word), MM_UNSUPPORTED_TYPE);
    assert_int_equal(read_header(*state, "1 1 1\n"), MM_NO_HEADER);
    assert_int_equal(read_header(*state, BANNER "% only\n"), MM_PREMATURE_EOF);
    assert_int_equal(read_header(*state, BANNER "1 x 1\n"), MM_COULD_NOT_READ_FILE);
    assert_int_equal(read_header(*state, BANNER "1 1 4294967297\n"), MM_UNSUPPORTED_TYPE);
}

static Status write_and_read(void *pool)
{
    static const Index distances[] = {-70, -1, 0, 2, 900};
    const Csr a = random_banded(pool, 30000, distances, COUNT_OF(distances), 0.7);
    const char *path = new_file(pool, "");
    Csr b;
    TRY(write_matrix(pool, path, &a, (Symmetry){0}, "two\nlines"));
    TRY(matrix_load(pool, path, false, NULL, &b, &(Symmetry){0}));
    assert_memory_equal(a.start, b.start, (a.rows + 1) * sizeof *a.start);
    assert_memory_equal(a.column, b.column, csr_entries(&a) * sizeof *a.column);
    assert_memory_equal(a.value, b.value, csr_entries(&a) * sizeof *a.value);

    const Dense parts[] = {{40000, 2, SCALAR_FIELD, a.value}, {40000, 1, SCALAR_FIELD, a.value}};
    Dense v;
    TRY(write_arrays(pool, path, parts, 2, NULL));
    TRY(vectors_load(pool, path, 40000, SCALAR_FIELD, NULL, &v));
    assert_int_equal(v.columns, 3);
    assert_memory_equal(v.value, a.value, 80000 * sizeof *a.value);
    assert_memory_equal(dense_column(&v, 2), a.value, 40000 * sizeof *a.value);
    return OK;
}

static void files_read_back_to_the_same_bits(void **state)
{
    assert_ok(team_run(1, write_and_read, *state));
    assert_ok(team_run(7, write_and_read, *state));
}

/* Appends the entries of one share to *t, which has room for them. */
static Status read_share(Pool *pool, const char *path, int part, int parts, Triplets *t)
{
    const Reading reading = {.pool = pool};
    Source *source;
    Text text;
    FileFormat format;
    Market market;
    TRY(source_open(pool, path, &source));
    TRY(format_detect(pool, source, &text, &format));
    TRY(market_header(&reading, &text, &market));
    TRY(text_share(&text, part, parts));
    return entries_read(&reading, &text, market.form, t, t->capacity);
}

static void shares_cover_each_line_once(void **state)
{
    const char *path = new_file(*state, BANNER "4 4 4\r\n1 1 1\n%\n2 2 2.000000\r\n\n3 3 3\n4 4 4");
    const char *bad = new_file(*state, BANNER "4 4 4\n1 1 1\n%\n2 2 2\n3 3 x\n4 4 4\n");
    for (int parts = 1; parts < 40; parts += 1 + parts / 8) {
        Triplets t = {.rows = 4, .columns = 4};
        assert_ok(triplets_reserve(*state, &t, 8));
        for (int part = 0; part < parts; part++)
            assert_ok(read_share(*state, path, part, parts, &t));
        assert_int_equal(t.count, 4);
        assert_memory_equal(t.value, ((double[]){1, 2, 3, 4}), 4 * sizeof *t.value);
        for (int part = 0; read_share(*state, bad, part, parts, &t) == OK; part++)
            assert_true(part + 1 < parts);
        assert_non_null(strstr(failure_message(), ":6: 'x'"));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        POOL_TEST(mmio_refuses_bad_headers),
        POOL_TEST(files_read_back_to_the_same_bits),
        POOL_TEST(shares_cover_each_line_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
