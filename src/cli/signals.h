/* Ctrl-C, SIGTERM and closed pipes. Ending at once means dying of the signal, as the shell expects,
 * with no temporary file left. */
#ifndef ITSOLVE_CLI_SIGNALS_H
#define ITSOLVE_CLI_SIGNALS_H

/* What the first SIGINT or SIGTERM does. A second always ends the process at once. */
typedef enum {
    INTERRUPT_ENDS,   /* there is nothing to save */
    INTERRUPT_ASKS,   /* it calls interrupt_request */
    INTERRUPT_HURRIES /* likewise, but ends the process if this state lasts two more seconds */
} InterruptEffect;

/* Begins with INTERRUPT_ENDS. */
void signals_install(void);

void signals_set_effect(InterruptEffect effect);

/* A closed pipe ends the process, unless this has been called because files remain to be written.
 */
void signals_outlive_pipe(void);

#endif
