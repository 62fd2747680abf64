/* The output of itsolve spectrum. */
#ifndef ITSOLVE_REPORT_SPECTRUM_H
#define ITSOLVE_REPORT_SPECTRUM_H

#include "report/fields.h"
#include "spectrum/spectrum.h"

typedef struct {
    FILE *stream;
    Format format;
    bool quiet;      /* the text leaves out the list of eigenvalues */
    int label_width; /* of the text's table, or 0 for a single run in full */
    bool has_begun;
} SpectrumReport;

typedef struct {
    const System *system;
    const char *method;
    const Spectrum *spectrum;
    const Result *solve; /* of the same plan, with the notes of both */
} SpectrumRecord;

void print_spectrum(SpectrumReport *report, const SpectrumRecord *record);

#endif
