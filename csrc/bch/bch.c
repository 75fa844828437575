#include "bch/bch.h"

#include "bch/kernels.h"
#include "bch/locator.h"
#include "bch/roots.h"

struct ec_bch {
    const ec_bch_kernels *kernels;
    size_t t, parity_bits, parity_size;
    /* The bits of the parity's last byte that are not padding, most significant first. */
    uint8_t last_bits;
    uint8_t *mask;
    ec_bch_divisor divisor;
    ec_bch_solver solver;
    ec_bch_search search;
};

typedef struct {
    /* The start of the one block that all of this lies in. */
    uint64_t *division;
    void *search;
    uint32_t *solver, *locator, *exponents;
    uint8_t *remainder, *reversed;
} workspace;

ec_bch *ec_bch_new(const ec_field *field, size_t k, size_t parity_bits, size_t t,
                   const uint8_t *generator, const uint8_t *mask) {
    EC_ASSERT(field->kind == EC_FIELD_BINARY && k > 0 && k + parity_bits <= field->period);
    EC_ASSERT(t > 0 && 2 * t <= parity_bits);
    const size_t words = (parity_bits + 63) / 64, size = (parity_bits + 7) / 8;
    ec_bch *code = malloc(sizeof *code);
    if (!code)
        return NULL;
    *code = (ec_bch){.kernels = ec_bch_kernels_for(field->backend),
                     .t = t,
                     .parity_bits = parity_bits,
                     .parity_size = size,
                     .last_bits = (uint8_t)(0xFF << (8 * size - parity_bits)),
                     .mask = calloc(words, 8),
                     .divisor = {words, calloc(words, 8), NULL}};
    if (code->mask && code->divisor.low) {
        memcpy(code->mask, mask, size);
        for (size_t i = 0; i < size; i++)
            code->divisor.low[i / 8] |= (uint64_t)generator[i] << (56 - i % 8 * 8);
        code->divisor.table = code->kernels->new_division_table(&code->divisor, (k + 7) / 8);
    }
    if (code->divisor.table && ec_bch_solver_init(&code->solver, field, t, parity_bits) &&
        ec_bch_search_init(&code->search, field, k + parity_bits, t))
        return code;
    ec_bch_free(code);
    return NULL;
}

void ec_bch_free(ec_bch *code) {
    if (!code)
        return;
    ec_bch_search_free(&code->search);
    ec_bch_solver_free(&code->solver);
    ec_aligned_free(code->divisor.table);
    free(code->divisor.low);
    free(code->mask);
    free(code);
}

static bool workspace_init(workspace *work, const ec_bch *code, size_t width, ec_call *call) {
    const size_t words = code->divisor.words, terms = code->t + 1;
    const size_t division = 2 * words + 4, solver = ec_bch_solver_scratch(code->t);
    const size_t search = (ec_bch_search_scratch(&code->search) + 7) / 8;
    work->division = ec_aligned_scratch(call, 8 * (division + search) + 4 * (solver + 2 * terms) +
                                                  8 * words + ec_max(width, code->parity_size));
    if (!work->division)
        return false;
    work->search = work->division + division;
    work->solver = (uint32_t *)(work->division + division + search);
    work->locator = work->solver + solver;
    work->exponents = work->locator + terms;
    work->remainder = (uint8_t *)(work->exponents + terms);
    work->reversed = work->remainder + 8 * words;
    return true;
}

static uint64_t xor_word(uint8_t *target, const uint8_t *source) {
    uint64_t a, b;
    memcpy(&a, target, 8);
    memcpy(&b, source, 8);
    a ^= b;
    memcpy(target, &a, 8);
    return a;
}

/* Leaves a block's masked parity in `remainder`, most significant bit first. */
static void find_parity(const ec_bch *code, const ec_bch_blocks *blocks, size_t index,
                        const workspace *work) {
    const uint8_t *data = ec_row_at(blocks->data, index);
    if (blocks->little) {
        code->kernels->reverse_bits(work->reversed, data, blocks->data.width);
        data = work->reversed;
    }
    code->kernels->divide(&code->divisor, data, blocks->data.width, work->remainder,
                          work->division);
    for (size_t i = 0; i < code->parity_size; i += 8)
        xor_word(work->remainder + i, code->mask + i);
}

/* Leaves the whole word's remainder in `remainder`, and says whether it is zero. */
static bool is_codeword(const ec_bch *code, const ec_bch_blocks *blocks, size_t index,
                        const workspace *work) {
    const size_t last = code->parity_size - 1;
    const uint8_t *parity = ec_row_at(blocks->parity, index);
    uint8_t *remainder = work->remainder;
    find_parity(code, blocks, index, work);
    if (blocks->little) {
        code->kernels->reverse_bits(work->reversed, parity, code->parity_size);
        parity = work->reversed;
    }
    uint64_t any = remainder[last] ^= parity[last] & code->last_bits;
    size_t i = last;
    for (; i % 8; i--)
        any |= remainder[i - 1] ^= parity[i - 1];
    for (; i; i -= 8)
        any |= xor_word(remainder + i - 8, parity + i - 8);
    return !any;
}

