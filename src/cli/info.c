/* itsolve info: what a matrix is, and what auto would do with it. */
#include "cli/commands.h"

#include "base/team.h"
#include "cli/outputs.h"
#include "report/info.h"
#include "report/plot/plot.h"
#include "report/terminal.h"
#include "transform/order.h"

typedef struct {
    Pool *pool;
    const Options *options;
    Plans plans;
    int operand, printed;
} Request;

/* One panel for each plan: in the order that it names, else as in the file. */
static Status draw_patterns(const Request *request, const System *system, const Portrait *portrait)
{
    Pool *pool = request->pool;
    PlottedOrder *panel;
    TRY(ALLOCATE(pool, panel, request->plans.count));
    for (int k = 0; k < request->plans.count; k++) {
        const Spec *order = &request->plans.item[k].plan.order;
        if (order->method == &method_auto && portrait->proposals > 0)
            order = &portrait->proposal[0].plan.order;
        const bool moves = !spec_is_open(order) && !spec_names(order, "natural");
        if (moves && system->a.rows != system->a.columns)
            return fail(FAIL_USAGE, "-r %s needs a square matrix", order->method->name);
        Index *row_from = NULL;
        if (moves && system->a.rows > 0)
            TRY(order_find(pool, order, &system->a, system->grid, &row_from));
        panel[k] = (PlottedOrder){moves ? order->method->name : "natural", row_from};
    }
    return plot_patterns(pool, request->options->plot, system->name, &system->a, panel,
                         request->plans.count);
}

static Status describe_matrix(void *context)
{
    Request *request = context;
    const Options *options = request->options;
    Pool *pool = request->pool;
    Notes notes = {.pool = pool};
    System system = {.name = options->operands.item[request->operand], .grid = options->grid};
    Portrait *portrait;
    TRY(matrix_load(pool, system.name, options->zero_based, &notes, &system.a, &system.mirrored));
    TRY(check_grid(system.grid, system.a.rows));
    TRY(print_warnings(&notes, NULL));
    TRY(ALLOCATE(pool, portrait, 1));
    TRY(portray(pool, &system, &request->plans.item[0].plan, portrait));
    if (!outputs_take_stdout(options))
        print_portrait(stdout, options->format, portrait, &notes, request->printed++ == 0);
    return options->plot ? draw_patterns(request, &system, portrait) : OK;
}

Status command_info(Pool *pool, const Options *options, Status *reported)
{
    Request request = {.options = options};
    const bool several = options->each && !options->plot;
    TRY(options_expect_operands(options, 1, several ? INDEX_MAX : 1, "MATRIX"));
    TRY(plans_expand(pool, options, &request.plans));
    TRY(outputs_check(pool, options, &request.plans));
    for (; request.operand < options->operands.count; request.operand++) {
        TRY(pool_create(pool, &request.pool));
        const Status status = team_run(options->controls.threads, describe_matrix, &request);
        if (status != OK)
            print_error("%s", failure_message());
        *reported = MAX(*reported, status);
        pool_free(request.pool);
    }
    return OK;
}
