#include "graph/plan.h"
#include "common/limbs.h"

/* In 64-bit words: the dense system's size, and a bound on the XORs that solve it. */
#define MAX_DENSE_WORDS ((uint64_t)1 << 26)
#define MAX_DENSE_WORK ((uint64_t)1 << 36)

#define NO_ROW UINT32_MAX

typedef struct {
    const ec_tanner *graph;
    uint8_t *unknown;
    /* For each check: how many unknown bits it has, and the XOR of their indices. */
    uint32_t *open, *open_sum;
    /* Checks that have had one unknown bit, and those that closed without giving a bit. */
    uint32_t *ready, *spare;
    size_t ready_count, spare_count;
    uint32_t *aside;
    size_t aside_count;
} peeling;

static void settle(peeling *p, uint32_t bit, uint32_t source) {
    const uint32_t *checks = ec_tanner_first(&p->graph->bits, bit);
    p->unknown[bit] = 0;
    for (size_t i = ec_tanner_degree(&p->graph->bits, bit); i--;) {
        const uint32_t check = checks[i];
        p->open_sum[check] ^= bit;
        if (--p->open[check] == 1)
            p->ready[p->ready_count++] = check;
        else if (p->open[check] == 0 && check != source)
            p->spare[p->spare_count++] = check;
    }
}

static void peel(peeling *p, ec_plan *plan) {
    const ec_tanner *graph = p->graph;
    for (uint32_t bit = 0; bit < graph->bits.count; bit++) {
        const uint32_t *checks = ec_tanner_first(&graph->bits, bit);
        for (size_t i = p->unknown[bit] ? ec_tanner_degree(&graph->bits, bit) : 0; i--;) {
            p->open[checks[i]]++;
            p->open_sum[checks[i]] ^= bit;
        }
    }
    for (uint32_t check = 0; check < graph->checks.count; check++)
        if (p->open[check] == 1)
            p->ready[p->ready_count++] = check;
    for (uint32_t leftmost = 0; leftmost < graph->bits.count; leftmost++) {
        while (p->ready_count) {
            const uint32_t check = p->ready[--p->ready_count], bit = p->open_sum[check];
            if (p->open[check] == 1) {
                plan->peeled[plan->peeled_count++] = (ec_plan_step){check, bit};
                settle(p, bit, check);
            }
        }
        if (p->unknown[leftmost]) {
            p->aside[p->aside_count++] = leftmost;
            settle(p, leftmost, NO_ROW);
        }
    }
}

static void run_peeled(const ec_plan *plan, const ec_tanner *graph, uint64_t *slices) {
    for (size_t i = 0; i < plan->peeled_count; i++)
        slices[plan->peeled[i].bit] ^= ec_slices_check(graph, plan->peeled[i].check, slices);
}

/* A row for each spare check. Its first `words` say which of the bits set aside it sums, and the
 * rest which steps of the plan's `dense` it has become the sum of. */
typedef struct {
    uint64_t *rows, *slices;
    size_t words, stride;
    /* For each bit set aside, the row in which it comes last, or NO_ROW. */
    uint32_t *pivot_row;
    ec_progress *progress;
} dense_system;

/* Finds 64 columns at a time, by peeling with a single bit set in each lane. */
static bool fill_system(dense_system *s, const peeling *p, const ec_plan *plan) {
    const ec_tanner *graph = p->graph;
    for (size_t word = 0; word < s->words; word++) {
        memset(s->slices, 0, graph->bits.count * sizeof *s->slices);
        for (size_t i = 64 * word; i < ec_min(64 * word + 64, p->aside_count); i++)
            s->slices[p->aside[i]] = (uint64_t)1 << i % 64;
        run_peeled(plan, graph, s->slices);
        for (size_t r = 0; r < p->spare_count; r++)
            s->rows[r * s->stride + word] = ec_slices_check(graph, p->spare[r], s->slices);
        if (ec_must_stop(s->progress, EC_EDGE_STEPS * graph->bits.start[graph->bits.count]))
            return false;
    }
    return true;
}

/* Reduces a row by the pivot rows so far. Returns its last bit, or aside_count if none is left. */
static size_t reduce_row(dense_system *s, uint64_t *row, size_t aside_count, size_t rank) {
    for (size_t i = aside_count; i--;) {
        if (!ec_bit_at(row, i))
            continue;
        if (s->pivot_row[i] == NO_ROW)
            return i;
        const uint64_t *pivot = s->rows + s->pivot_row[i] * s->stride;
        ec_limbs_xor(row, pivot, i / 64 + 1);
        ec_limbs_xor(row + s->words, pivot + s->words, ec_limbs(rank));
    }
    return aside_count;
}

static bool eliminate(dense_system *s, const peeling *p, ec_plan *plan) {
    size_t rank = 0;
    for (uint32_t r = 0; r < p->spare_count && rank < p->aside_count; r++) {
        uint64_t *row = s->rows + r * s->stride;
        const size_t last = reduce_row(s, row, p->aside_count, rank);
        if (last < p->aside_count) {
            s->pivot_row[last] = r;
            row[s->words + rank / 64] |= (uint64_t)1 << rank % 64;
            plan->dense[rank++].check = p->spare[r];
        }
        if (ec_must_stop(s->progress, rank * s->stride))
            return false;
    }
    return true;
}