/* Finds the exponents of the errors from `remainder`. Returns their number, or -1. */
static int32_t find_errors(const ec_bch *code, size_t length, size_t limit, const workspace *work,
                           ec_call *call) {
    const ptrdiff_t count = ec_bch_find_locator(&code->solver, work->remainder, limit,
                                                work->locator, work->solver, call);
    const bool found = count > 0 && ec_bch_find_errors(&code->search, work->locator, (size_t)count,
                                                       length, work->exponents, work->search, call);
    return found ? (int32_t)count : -1;
}

int32_t ec_bch_locate(const ec_bch *code, const uint8_t *remainder, uint32_t *syndromes,
                      size_t length, uint32_t *exponents, ec_call *call) {
    const size_t size = (2 * code->t - 1) * sizeof *syndromes;
    workspace work;
    if (!workspace_init(&work, code, 0, call))
        return -1;
    if (!remainder)
        memcpy(work.solver, syndromes, size);
    ptrdiff_t count =
        ec_bch_find_locator(&code->solver, remainder, code->t, work.locator, work.solver, call);
    memcpy(syndromes, work.solver, size);
    if (count > 0 && !ec_bch_find_errors(&code->search, work.locator, (size_t)count, length,
                                         exponents, work.search, call))
        count = -1;
    ec_aligned_free(work.division);
    return (int32_t)count;
}

static uint8_t bit_at(size_t position, bool little) {
    return (uint8_t)(little ? 1 << position % 8 : 0x80 >> position % 8);
}

static inline bool blocks_fit(const ec_bch *code, const ec_bch_blocks *blocks) {
    return blocks->lead < 8 && blocks->data.width > 0 && blocks->data.width <= code->search.width &&
           blocks->parity.width == code->parity_size;
}

/* Whether block `index` is to be worked on. Counts its division. */
static bool goes_on(const ec_bch *code, const ec_bch_blocks *blocks, size_t index, ec_call *call) {
    return index < blocks->count &&
           !ec_must_stop(call, blocks->data.width * code->divisor.words / 4);
}

void ec_bch_encode(const ec_bch *code, ec_bch_blocks blocks, ec_rows data_out, ec_call *call) {
    EC_ASSERT(blocks_fit(code, &blocks) && ec_rows_fit(data_out, blocks.data.width));
    workspace work;
    if (!workspace_init(&work, code, blocks.data.width, call))
        return;
    for (size_t index = 0; goes_on(code, &blocks, index, call); index++) {
        if (data_out.start)
            memcpy(ec_row_at(data_out, index), ec_row_at(blocks.data, index), blocks.data.width);
        find_parity(code, &blocks, index, &work);
        if (blocks.little)
            code->kernels->reverse_bits(work.remainder, work.remainder, code->parity_size);
        memcpy(ec_row_at(blocks.parity, index), work.remainder, code->parity_size);
    }
    ec_aligned_free(work.division);
}

bool ec_bch_check(const ec_bch *code, ec_bch_blocks blocks, ec_call *call) {
    EC_ASSERT(blocks_fit(code, &blocks));
    workspace work;
    if (!workspace_init(&work, code, blocks.data.width, call))
        return false;
    bool all_codewords = true;
    for (size_t index = 0; goes_on(code, &blocks, index, call) && all_codewords; index++)
        all_codewords = is_codeword(code, &blocks, index, &work);
    ec_aligned_free(work.division);
    return all_codewords;
}

void ec_bch_correct(const ec_bch *code, ec_bch_blocks blocks, size_t max_errors, ec_rows data_out,
                    ec_rows parity_out, int32_t *errors, ec_call *call) {
    EC_ASSERT(blocks_fit(code, &blocks) && data_out.width == blocks.data.width);
    EC_ASSERT(ec_rows_fit(parity_out, code->parity_size));
    const size_t parity_bits = code->parity_bits, end = 8 * blocks.data.width + parity_bits;
    uint8_t last_bits = code->last_bits;
    if (blocks.little)
        code->kernels->reverse_bits(&last_bits, &code->last_bits, 1);
    workspace work;
    if (!workspace_init(&work, code, blocks.data.width, call))
        return;

    for (size_t index = 0; goes_on(code, &blocks, index, call); index++) {
        uint8_t *data = ec_row_at(data_out, index);
        uint8_t *parity = parity_out.start ? ec_row_at(parity_out, index) : NULL;
        memcpy(data, ec_row_at(blocks.data, index), blocks.data.width);
        if (index + 1 < blocks.count)
            for (size_t i = 0; i < blocks.data.width; i += 64) {
                ec_prefetch(ec_row_at(blocks.data, index + 1) + i);
                ec_prefetch(ec_row_at(data_out, index + 1) + i);
            }
        if (parity) {
            memcpy(parity, ec_row_at(blocks.parity, index), code->parity_size);
            parity[code->parity_size - 1] &= last_bits;
        }
        errors[index] =
            is_codeword(code, &blocks, index, &work)
                ? 0
                : find_errors(code, end - blocks.lead, ec_min(max_errors, code->t), &work, call);
        for (int32_t e = 0; e < errors[index]; e++) {
            const size_t position = end - 1 - work.exponents[e];
            if (position / 8 < blocks.data.width)
                data[position / 8] ^= bit_at(position, blocks.little);
            else if (parity)
                parity[position / 8 - blocks.data.width] ^= bit_at(position, blocks.little);
        }
    }
    ec_aligned_free(work.division);
}
