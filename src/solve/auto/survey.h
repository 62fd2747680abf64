/* What auto wants to know beyond the Properties. It reads a sample of the rows, so it costs next
 * to nothing, and its findings are hints: a plan that rests on a wrong one is given up. */
#ifndef ITSOLVE_SOLVE_AUTO_SURVEY_H
#define ITSOLVE_SOLVE_AUTO_SURVEY_H

#include "sparse/properties.h"

typedef struct {
    Index rows, columns;
    Offset entries;
    Field field;
    Properties properties;
    bool local;  /* neighbours have near numbers */
    Index block; /* so many consecutive unknowns belong to one node; 1 if none do */

    /* Shares of the rows. */
    double dominant;  /* the diagonal outweighs the rest by a margin */
    double weighty;   /* it is not much lighter than the rest */
    double diffusive; /* the rest is mostly of the other sign, and does not outweigh it */
    double shifted;   /* it does outweigh it, as in a wave equation */
    double anchored;  /* the diagonal is not negligible, and the largest entry has a mirror image */
    double displaced; /* another entry outweighs the rest */
    double indefinite; /* there is a negative principal minor of order 2 */
} Survey;

typedef void TakeSurvey(const Csr *a, const Properties *properties, Survey *survey);
TakeSurvey survey_real, survey_complex;

static inline void survey_take(const Csr *a, const Properties *properties, Survey *survey)
{
    (a->field == FIELD_COMPLEX ? survey_complex : survey_real)(a, properties, survey);
}

#endif
