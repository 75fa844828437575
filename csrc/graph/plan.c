#include "graph/plan.h"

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
    ec_graph_poll poll;
    size_t since_poll;
} dense_system;

static bool has_bit(const uint64_t *row, size_t i) { return row[i / 64] >> i % 64 & 1; }

static void add_words(uint64_t *restrict target, const uint64_t *restrict source, size_t count) {
    for (size_t i = 0; i < count; i++)
        target[i] ^= source[i];
}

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
        if (ec_graph_stopped(s->poll, &s->since_poll, graph->bits.start[graph->bits.count]))
            return false;
    }
    return true;
}

/* Reduces a row by the pivot rows so far. Returns its last bit, or aside_count if none is left. */
static size_t reduce_row(dense_system *s, uint64_t *row, size_t aside_count, size_t rank) {
    for (size_t i = aside_count; i--;) {
        if (!has_bit(row, i))
            continue;
        if (s->pivot_row[i] == NO_ROW)
            return i;
        const uint64_t *pivot = s->rows + s->pivot_row[i] * s->stride;
        add_words(row, pivot, i / 64 + 1);
        add_words(row + s->words, pivot + s->words, (rank + 63) / 64);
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
        if (ec_graph_stopped(s->poll, &s->since_poll, rank * s->stride / 8))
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
            if (has_bit(row, pivots[earlier]))
                add_words(result, plan->inverse + earlier * width, width);
        pivots[plan->dense_count] = i;
        plan->dense[plan->dense_count++].bit = p->aside[i];
        if (ec_graph_stopped(s->poll, &s->since_poll, plan->dense_count * width / 4))
            return false;
    }
    return true;
}

static ec_graph_status solve_aside(const peeling *p, ec_plan *plan, ec_graph_poll poll) {
    const size_t n = p->graph->bits.count, most = ec_min(p->spare_count, p->aside_count);
    if (!most)
        return EC_GRAPH_DONE;
    plan->inverse_words = (most + 63) / 64;
    dense_system s = {.words = (p->aside_count + 63) / 64, .poll = poll};
    s.stride = s.words + plan->inverse_words;
    const uint64_t size = (uint64_t)p->spare_count * s.stride;
    const uint64_t filling = (uint64_t)s.words * p->graph->bits.start[n] * 8;
    if (size > MAX_DENSE_WORDS || size * most + filling > MAX_DENSE_WORK)
        return EC_GRAPH_TOO_LARGE;

    plan->dense = malloc(most * sizeof *plan->dense);
    plan->inverse = malloc(most * plan->inverse_words * sizeof *plan->inverse);
    s.rows = calloc((size_t)size, sizeof *s.rows);
    s.slices = malloc(n * sizeof *s.slices);
    s.pivot_row = malloc(p->aside_count * sizeof *s.pivot_row);
    ec_graph_status status = EC_GRAPH_NO_MEMORY;
    if (plan->dense && plan->inverse && s.rows && s.slices && s.pivot_row) {
        memset(s.pivot_row, 0xFF, p->aside_count * sizeof *s.pivot_row);
        const bool done = fill_system(&s, p, plan) && eliminate(&s, p, plan) && invert(&s, p, plan);
        status = done ? EC_GRAPH_DONE : EC_GRAPH_STOPPED;
    }
    free(s.rows);
    free(s.slices);
    free(s.pivot_row);
    return status;
}

ec_graph_status ec_plan_build(ec_plan *plan, const ec_tanner *graph, const uint8_t *unknown,
                              ec_graph_poll poll) {
    const size_t n = graph->bits.count, m = graph->checks.count;
    *plan = (ec_plan){.peeled = malloc(n * sizeof *plan->peeled)};
    peeling p = {.graph = graph, .unknown = malloc(n), .open = calloc(4 * m + n, sizeof *p.open)};
    ec_graph_status status = EC_GRAPH_NO_MEMORY;
    if (plan->peeled && p.unknown && p.open) {
        p.open_sum = p.open + m;
        p.ready = p.open + 2 * m;
        p.spare = p.open + 3 * m;
        p.aside = p.open + 4 * m;
        memcpy(p.unknown, unknown, n);
        peel(&p, plan);
        status = solve_aside(&p, plan, poll);
        plan->free_count = p.aside_count - plan->dense_count;
    }
    free(p.unknown);
    free(p.open);
    return status;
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

ec_graph_status ec_plan_encode(const ec_plan *plan, const ec_tanner *graph,
                               const uint32_t *positions, size_t k, const uint8_t *messages,
                               size_t frames, uint8_t *words) {
    const size_t n = graph->bits.count;
    uint64_t *slices = calloc(n + ec_max(k, plan->dense_count), sizeof *slices);
    if (!slices)
        return EC_GRAPH_NO_MEMORY;
    uint64_t *scratch = slices + n;
    for (size_t first = 0; first < frames; first += EC_SLICE_FRAMES) {
        const size_t group = ec_min(EC_SLICE_FRAMES, frames - first);
        ec_slices_from_rows(messages + first * k, group, k, scratch);
        for (size_t i = 0; i < k; i++)
            slices[positions[i]] = scratch[i];
        ec_plan_solve(plan, graph, slices, scratch);
        ec_slices_to_rows(slices, group, n, words + first * n);
    }
    free(slices);
    return EC_GRAPH_DONE;
}
