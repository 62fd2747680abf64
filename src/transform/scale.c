#include "transform/scale.h"

#include "method_tables.h"

static const ScaleMethod PER_FIELD(scale_none) = {
    {"none", .summary = "as in the file", .traits = KEEPS_SYMMETRY}, NULL};

#define DECLARE(name) extern const ScaleMethod PER_FIELD(scale_##name);
#define ENTRY(name) &PER_FIELD(scale_##name).method,
EACH_SCALE(DECLARE)

static const Method *const methods[] = {&method_auto, ENTRY(none) EACH_SCALE(ENTRY) NULL};

const Catalogue scale_catalogue = {"scaling", methods};

Status scale_find(const ScaleInput *in, Mapping *mapping)
{
    const ScaleMethod *method =
        (const ScaleMethod *)catalogue_find(&scale_catalogue, in->spec->method->name);
    *mapping = (Mapping){0};
    return method->find ? method->find(in, mapping) : OK;
}
