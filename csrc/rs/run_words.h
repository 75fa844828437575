/* The short path, for batches too small to fill the lanes: one codeword at a time. */

VEC_KERNEL size_t list_erasures(uint8_t *erased, const uint8_t *mask, size_t step,
                                const uint8_t *locators, size_t length) {
    size_t count = 0;
    for (size_t i = 0; i < length; i++) {
        erased[count] = locators[i];
        count += mask[i * step] != 0;
    }
    return count;
}

VEC_KERNEL int correct_word(const rs_code *code, const rs_batch *batch, rs_place place,
                            const uint8_t *syndromes, bool damaged) {
    const rs_frames *f = &batch->frames;
    uint8_t erased[256];
    size_t count = 0;
    if (f->parity_erased.start) {
        count = list_erasures(erased, word_at(f->data_erased, place), f->depth,
                              code->locator + code->k - batch->length, batch->length);
        count += list_erasures(erased + count, word_at(f->parity_erased, place), f->depth,
                               code->locator + code->k, code->roots);
    }
    if (damaged)
        return solve_word(code, batch, place, syndromes, erased, count);
    return count > code->roots ? -1 : 0;
}

VEC_KERNEL rs_status run_word(const rs_code *code, rs_task task, const rs_batch *batch,
                              rs_place place) {
    const vec_map *by = ((const rs_maps *)code->maps)->wire;
    const rs_frames *f = &batch->frames;
    const size_t roots = code->roots, skipped = (code->k - batch->length) * roots;
    uint8_t sum[WORD_ROOM], rest[WORD_ROOM], damaged = 0;
    word_product(sum, roots, by,
                 (task == RS_ENCODE ? code->parity_matrix : code->syndrome_matrix) + skipped, roots,
                 word_at(f->data, place), f->depth, batch->length);
    if (task == RS_ENCODE) {
        uint8_t *parity = word_at(f->parity_out, place);
        for (size_t j = 0, depth = f->depth; j < roots; j++)
            parity[j * depth] = sum[j];
        return RS_DONE;
    }
    word_product(rest, roots, by, code->syndrome_matrix + code->k * roots, roots,
                 word_at(f->parity, place), f->depth, roots);
    for (size_t j = 0; j < roots; j++)
        damaged |= sum[j] ^= rest[j];
    if (task == RS_SYNDROMES)
        memcpy(f->syndromes_out + (place.frame * f->depth + place.word) * roots, sum, roots);
    else if (task == RS_CORRECT)
        *errors_at(batch, place) = correct_word(code, batch, place, sum, damaged);
    return task == RS_CHECK && damaged ? RS_DAMAGED : RS_DONE;
}

VEC_INLINE void copy_input(const rs_code *code, const rs_batch *batch, size_t first, size_t end) {
    const rs_frames *f = &batch->frames;
    if (batch->copy) {
        copy_frames(f->data_out, f->data, f->width, first, end);
        copy_frames(f->parity_out, f->parity, f->depth * code->roots, first, end);
    }
}

VEC_KERNEL rs_status run_words(const rs_code *code, rs_task task, const rs_batch *batch) {
    copy_input(code, batch, 0, batch->frames.count);
    for (size_t frame = 0; frame < batch->frames.count; frame++)
        for (size_t word = 0; word < batch->words; word++)
            if (run_word(code, task, batch, (rs_place){frame, word}) == RS_DAMAGED)
                return RS_DAMAGED;
    return RS_DONE;
}
