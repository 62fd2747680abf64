/* Runs whole command lines, failing each allocation in turn. Every run must end in good order, with
 * all its memory and descriptors given back and no temporary file left. The linker's --wrap puts
 * this file's functions in front of main and of base/memory.h. */
#include "../support.h"

#include "accel/accel.h"
#include "precond/precond.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

int real_main(int argc, char **argv) __asm__("__real_main");
void *real_acquire(size_t bytes, bool zeroed) __asm__("__real_memory_acquire");
void real_release(void *block, size_t bytes) __asm__("__real_memory_release");
int test_main(void) __asm__("__wrap_main");
void *failing_acquire(size_t bytes, bool zeroed) __asm__("__wrap_memory_acquire");
void counting_release(void *block, size_t bytes) __asm__("__wrap_memory_release");

enum { MOST_WORDS = 32, LINE_SIZE = 512, DESCRIPTORS = 32 };
enum {
    WRONG_USAGE = 2,
    OUT_OF_MEMORY = 4,
    LEAKED = 32,
    NONE_FAILED = 64
}; /* exit statuses; the last is a flag */

enum { REMEMBERED = 4096, DEEPEST = 64 };

static atomic_long allocations, blocks;
static long failing_allocation;

/* Lines begin alike. An allocation is skipped if the latest one to be failed in its place had the
 * same calls above it. `trail` is shared with the child, which writes it in an unhindered run. */
static uint64_t *trail, tried[REMEMBERED];

static uint64_t hash_calls(void)
{
    void *calls[DEEPEST];
    uint64_t hash = 0;
    for (int depth = backtrace(calls, DEEPEST); depth-- > 0;)
        hash = random_bits(hash, (uintptr_t)calls[depth]);
    return hash;
}

void *failing_acquire(size_t bytes, bool zeroed)
{
    const long place = allocations++;
    if (failing_allocation == LONG_MAX && place < REMEMBERED)
        trail[place] = hash_calls();
    void *block = place == failing_allocation ? NULL : real_acquire(bytes, zeroed);
    blocks += block != NULL;
    return block;
}

void counting_release(void *block, size_t bytes)
{
    blocks--;
    real_release(block, bytes);
}

static int open_descriptors(void)
{
    int count = 0;
    for (int descriptor = 0; descriptor < DESCRIPTORS; descriptor++)
        count += fcntl(descriptor, F_GETFD) >= 0;
    return count;
}

static int run_as_child(char *line, long failing)
{
    char *argv[MOST_WORDS] = {"itsolve"};
    int argc = 1;
    while (line)
        argv[argc++] = strsep(&line, " ");
    const int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    const int descriptors = open_descriptors();
    failing_allocation = failing;
    const int status = real_main(argc, argv);
    if (blocks != 0 || open_descriptors() != descriptors)
        return LEAKED;
    return status | (allocations <= failing ? NONE_FAILED : 0);
}

