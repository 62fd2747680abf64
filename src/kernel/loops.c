#include "kernel/loops.h"

#include "base/memory.h"
#include "kernel/lanes.h"

/* Bytes by which requests run ahead of a pass. It reads more streams, and in shorter runs, than the
 * processor's own prefetcher follows. */
enum { VALUES_AHEAD = 4096, CODES_AHEAD = 1024, VECTORS_AHEAD = 768 };

ALWAYS_INLINE void prefetch(const void *address, ptrdiff_t bytes_ahead)
{
    __builtin_prefetch((const char *)address + bytes_ahead);
}

ALWAYS_INLINE Lanes product_at(const Scalar *x, const Scalar *y, bool conjugate)
{
    return lanes_multiply(conjugate ? lanes_conj(lanes_load(x)) : lanes_load(x), lanes_load(y));
}

/* Two sums side by side hide the latency of an addition. */
ALWAYS_INLINE Scalar sum_of_products(Offset n, const Scalar *x, const Scalar *y, bool conjugate)
{
    const Offset stride = 2 * (Offset)LANES;
    Lanes even = lanes_broadcast(0), odd = even;
    Offset i = 0;
    for (; i + stride <= n; i += stride) {
        even = lanes_add(even, product_at(x + i, y + i, conjugate));
        odd = lanes_add(odd, product_at(x + i + LANES, y + i + LANES, conjugate));
    }
    Scalar sum = lanes_sum(lanes_add(even, odd));
    for (; i < n; i++)
        sum += (conjugate ? scalar_conj(x[i]) : x[i]) * y[i];
    return sum;
}

static Scalar dot(Offset n, const Scalar *x, const Scalar *y)
{
    return sum_of_products(n, x, y, SCALAR_FIELD == FIELD_COMPLEX);
}

static Scalar bilinear(Offset n, const Scalar *x, const Scalar *y)
{
    return sum_of_products(n, x, y, false);
}

ALWAYS_INLINE Lanes scaled_at(Scalar a, const Scalar *x)
{
    return lanes_multiply(lanes_broadcast(a), lanes_load(x));
}

static void scale(Offset n, Scalar a, const Scalar *x, Scalar *out)
{
    Offset i = 0;
    for (; i + LANES <= n; i += LANES)
        lanes_store(out + i, scaled_at(a, x + i));
    for (; i < n; i++)
        out[i] = a * x[i];
}

static void add_scaled(Offset n, Scalar a, const Scalar *x, const Scalar *y, Scalar *out)
{
    Offset i = 0;
    for (; i + LANES <= n; i += LANES)
        lanes_store(out + i, lanes_add(scaled_at(a, x + i), lanes_load(y + i)));
    for (; i < n; i++)
        out[i] = a * x[i] + y[i];
}

static void combine(Offset n, Scalar a, const Scalar *x, Scalar b, const Scalar *y, Scalar *out)
{
    Offset i = 0;
    for (; i + LANES <= n; i += LANES)
        lanes_store(out + i, lanes_add(scaled_at(a, x + i), scaled_at(b, y + i)));
    for (; i < n; i++)
        out[i] = a * x[i] + b * y[i];
}

static void multiply(Offset n, const Scalar *x, const Scalar *y, Scalar *out)
{
    Offset i = 0;
    for (; i + LANES <= n; i += LANES)
        lanes_store(out + i, product_at(x + i, y + i, false));
    for (; i < n; i++)
        out[i] = x[i] * y[i];
}

/* The values of one slice, in either precision. `single` is a constant wherever this is inlined. */
typedef struct {
    const void *all;
    Offset first;
    bool single;
} Values;

ALWAYS_INLINE Scalar value_at(Values values, Offset k)
{
    return values.single ? ((const SingleScalar *)values.all)[values.first + k]
                         : ((const Scalar *)values.all)[values.first + k];
}

ALWAYS_INLINE Lanes add_slot(Lanes sum, Values values, Offset slot, Lanes x)
{
    const Offset k = values.first + slot * LANES;
    const size_t size = values.single ? sizeof(SingleScalar) : sizeof(Scalar);
    for (size_t line = 0; line < LANES * size; line += CACHE_LINE)
        prefetch((const char *)values.all + k * size + line, VALUES_AHEAD);
    const Lanes a = values.single ? lanes_load_single((const SingleScalar *)values.all + k)
                                  : lanes_load((const Scalar *)values.all + k);
    return lanes_add(sum, lanes_multiply(a, x));
}

ALWAYS_INLINE Lanes slice_product(uint32_t shape, Values values, const Index *code, const Scalar *x)
{
    const Offset slots = shape / SLICE_KINDS;
    Lanes sum = lanes_broadcast(0);
    if (shape % SLICE_KINDS == SLICE_RUN) {
        for (Offset s = 0; s < slots; s++)
            sum = add_slot(sum, values, s, lanes_load(x + code[s]));
    } else if (shape % SLICE_KINDS == SLICE_NEAR) {
        const NearSlot *near = (const NearSlot *)code;
        for (Offset s = 0; s < slots; s++) {
            prefetch(near + s, CODES_AHEAD);
            sum = add_slot(sum, values, s, lanes_gather_near(x + near[s].base, near[s].offset));
        }
    } else {
        for (Offset s = 0; s < slots; s++)
            sum = add_slot(sum, values, s, lanes_gather(x, code + s * LANES));
    }
    return sum;
}

