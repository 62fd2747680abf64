/* A fused operation runs several loops on one piece while that piece is in the cache. */
#include "kernel/vector.h"

#include "base/team.h"
#include "kernel/loops.h"
#include "kernel/work.h"

#include <string.h>

enum { GRAIN = 4096 / SCALAR_WIDTH, DOTS_AT_ONCE = 32 };

typedef struct {
    Scalar a, b;
    const Scalar *x, *y;
    Scalar *out, *second_out;
    const Index *from;
    int count;
    Scalar *const *v;
    const Scalar *h;
    Scalar *partial;
} Operands;

static void for_pieces(Index n, PieceTask *task, Operands operands)
{
    parallel_for(n, reduction_grain(n, GRAIN), task, &operands);
}

/* Runs a task that leaves one number a piece in `partial`, and gives their count. */
static int64_t collect(Index n, PieceTask *task, Operands operands, Scalar *partial)
{
    operands.partial = partial;
    for_pieces(n, task, operands);
    return divide_up(n, reduction_grain(n, GRAIN));
}

static Scalar sum_pieces(Index n, PieceTask *task, Operands operands)
{
    Scalar partial[MAX_PIECES], sum = 0;
    const int64_t pieces = collect(n, task, operands, partial);
    for (int64_t p = 0; p < pieces; p++)
        sum += partial[p];
    return sum;
}

static Offset length_of(Piece piece)
{
    return piece.end - piece.begin;
}

/* A factor of 1 or -1 is no multiplication on paper. */
static void count_scaling(Index n, Scalar a)
{
    if (a != 1 && a != -1)
        work_add(n);
}

static void zero_piece(void *context, Piece piece)
{
    const Operands *o = context;
    memset(o->out + piece.begin, 0, (size_t)length_of(piece) * sizeof(Scalar));
}

void vector_zero(Index n, Scalar *x)
{
    for_pieces(n, zero_piece, (Operands){.out = x});
}

static void copy_piece(void *context, Piece piece)
{
    const Operands *o = context;
    memcpy(o->out + piece.begin, o->x + piece.begin, (size_t)length_of(piece) * sizeof(Scalar));
}

void vector_copy(Index n, const Scalar *x, Scalar *out)
{
    if (out != x)
        for_pieces(n, copy_piece, (Operands){.x = x, .out = out});
}

static void scale_piece(void *context, Piece piece)
{
    const Operands *o = context;
    loops()->scale(length_of(piece), o->a, o->x + piece.begin, o->out + piece.begin);
}

void vector_scale(Index n, Scalar a, const Scalar *x, Scalar *out)
{
    count_scaling(n, a);
    for_pieces(n, scale_piece, (Operands){.a = a, .x = x, .out = out});
}

static void add_scaled_piece(void *context, Piece piece)
{
    const Operands *o = context;
    const Offset i = piece.begin;
    loops()->add_scaled(length_of(piece), o->a, o->x + i, o->y + i, o->out + i);
}

void vector_add_scaled(Index n, Scalar a, const Scalar *x, const Scalar *y, Scalar *out)
{
    count_scaling(n, a);
    for_pieces(n, add_scaled_piece, (Operands){.a = a, .x = x, .y = y, .out = out});
}

void vector_axpy(Index n, Scalar a, const Scalar *x, Scalar *y)
{
    vector_add_scaled(n, a, x, y, y);
}

static void combine_piece(void *context, Piece piece)
{
    const Operands *o = context;
    const Offset i = piece.begin;
    loops()->combine(length_of(piece), o->a, o->x + i, o->b, o->y + i, o->out + i);
}

void vector_combine(Index n, Scalar a, const Scalar *x, Scalar b, const Scalar *y, Scalar *out)
{
    count_scaling(n, a);
    count_scaling(n, b);
    for_pieces(n, combine_piece, (Operands){.a = a, .x = x, .b = b, .y = y, .out = out});
}

static void multiply_piece(void *context, Piece piece)
{
    const Operands *o = context;
    const Offset i = piece.begin;
    loops()->multiply(length_of(piece), o->x + i, o->y + i, o->out + i);
}

void vector_multiply(Index n, const Scalar *x, const Scalar *y, Scalar *out)
{
    work_add(n);
    for_pieces(n, multiply_piece, (Operands){.x = x, .y = y, .out = out});
}

static void gather_piece(void *context, Piece piece)
{
    const Operands o = *(const Operands *)context;
    for (Offset i = piece.begin; i < piece.end; i++)
        o.out[i] = o.x[o.from[i]];
}

void vector_gather(Index n, const Index *from, const Scalar *x, Scalar *restrict out)
{
    for_pieces(n, from ? gather_piece : copy_piece, (Operands){.from = from, .x = x, .out = out});
}

static void dot_piece(void *context, Piece piece)
{
    const Operands *o = context;
    const Offset i = piece.begin;
    o->partial[piece.index] = loops()->dot(length_of(piece), o->x + i, o->y + i);
}

