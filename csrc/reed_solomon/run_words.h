/* The short path, for batches too small to fill the lanes: one codeword at a time. */
#ifndef EC_REED_SOLOMON_RUN_WORDS_H
#define EC_REED_SOLOMON_RUN_WORDS_H

#include "reed_solomon/solve_word.h"
#include "reed_solomon/tile.h"

VEC_KERNEL size_t list_erasures(uint8_t *erased, const uint8_t *mask, size_t step,
                                const uint8_t *locators, size_t length) {
    size_t count = 0;
    for (size_t i = 0; i < length; i++) {
        erased[count] = locators[i];
        count += mask[i * step] != 0;
    }
    return count;
}

VEC_KERNEL int correct_word(const ec_rs_code *code, const ec_rs_batch *batch, ec_rs_place place,
                            const uint8_t *syndromes, bool damaged) {
    const ec_rs_bundles *b = &batch->bundles;
    uint8_t erased[256];
    size_t count = 0;
    if (b->parity_erased.start) {
        count = list_erasures(erased, word_at(b->data_erased, place), b->depth,
                              code->locator + code->k - batch->length, batch->length);
        count += list_erasures(erased + count, word_at(b->parity_erased, place), b->depth,
                               code->locator + code->k, code->roots);
    }
    if (damaged)
        return solve_word(code, batch, place, syndromes, erased, count);
    return count > code->roots ? -1 : 0;
}

VEC_KERNEL bool run_word(const ec_rs_code *code, ec_rs_task task, const ec_rs_batch *batch,
                         ec_rs_place place) {
    const vec_map *by = ((const ec_rs_maps *)code->maps)->wire;
    const ec_rs_bundles *b = &batch->bundles;
    const size_t roots = code->roots, skipped = (code->k - batch->length) * roots;
    uint8_t sum[WORD_ROOM], syndromes[WORD_ROOM], damaged = 0;
    word_product(sum, roots, by, code->parity_matrix + skipped, roots, word_at(b->data, place),
                 b->depth, batch->length);
    if (task == EC_RS_ENCODE) {
        uint8_t *parity = word_at(b->parity_out, place);
        for (size_t j = 0, depth = b->depth; j < roots; j++)
            parity[j * depth] = sum[j];
        return true;
    }
    /* The word has the syndromes of the difference between its parity and that of its data. */
    const uint8_t *parity = word_at(b->parity, place);
    for (size_t j = 0, depth = b->depth; j < roots; j++)
        damaged |= sum[j] ^= parity[j * depth];
    if (task == EC_RS_SYNDROMES || (damaged && task == EC_RS_CORRECT))
        word_product(syndromes, roots, by, code->syndrome_matrix + code->k * roots, roots, sum, 1,
                     roots);
    if (task == EC_RS_SYNDROMES)
        memcpy(ec_row_at(b->syndromes_out, place.bundle * b->depth + place.word), syndromes, roots);
    else if (task == EC_RS_CORRECT)
        *errors_at(batch, place) = correct_word(code, batch, place, syndromes, damaged);
    return task != EC_RS_CHECK || !damaged;
}

VEC_INLINE void copy_input(const ec_rs_code *code, const ec_rs_batch *batch, size_t first,
                           size_t end) {
    const ec_rs_bundles *b = &batch->bundles;
    if (batch->copy) {
        copy_bundles(b->data_out, b->data, b->width, first, end);
        copy_bundles(b->parity_out, b->parity, b->depth * code->roots, first, end);
    }
}

VEC_KERNEL bool run_words(const ec_rs_code *code, ec_rs_task task, const ec_rs_batch *batch) {
    copy_input(code, batch, 0, batch->bundles.count);
    for (size_t bundle = 0; bundle < batch->bundles.count; bundle++)
        for (size_t word = 0; word < batch->words; word++)
            if (!run_word(code, task, batch, (ec_rs_place){bundle, word}))
                return false;
    return true;
}

#endif
