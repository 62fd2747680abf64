/* Scalings. To add one: define `const ScaleMethod PER_FIELD(scale_NAME)` and list it in
 * scale/meson.build. */
#ifndef ITSOLVE_TRANSFORM_SCALE_H
#define ITSOLVE_TRANSFORM_SCALE_H

#include "base/notes.h"
#include "base/spec.h"
#include "transform/stage.h"

#define scale_catalogue PER_FIELD(scale_catalogue)
#define scale_find PER_FIELD(scale_find)

typedef struct {
    Pool *pool; /* for the mapping's arrays */
    Notes *notes;
    const Spec *spec;
    const Csr *a;
    Symmetry symmetry;
    bool needs_symmetry; /* the accelerator or the preconditioner relies on it */
} ScaleInput;

typedef struct {
    Method method;
    Status (*find)(const ScaleInput *in, Mapping *mapping);
} ScaleMethod;

extern const Catalogue scale_catalogue;

Status scale_find(const ScaleInput *in, Mapping *mapping);

#endif
