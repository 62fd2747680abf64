/* PETSc with nothing of itsolve around it, for comparisons.
 *
 *     mpirun -n 2 petsc-driver -system FILE [-block_size N] -ksp_type cg -pc_type gamg ...
 *
 * FILE holds A and then b in PETSc's binary format. Solves from zero and prints one line of JSON.
 * Without -system it only starts and stops, which shows PETSc's idle footprint. */
#include <petscksp.h>

#include <math.h>
#include <sys/resource.h>

static PetscErrorCode load(const char *path, Mat *a, Vec *b)
{
    PetscViewer file;
    PetscInt block_size = 1;
    PetscCall(PetscOptionsGetInt(NULL, NULL, "-block_size", &block_size, NULL));
    PetscCall(PetscViewerBinaryOpen(PETSC_COMM_WORLD, path, FILE_MODE_READ, &file));
    PetscCall(MatCreate(PETSC_COMM_WORLD, a));
    PetscCall(MatSetBlockSize(*a, block_size));
    PetscCall(MatSetFromOptions(*a));
    PetscCall(MatLoad(*a, file));
    PetscCall(MatCreateVecs(*a, NULL, b));
    PetscCall(VecLoad(*b, file));
    return PetscViewerDestroy(&file);
}

/* The clock, once every rank has come this far. */
static double now(void)
{
    MPI_Barrier(PETSC_COMM_WORLD);
    return MPI_Wtime();
}

static PetscErrorCode print_residual(Mat a, Vec b, Vec x)
{
    Vec r;
    PetscReal of_b, of_r;
    PetscCall(VecDuplicate(b, &r));
    PetscCall(MatResidual(a, b, x, r));
    PetscCall(VecNorm(b, NORM_2, &of_b));
    PetscCall(VecNorm(r, NORM_2, &of_r));
    if (isfinite(of_r / of_b))
        PetscCall(PetscPrintf(PETSC_COMM_WORLD, "\"relative_residual\": %.6e, ", of_r / of_b));
    else
        PetscCall(PetscPrintf(PETSC_COMM_WORLD, "\"relative_residual\": null, "));
    return VecDestroy(&r);
}

static PetscErrorCode solve(Mat a, Vec b, Vec x, KSP ksp)
{
    const double start = now();
    PetscCall(KSPSetOperators(ksp, a, a));
    PetscCall(KSPSetFromOptions(ksp));
    PetscCall(KSPSetUp(ksp));
    PetscCall(KSPSetUpOnBlocks(ksp));
    const double ready = now();
    PetscCall(KSPSolve(ksp, b, x));
    const double end = now();

    PetscInt iterations;
    KSPConvergedReason reason;
    PetscCall(KSPGetIterationNumber(ksp, &iterations));
    PetscCall(KSPGetConvergedReason(ksp, &reason));
    PetscCall(PetscPrintf(PETSC_COMM_WORLD,
                          "{\"setup_seconds\": %.6f, \"solve_seconds\": %.6f, "
                          "\"iterations\": %" PetscInt_FMT ", \"reason\": \"%s\", ",
                          ready - start, end - ready, iterations, KSPConvergedReasons[reason]));
    return print_residual(a, b, x);
}

static PetscErrorCode solve_file(const char *path)
{
    Mat a;
    Vec b, x;
    KSP ksp;
    PetscCall(load(path, &a, &b));
    PetscCall(MatCreateVecs(a, &x, NULL));
    PetscCall(KSPCreate(PETSC_COMM_WORLD, &ksp));
    PetscCall(solve(a, b, x, ksp));
    PetscCall(KSPDestroy(&ksp));
    PetscCall(VecDestroy(&x));
    PetscCall(VecDestroy(&b));
    return MatDestroy(&a);
}

static PetscErrorCode print_peak_memory(void)
{
    struct rusage usage;
    PetscCheck(getrusage(RUSAGE_SELF, &usage) == 0, PETSC_COMM_SELF, PETSC_ERR_SYS, "getrusage");
    double megabytes = (double)usage.ru_maxrss / 1024;
    MPI_Allreduce(MPI_IN_PLACE, &megabytes, 1, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD);
    return PetscPrintf(PETSC_COMM_WORLD, "\"peak_megabytes\": %.1f}\n", megabytes);
}

int main(int argc, char **argv)
{
    char path[PETSC_MAX_PATH_LEN];
    PetscBool given;
    PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
    PetscCall(PetscOptionsGetString(NULL, NULL, "-system", path, sizeof path, &given));
    PetscCall(given ? solve_file(path) : PetscPrintf(PETSC_COMM_WORLD, "{"));
    PetscCall(print_peak_memory());
    return PetscFinalize();
}
