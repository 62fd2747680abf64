/* What `itsolve info` prints. */
#ifndef ITSOLVE_REPORT_INFO_H
#define ITSOLVE_REPORT_INFO_H

#include "report/fields.h"
#include "solve/auto/portrait.h"

/* In the forms csv and summary, only the `first` has a header. */
void print_portrait(FILE *stream, Format format, const Portrait *portrait, const Notes *notes,
                    bool first);

#endif
