#include "cli/signals.h"

#include "base/clock.h"
#include "base/interrupt.h"
#include "io/output.h"

#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

/* timeout(1) and MPI launchers deliver one request twice: to the process, and to its group. */
static const double ECHO_SECONDS = 0.05;
enum { PATIENCE_SECONDS = 2 };

static _Atomic InterruptEffect current_effect;
static atomic_int first_signal;
static _Atomic double first_time = -1;

static void handle(int number, void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

static void die_of(int number)
{
    output_discard_all();
    handle(number, SIG_DFL);
    raise(number);
}

static void on_alarm(int number)
{
    (void)number;
    if (current_effect == INTERRUPT_HURRIES)
        die_of(first_signal);
}

static void on_interrupt(int number)
{
    const double now = clock_seconds();
    double first = -1;
    if (atomic_compare_exchange_strong(&first_time, &first, now))
        first = now;
    if (current_effect == INTERRUPT_ENDS || now - first > ECHO_SECONDS)
        die_of(number);
    first_signal = number;
    interrupt_request();
    if (current_effect == INTERRUPT_HURRIES) {
        handle(SIGALRM, on_alarm);
        alarm(PATIENCE_SECONDS);
    }
}

void signals_install(void)
{
    handle(SIGINT, on_interrupt);
    handle(SIGTERM, on_interrupt);
    handle(SIGPIPE, die_of);
    handle(SIGXFSZ, SIG_IGN); /* the write then fails, and is reported */
}

void signals_set_effect(InterruptEffect effect)
{
    current_effect = effect;
}

void signals_outlive_pipe(void)
{
    handle(SIGPIPE, SIG_IGN);
}
