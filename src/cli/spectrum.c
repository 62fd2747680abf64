/* itsolve spectrum: the eigenvalues of M^-1 A for each plan, beside the solve that it gives. */
#include "cli/commands.h"

#include "accel/accel.h"
#include "base/team.h"
#include "cli/outputs.h"
#include "report/escape.h"
#include "report/progress.h"
#include "report/spectrum.h"
#include "report/terminal.h"

#include <string.h>

typedef struct {
    Pool *pool;
    const Options *options;
    Plans plans;
    Solver solver;
    SpectrumReport report;
    PlottedSpectrum *plotted;
    Status gravest;
} Study;

/* An accelerator that was not named says nothing about a spectrum. */
static const char *label_of(const Study *study, int k)
{
    static const char unnamed[] = "auto+";
    const char *label = study->plans.item[k].label;
    return strncmp(label, unnamed, strlen(unnamed)) == 0 ? label + strlen(unnamed) : label;
}

/* With no method named, the spectrum is that of A itself. */
static Status expand_plans(Study *study)
{
    const char *none = "none";
    Options options = *study->options;
    if (options.preconditioners.count == 0 && options.methods.count == 0)
        options.preconditioners = (Words){&none, 1};
    TRY(plans_expand(study->pool, &options, &study->plans));
    for (int k = 0; k < study->plans.count && study->plans.count > 1; k++)
        study->report.label_width = MAX(MAX(study->report.label_width, (int)strlen("method")),
                                        safe_width(label_of(study, k)));
    return ALLOCATE(study->pool, study->plotted, study->plans.count);
}

/* The bounds speak of CG, so it runs wherever it can and no other is named. */
static Status prefer_cg(const Solver *solver, Plan *plan)
{
    const Properties *seen = &solver->properties;
    const bool may_be_definite =
        seen->symmetry.hermitian &&
        MAX(seen->positive_diagonals, seen->negative_diagonals) == solver->system->a.rows;
    if (!spec_is_open(&plan->accelerator) || !may_be_definite || plan->then.method ||
        !spec_has_trait(&plan->preconditioner, KEEPS_SYMMETRY))
        return OK;
    return spec_parse(&accel_catalogue, "cg", &plan->accelerator);
}

static Status find_spectrum(Study *study, const Plan *asked, Result *solve, Spectrum *spectrum)
{
    if (solve->outcome == OUTCOME_SETUP_FAILED)
        return fail(FAIL_METHOD, "%s", solve->message);
    const bool is_complex = study->solver.system->a.field == FIELD_COMPLEX;
    /* The plan as it was asked for finds its set-up still there. */
    const Plan *plan = plan_is_complete(asked) ? asked : &solve->plan;
    return (is_complex ? find_eigenvalues_complex : find_eigenvalues_real)(
        &study->solver, plan, (Index)study->options->dense_limit, &solve->notes, spectrum);
}

static Status keep_for_plot(const Study *study, int k, const Spectrum *spectrum)
{
    double complex *copy;
    TRY(ALLOCATE(study->pool, copy, spectrum->count));
    for (Index i = 0; i < spectrum->count; i++)
        copy[i] = spectrum->eigenvalue[i];
    study->plotted[k] = (PlottedSpectrum){label_of(study, k), copy, spectrum->count,
                                          spectrum->finding != FOUND_DENSE};
    return OK;
}

static Status study_plan(Study *study, Pool *pool, int k)
{
    const Job job = {.controls = study->options->controls};
    const char *label = label_of(study, k);
    Plan plan = study->plans.item[k].plan;
    Result solve;
    Spectrum spectrum;
    TRY(prefer_cg(&study->solver, &plan));
    progress_step("solving with %s", label);
    TRY(solver_run(&study->solver, &plan, &job, pool, &solve));
    progress_step("finding the eigenvalues of %s", label);
    const Status status = find_spectrum(study, &plan, &solve, &spectrum);
    progress_clear();
    if (status == FAIL_METHOD) {
        print_error("%s: %s", label, failure_message());
        study->gravest = FAIL_METHOD;
        spectrum = (Spectrum){.finding = FOUND_NONE};
    } else {
        TRY(status);
    }
    TRY(spectrum_measure(&spectrum, job.controls.tol, &solve.notes));
    TRY(print_warnings_about(study->plans.count > 1 ? label : NULL, &solve.notes, NULL));
    print_spectrum(&study->report,
                   &(SpectrumRecord){study->solver.system, label, &spectrum, &solve});
    fflush(study->report.stream);
    return study->options->plot ? keep_for_plot(study, k, &spectrum) : OK;
}

static Status study_matrix(void *context)
{
    Study *study = context;
    const Inputs inputs = options_inputs(study->options, 0);
    Notes notes = {.pool = study->pool};
    System system;
    TRY(system_load(study->pool, &inputs, &notes, &system));
    TRY(print_warnings(&notes, NULL));
    if (system.a.rows != system.a.columns)
        return fail(FAIL_INPUT, "%s: the matrix is %d x %d, and only a square one has eigenvalues",
                    system.name, system.a.rows, system.a.columns);
    study->solver = (Solver){.pool = study->pool, .system = &system};
    solver_inspect(&study->solver);
    progress_start(study->pool);
    for (int k = 0; k < study->plans.count; k++) {
        Pool *pool;
        TRY(pool_create(study->pool, &pool));
        TRY(study_plan(study, pool, k));
        pool_free(pool);
    }
    if (!study->options->plot)
        return OK;
    return plot_spectra(study->pool, study->options->plot, system.name, study->plotted,
                        study->plans.count);
}

Status command_spectrum(Pool *pool, const Options *options, Status *reported)
{
    Study study = {pool, options,
                   .report = {outputs_take_stdout(options) ? stderr : stdout, options->format,
                              .quiet = options->quiet}};
    TRY(options_expect_operands(options, 1, 2, "MATRIX [RHS]"));
    TRY(expand_plans(&study));
    TRY(outputs_check(pool, options, &study.plans));
    TRY(team_run(options->controls.threads, study_matrix, &study));
    *reported = study.gravest;
    return OK;
}