/* The exit status, or 128 and the signal's number. */
static int run(char *line, long failing)
{
    fflush(NULL);
    const pid_t child = fork();
    if (child == 0) {
        signal(SIGSEGV, SIG_DFL); /* not cmocka's handler */
        _exit(run_as_child(line, failing));
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    glob_t found;
    assert_int_equal(glob(".itsolve-*", 0, NULL, &found), GLOB_NOMATCH);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

/* A run that loses an allocation must say so, or else cope and end as it would have. */
PRINTF_LIKE(1, 2) static int fail_each_allocation(const char *format, ...)
{
    char line[LINE_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(line, sizeof line, format, values);
    va_end(values);
    memset(trail, 0, sizeof tried);
    const int unhindered = run(line, LONG_MAX) ^ NONE_FAILED;
    assert_int_not_equal(unhindered, WRONG_USAGE);
    for (long failing = 0;; failing++) {
        if (failing < REMEMBERED && trail[failing] != 0) {
            if (tried[failing] == trail[failing])
                continue;
            tried[failing] = trail[failing];
        }
        const int status = run(line, failing);
        if (status == (NONE_FAILED | unhindered) && failing > 0)
            return unhindered;
        if (status != OUT_OF_MEMORY && (status != unhindered || status > OUT_OF_MEMORY)) {
            fprintf(stderr, "exit %d when allocation %ld failed in: itsolve %s\n", status, failing,
                    line);
            assert_int_equal(status, OUT_OF_MEMORY);
        }
    }
}

static void reading(void **state)
{
    (void)state;
    glob_t files;
    assert_int_equal(glob("corpus/[bm]*/*", 0, NULL, &files), 0);
    for (size_t k = 0; k < files.gl_pathc; k++)
        fail_each_allocation("-m 1 -a none -p none -x random %s", files.gl_pathv[k]);
    globfree(&files);
    assert_int_equal(fail_each_allocation("-a gmres -p none corpus/market/general.mtx "
                                          "corpus/table/complex.txt -x corpus/table/sparse.mtx "
                                          "-e corpus/table/array.mtx"),
                     0);
}

static void methods(void **state)
{
    (void)state;
    for (const Method *const *method = accel_catalogue.methods; *method; method++)
        fail_each_allocation("-q -m 3 -a %s -p jacobi p.mtx", (*method)->name);
    for (const Method *const *method = precond_catalogue.methods; *method; method++)
        if (*method != &method_auto) /* its next plan may need more steps */
            fail_each_allocation("-q -m 3 -a none -p %s p.mtx", (*method)->name);
    assert_int_equal(fail_each_allocation("-q -a gmres -p ilu:1 -r rcm -s matching p.mtx"), 0);
    assert_int_equal(fail_each_allocation("-q -a cg -p amg testdata/poisson.mtx"), 0);
    assert_int_equal(fail_each_allocation("-q -a cg -p ic --reduce -s ruiz p.mtx"), 0);
    assert_int_equal(fail_each_allocation("-q -a fgmres -p ssor --then jacobi --inner cg:steps=2 "
                                          "-r multicolor p.mtx"),
                     0);
}

static void automatic(void **state)
{
    (void)state;
    assert_int_equal(fail_each_allocation("testdata/convection.mtx"), 0);
    assert_int_equal(fail_each_allocation("testdata/helmholtz.mtx"), 0);
    assert_int_equal(fail_each_allocation("corpus/boeing/pattern.rb"), 0);
    assert_int_equal(fail_each_allocation("-q -a gmres p.mtx"), 0);
}

static void writers(void **state)
{
    (void)state;
    static const char *const lines[] = {
        "-a cg -p ic p.mtx -o x.mtx --history h.csv --plot p.svg",
        "-a cg,none -p ric:omega=0..1 -f json p.mtx --plot p.svg",
        "-a cg -p ic -f summary --each p.mtx p.mtx",
        "info p.mtx --plot p.svg",
        "spectrum -p ic p.mtx",
        "list",
    };
    for (size_t k = 0; k < COUNT_OF(lines); k++)
        assert_int_equal(fail_each_allocation("%s", lines[k]), 0);
}

static char folder[] = "/tmp/itsolve-test-XXXXXX";

static int enter_folder(void **state)
{
    (void)state;
    /* Loaded once here, and not in every child. */
    dlopen("libarchive.so.13", RTLD_LAZY);
    hash_calls();
    trail = mmap(NULL, sizeof tried, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    return trail == MAP_FAILED || !mkdtemp(folder) || chdir(folder) ||
           symlink(PROJECT_ROOT "/testdata", "testdata") ||
           symlink(PROJECT_ROOT "/tests/fuzz/corpus", "corpus") ||
           fail_each_allocation("generate al-model:6 -o p");
}

static int remove_folder(void **state)
{
    (void)state;
    glob_t files;
    glob("*", 0, NULL, &files);
    for (size_t k = 0; k < files.gl_pathc; k++)
        unlink(files.gl_pathv[k]);
    globfree(&files);
    return rmdir(folder);
}

int test_main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reading),
        cmocka_unit_test(methods),
        cmocka_unit_test(automatic),
        cmocka_unit_test(writers),
    };
    return cmocka_run_group_tests(tests, enter_folder, remove_folder);
}