/* Back-substitution. Pivots are taken from the left, so each needs only rows already finished. */
static bool invert(dense_system *s, const peeling *p, ec_plan *plan) {
    const size_t width = plan->inverse_words;
    uint32_t *pivots = s->pivot_row; /* overwritten behind the scan, with the pivots' columns */
    for (uint32_t i = 0; i < p->aside_count; i++) {
        if (s->pivot_row[i] == NO_ROW)
            continue;
        const uint64_t *row = s->rows + s->pivot_row[i] * s->stride;
        uint64_t *result = plan->inverse + plan->dense_count * width;
        memcpy(result, row + s->words, width * sizeof *row);
        for (size_t earlier = 0; earlier < plan->dense_count; earlier++)
            if (ec_bit_at(row, pivots[earlier]))
                ec_limbs_xor(result, plan->inverse + earlier * width, width);
        pivots[plan->dense_count] = i;
        plan->dense[plan->dense_count++].bit = p->aside[i];
        if (ec_must_stop(s->progress, plan->dense_count * (width + 1)))
            return false;
    }
    return true;
}

static bool solve_aside(const peeling *p, ec_plan *plan, ec_progress *progress) {
    const size_t n = p->graph->bits.count, most = ec_min(p->spare_count, p->aside_count);
    if (!most)
        return true;
    plan->inverse_words = ec_limbs(most);
    dense_system s = {.words = ec_limbs(p->aside_count), .progress = progress};
    s.stride = s.words + plan->inverse_words;
    const uint64_t size = (uint64_t)p->spare_count * s.stride;
    const uint64_t filling = (uint64_t)s.words * p->graph->bits.start[n] * 8;
    if (size > MAX_DENSE_WORDS || size * most + filling > MAX_DENSE_WORK)
        return false;

    plan->dense = ec_scratch(progress, most, sizeof *plan->dense);
    plan->inverse = ec_scratch(progress, most * plan->inverse_words, sizeof *plan->inverse);
    s.rows = ec_scratch(progress, (size_t)size, sizeof *s.rows);
    s.slices = ec_scratch(progress, n, sizeof *s.slices);
    s.pivot_row = ec_scratch(progress, p->aside_count, sizeof *s.pivot_row);
    bool done = !ec_stopped(progress);
    if (done) {
        memset(s.pivot_row, 0xFF, p->aside_count * sizeof *s.pivot_row);
        done = fill_system(&s, p, plan) && eliminate(&s, p, plan) && invert(&s, p, plan);
    }
    free(s.rows);
    free(s.slices);
    free(s.pivot_row);
    return done;
}

bool ec_plan_build(ec_plan *plan, const ec_tanner *graph, const uint8_t *unknown,
                   ec_progress *progress) {
    const size_t n = graph->bits.count, m = graph->checks.count;
    *plan = (ec_plan){.peeled = ec_scratch(progress, n, sizeof *plan->peeled)};
    peeling p = {.graph = graph,
                 .unknown = ec_scratch(progress, n, 1),
                 .open = ec_scratch(progress, 4 * m + n, sizeof *p.open)};
    bool done = !ec_stopped(progress);
    if (done) {
        p.open_sum = p.open + m;
        p.ready = p.open + 2 * m;
        p.spare = p.open + 3 * m;
        p.aside = p.open + 4 * m;
        memcpy(p.unknown, unknown, n);
        peel(&p, plan);
        done = solve_aside(&p, plan, progress);
        plan->free_count = p.aside_count - plan->dense_count;
    }
    free(p.unknown);
    free(p.open);
    return done;
}

void ec_plan_free(ec_plan *plan) {
    free(plan->peeled);
    free(plan->dense);
    free(plan->inverse);
}

void ec_plan_solve(const ec_plan *plan, const ec_tanner *graph, uint64_t *slices,
                   uint64_t *scratch) {
    for (size_t i = 0; i < plan->dense_count; i++)
        slices[plan->dense[i].bit] = 0;
    run_peeled(plan, graph, slices);
    if (!plan->dense_count)
        return;
    for (size_t i = 0; i < plan->dense_count; i++)
        scratch[i] = ec_slices_check(graph, plan->dense[i].check, slices);
    for (size_t i = 0; i < plan->dense_count; i++) {
        const uint64_t *row = plan->inverse + i * plan->inverse_words;
        uint64_t sum = 0;
        for (size_t word = 0; word < plan->inverse_words; word++)
            for (uint64_t terms = row[word]; terms; terms &= terms - 1)
                sum ^= scratch[64 * word + ec_lowest_bit(terms)];
        slices[plan->dense[i].bit] = sum;
    }
    run_peeled(plan, graph, slices);
}

void ec_plan_encode(const ec_plan *plan, const ec_tanner *graph, const uint32_t *positions,
                    size_t k, const uint8_t *messages, size_t frames, uint8_t *words,
                    ec_progress *progress) {
    const size_t n = graph->bits.count;
    uint64_t *slices = ec_scratch(progress, n + ec_max(k, plan->dense_count), sizeof *slices);
    if (!slices)
        return;
    uint64_t *scratch = slices + n;
    for (size_t first = 0; first < frames; first += EC_SLICE_FRAMES) {
        if (ec_slices_must_stop(graph, progress) ||
            ec_must_stop(progress, (uint64_t)plan->dense_count * plan->dense_count))
            break;
        const size_t group = ec_min(EC_SLICE_FRAMES, frames - first);
        ec_slices_from_rows(messages + first * k, group, k, scratch);
        for (size_t i = 0; i < k; i++)
            slices[positions[i]] = scratch[i];
        ec_plan_solve(plan, graph, slices, scratch);
        ec_slices_to_rows(slices, group, n, words + first * n);
    }
    free(slices);
}