Scalar vector_dot(Index n, const Scalar *x, const Scalar *y)
{
    work_add(n);
    return sum_pieces(n, dot_piece, (Operands){.x = x, .y = y});
}

static void bilinear_piece(void *context, Piece piece)
{
    const Operands *o = context;
    const Offset i = piece.begin;
    o->partial[piece.index] = loops()->bilinear(length_of(piece), o->x + i, o->y + i);
}

Scalar vector_bilinear(Index n, const Scalar *x, const Scalar *y)
{
    work_add(n);
    return sum_pieces(n, bilinear_piece, (Operands){.x = x, .y = y});
}

/* The larger, with a NaN as infinity so that it is not lost. */
static double larger(double largest, double size)
{
    return size <= largest ? largest : isnan(size) ? INFINITY : size;
}

static void max_piece(void *context, Piece piece)
{
    const Operands *o = context;
    double largest = 0;
    for (Offset i = piece.begin; i < piece.end; i++)
        largest = larger(largest, scalar_abs(o->x[i]));
    o->partial[piece.index] = largest;
}

double vector_max_norm(Index n, const Scalar *x)
{
    Scalar partial[MAX_PIECES];
    const int64_t pieces = collect(n, max_piece, (Operands){.x = x}, partial);
    double largest = 0;
    for (int64_t p = 0; p < pieces; p++)
        largest = larger(largest, scalar_real(partial[p]));
    return largest;
}

static void scaled_squares_piece(void *context, Piece piece)
{
    const Operands *o = context;
    double sum = 0;
    for (Offset i = piece.begin; i < piece.end; i++)
        sum += scalar_abs_squared(o->x[i] / scalar_real(o->a));
    o->partial[piece.index] = sum;
}

/* |x| from its sum of squares, which is taken again in other units if it left the safe range. */
static double norm_from(Scalar squares, Index n, const Scalar *x)
{
    const double sum = scalar_real(squares);
    if (sum >= DBL_MIN / DBL_EPSILON && sum <= DBL_MAX)
        return sqrt(sum);
    const double largest = vector_max_norm(n, x);
    if (largest == 0 || !isfinite(largest))
        return largest;
    const double unit = ldexp(1, ilogb(largest));
    const Scalar scaled = sum_pieces(n, scaled_squares_piece, (Operands){.a = unit, .x = x});
    return unit * sqrt(scalar_real(scaled));
}

double vector_norm(Index n, const Scalar *x)
{
    return norm_from(sum_pieces(n, dot_piece, (Operands){.x = x, .y = x}), n, x);
}

static void step_piece(void *context, Piece piece)
{
    const Operands *o = context;
    const Offset i = piece.begin, n = length_of(piece);
    Scalar *x = o->out + i, *r = o->second_out + i;
    loops()->add_scaled(n, o->a, o->x + i, x, x);
    loops()->add_scaled(n, -o->a, o->y + i, r, r);
    o->partial[piece.index] = loops()->dot(n, r, r);
}

double vector_step(Index n, Scalar a, const Scalar *p, const Scalar *q, Scalar *x, Scalar *r)
{
    count_scaling(n, a);
    count_scaling(n, -a);
    const Operands operands = {.a = a, .x = p, .y = q, .out = x, .second_out = r};
    return norm_from(sum_pieces(n, step_piece, operands), n, r);
}

static void dots_piece(void *context, Piece piece)
{
    const Operands *o = context;
    for (int k = 0; k < o->count; k++)
        o->partial[piece.index * o->count + k] =
            loops()->dot(length_of(piece), o->v[k] + piece.begin, o->x + piece.begin);
}

void vector_dots(Index n, int count, Scalar *const *v, const Scalar *w, Scalar *h)
{
    work_add((Offset)n * count);
    Scalar partial[MAX_PIECES * DOTS_AT_ONCE];
    for (int first = 0; first < count; first += DOTS_AT_ONCE) {
        const int some = MIN(DOTS_AT_ONCE, count - first);
        const int64_t pieces =
            collect(n, dots_piece, (Operands){.count = some, .v = v + first, .x = w}, partial);
        for (int k = 0; k < some; k++) {
            h[first + k] = 0;
            for (int64_t p = 0; p < pieces; p++)
                h[first + k] += partial[p * some + k];
        }
    }
}

static void add_many_piece(void *context, Piece piece)
{
    const Operands *o = context;
    const Offset n = length_of(piece);
    Scalar *w = o->out + piece.begin;
    for (int k = 0; k < o->count; k++)
        loops()->add_scaled(n, o->a * o->h[k], o->v[k] + piece.begin, w, w);
    o->partial[piece.index] = loops()->dot(n, w, w);
}

double vector_add_many(Index n, int count, double a, const Scalar *h, Scalar *const *v, Scalar *w)
{
    work_add((Offset)n * count);
    const Operands operands = {.a = a, .count = count, .h = h, .v = v, .out = w};
    return norm_from(sum_pieces(n, add_many_piece, operands), n, w);
}