ALWAYS_INLINE void finish_row(const Pass *pass, Offset i, Scalar t)
{
    if (pass->subtract)
        t = (pass->rhs ? pass->rhs[i] : 0) - t;
    if (pass->scale)
        t = pass->scale[i] * t;
    pass->out[i] = pass->keep ? pass->keep[i] + t : t;
}

ALWAYS_INLINE void finish_slice(const Pass *pass, Offset i, Lanes t)
{
    if (pass->subtract)
        t = lanes_subtract(pass->rhs ? lanes_load(pass->rhs + i) : lanes_broadcast(0), t);
    if (pass->scale)
        t = lanes_multiply(lanes_load(pass->scale + i), t);
    lanes_store(pass->out + i, pass->keep ? lanes_add(lanes_load(pass->keep + i), t) : t);
}

/* The rows of a SLICE_ROWS are stored in the order in which they are taken. */
ALWAYS_INLINE void pass_rows(const Pass *pass, const Slice *slice, Values values, const Index *code,
                             Direction direction)
{
    const Index rows = slice[1].row - slice->row;
    for (Index r = 0; r < rows; r++) {
        const Index length = *code++;
        Scalar sum = 0;
        for (Index k = 0; k < length; k++)
            sum += value_at(values, k) * pass->x[code[k]];
        finish_row(pass, slice->row + (direction == FORWARD ? r : rows - 1 - r), sum);
        code += length;
        values.first += length;
    }
}

ALWAYS_INLINE void prefetch_operands(const Pass *pass, const Slice *slice, ptrdiff_t direction)
{
    prefetch(pass->x + slice[direction * SLICES_AHEAD].farthest, 0);
    prefetch(pass->out + slice->row, direction * VECTORS_AHEAD);
    if (pass->rhs)
        prefetch(pass->rhs + slice->row, direction * VECTORS_AHEAD);
    if (pass->scale)
        prefetch(pass->scale + slice->row, direction * VECTORS_AHEAD);
}

ALWAYS_INLINE void pass_slices(const Layout a, const Pass pass, Index first, Index end,
                               Direction direction, bool single)
{
    const Slice *slice = a.slice + (direction == FORWARD ? first : end - 1);
    for (Index left = end - first; left > 0; left--, slice += direction) {
        const Values values = {a.value, (Offset)slice->value_at * LANES, single};
        const Index *code = a.code + (Offset)slice->code_at * CODE_UNIT;
        prefetch_operands(&pass, slice, direction);
        if (slice->shape % SLICE_KINDS == SLICE_ROWS) {
            pass_rows(&pass, slice, values, code, direction);
            continue;
        }
        const Lanes sum = slice_product(slice->shape, values, code, pass.x);
        const Index row = slice->row, rows = slice[1].row - row;
        if (rows == LANES) {
            finish_slice(&pass, row, sum);
            continue;
        }
        Scalar sums[LANES];
        lanes_store(sums, sum);
        for (Index r = 0; r < rows; r++)
            finish_row(&pass, row + r, sums[r]);
    }
}

ALWAYS_INLINE void pass_in_precision(const Layout *a, Pass pass, Index first, Index end,
                                     Direction direction)
{
    if (a->single)
        pass_slices(*a, pass, first, end, direction, true);
    else
        pass_slices(*a, pass, first, end, direction, false);
}

/* Where a slice is only a few instructions, its tests count: there the product and the two
 * substitutions are compiled apart, without the terms that they lack. */
static void run_pass(const Layout *a, const Pass *pass, Index first, Index end)
{
    enum { SPECIALISED = PACKS * SCALAR_WIDTH <= 2 };
    const Pass p = *pass;
    const bool forward = SPECIALISED && a->direction == FORWARD;
    const bool backward = SPECIALISED && a->direction == BACKWARD;
    if (forward && !p.subtract && !p.scale && !p.keep)
        pass_in_precision(a, (Pass){.x = p.x, .out = p.out}, first, end, FORWARD);
    else if (forward && p.subtract && p.rhs && p.scale && !p.keep)
        pass_in_precision(a, (Pass){p.x, p.out, true, p.rhs, p.scale, NULL}, first, end, FORWARD);
    else if (backward && p.subtract && !p.rhs && p.scale && p.keep)
        pass_in_precision(a, (Pass){p.x, p.out, true, NULL, p.scale, p.keep}, first, end, BACKWARD);
    else
        pass_in_precision(a, p, first, end, a->direction);
}

const Loops LOOPS_NAME = {dot, bilinear, scale, add_scaled, combine, multiply, run_pass};
