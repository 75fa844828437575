/* Fills the erasures of a group whose words have all lost the same symbols, as when a packet or a
 * disk is gone. One matrix then takes the first e syndromes to the e values. The other syndromes
 * show whether that was all the damage: the erasures' polynomial must be a recurrence of theirs. */
#ifndef EC_REED_SOLOMON_SHARED_ERASURES_H
#define EC_REED_SOLOMON_SHARED_ERASURES_H

#include "reed_solomon/solve_lanes.h"

/* The last pattern, which is kept from group to group. */
typedef struct {
    row_set set;
    size_t count;
    uint8_t rows[ROW_LIST_ROOM], recurrence[EC_RS_MAX_LENGTH + 1];
    uint8_t matrix[EC_RS_MAX_LENGTH * EC_RS_MAX_LENGTH];
} ec_rs_pattern;

VEC_INLINE bool same_rows(const row_set *a, const row_set *b) { return !memcmp(a, b, sizeof *a); }

VEC_KERNEL void learn_pattern(const ec_rs_code *code, ec_rs_pattern *pattern, const row_set *set) {
    uint8_t locators[EC_RS_MAX_LENGTH];
    pattern->set = *set;
    pattern->count = list_rows(pattern->rows, lists_of(code), set, 0, code->n);
    for (size_t i = 0; i < pattern->count; i++)
        locators[i] = code->locator[pattern->rows[i]];
    ec_rs_erasure_matrix(code, locators, pattern->count, pattern->matrix, pattern->recurrence);
}

/* Removes one symbol's error from each word, in their data or their parity. */
VEC_INLINE void remove_row(const ec_rs_batch *batch, const ec_rs_problem *problem, ec_rows out,
                           size_t offset, const vec *errors) {
    const uint8_t *error = (const uint8_t *)errors;
    const size_t lanes = problem->count;
    uint8_t *first = word_at(out, problem->place[0]) + offset;
    if (are_adjacent(problem)) {
        xor_into(first, *errors);
    } else if (batch->words == 1 && lanes == VEC_BYTES) {
        EC_UNROLL
        for (size_t lane = 0; lane < VEC_BYTES; lane++)
            first[(ptrdiff_t)lane * out.stride] ^= error[lane];
    } else {
        for (size_t lane = 0; lane < lanes; lane++)
            word_at(out, problem->place[lane])[offset] ^= error[lane];
    }
}

/* Solves a group of consecutive words with the same 1 to n - k erasures. If they have other
 * damage too, it returns false and changes nothing. */
VEC_KERNEL bool solve_shared(const ec_rs_code *code, const ec_rs_batch *batch,
                             const ec_rs_problem *problem, ec_rs_pattern *pattern,
                             ec_rs_solver *s) {
    const vec_map *by = ((const ec_rs_maps *)code->maps)->wire;
    const size_t lanes = problem->count;
    if (!pattern->count || !same_rows(&pattern->set, &problem->erased[0]))
        learn_pattern(code, pattern, &problem->erased[0]);
    const size_t count = pattern->count;
    for (size_t j = 0; j + count < code->roots; j++) {
        vec rest;
        lanes_product(&rest, 1, by, pattern->recurrence, 1, problem->syndromes + j, 1, count + 1);
        if (vec_nonzero_lanes(rest) & first_lanes(lanes))
            return false;
    }
    lanes_product(s->errors, count, by, pattern->matrix, count, problem->syndromes, 1, count);

    for (size_t i = 0; i < count; i++) {
        const size_t row = pattern->rows[i];
        const ec_rows out = row < code->k ? batch->bundles.data_out : batch->bundles.parity_out;
        if (out.start)
            remove_row(batch, problem, out, s->offset[row], &s->errors[i]);
    }
    report_changes(batch, problem, first_lanes(lanes), count_nonzero(s->errors, count));
    return true;
}

#endif
