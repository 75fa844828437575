#include "rs_wide/frames.h"

#include "rs_wide/kernels.h"

/* One codeword of a frame: its data is `length` symbols, `depth` apart, from index `first`. */
typedef struct {
    size_t index, frame, lane, first, length;
} word;

/* Hands out the codewords in order, each with its data's remainder, dividing a batch at a time. */
typedef struct {
    const rsw_code *code;
    const rsw_frames *frames;
    ec_progress *progress;
    size_t next;
    uint16_t *remainders, *unwoven;
    word word;
    uint16_t *remainder;
} reader;

static void *row_of(ec_byte_rows rows, size_t index) { return ec_byte_row(rows, index); }

static word word_at(const rsw_frames *frames, size_t index) {
    const size_t depth = frames->depth, lane = index % depth;
    if (depth == 1)
        return (word){index, index, 0, 0, frames->width};
    const size_t first = (lane + frames->width) % depth;
    return (word){index, index / depth, lane, first, (frames->width + depth - 1 - first) / depth};
}

static size_t longest_data(const rsw_frames *frames) {
    return (frames->width + frames->depth - 1) / frames->depth;
}

/* A reader that cannot be opened has no words. */
static void open_reader(reader *r, const rsw_code *code, const rsw_frames *frames,
                        ec_progress *progress) {
    const size_t remainders = RSW_BATCH * rsw_remainder_stride(code);
    const size_t unwoven = frames->depth > 1 ? RSW_BATCH * longest_data(frames) : 0;
    *r = (reader){.code = code, .frames = frames, .progress = progress};
    r->remainders = ec_aligned_scratch(progress, (remainders + unwoven) * sizeof *r->remainders);
    if (r->remainders)
        r->unwoven = r->remainders + remainders;
}

static void close_reader(reader *r) { ec_aligned_free(r->remainders); }

static void divide_batch(reader *r, size_t count) {
    const rsw_frames *frames = r->frames;
    const size_t length = longest_data(frames);
    const uint16_t *data[RSW_BATCH];
    for (size_t i = 0; i < count; i++) {
        const word w = word_at(frames, r->next + i);
        const uint16_t *frame = data[i] = row_of(frames->data, w.frame);
        if (frames->depth > 1) {
            uint16_t *copy = r->unwoven + i * length;
            copy[0] = 0;
            for (size_t j = 0; j < w.length; j++)
                copy[length - w.length + j] = frame[w.first + j * frames->depth];
            data[i] = copy;
        }
    }
    rsw_kernels_for(r->code->field->backend)
        ->divide(r->code, data, count, length, r->remainders, r->progress);
}

static bool next_word(reader *r) {
    const size_t left = r->frames->count * r->frames->depth - r->next;
    if (!left || ec_must_stop(r->progress, r->code->n))
        return false;
    if (r->next % RSW_BATCH == 0)
        divide_batch(r, ec_min(left, RSW_BATCH));
    r->remainder = r->remainders + r->next % RSW_BATCH * rsw_remainder_stride(r->code);
    r->word = word_at(r->frames, r->next++);
    return !ec_stopped(r->progress);
}

/* Makes the remainder that of the whole word, and says whether it is not zero. */
static bool add_parity(reader *r) {
    const uint16_t *parity = (uint16_t *)row_of(r->frames->parity, r->word.frame) + r->word.lane;
    uint16_t any = 0;
    for (size_t j = 0; j < r->code->parity; j++)
        any |= r->remainder[j] ^= parity[j * r->frames->depth];
    return any != 0;
}

/* Copies a frame's row when its first codeword comes by, while it is still in the cache. */
static void copy_row(const reader *r, ec_byte_rows to, ec_byte_rows from) {
    if (to.start && r->word.lane == 0)
        memcpy(row_of(to, r->word.frame), row_of(from, r->word.frame), from.width);
}

void rsw_encode(const rsw_code *code, const rsw_frames *frames, ec_byte_rows data_out,
                ec_progress *progress) {
    reader r;
    open_reader(&r, code, frames, progress);
    while (next_word(&r)) {
        copy_row(&r, data_out, frames->data);
        uint16_t *parity = (uint16_t *)row_of(frames->parity, r.word.frame) + r.word.lane;
        for (size_t j = 0; j < code->parity; j++)
            parity[j * frames->depth] = r.remainder[j];
    }
    close_reader(&r);
}

bool rsw_check(const rsw_code *code, const rsw_frames *frames, ec_progress *progress) {
    reader r;
    open_reader(&r, code, frames, progress);
    bool damaged = false;
    while (!damaged && next_word(&r))
        damaged = add_parity(&r);
    close_reader(&r);
    return !damaged;
}

void rsw_syndromes(const rsw_code *code, const rsw_frames *frames, ec_byte_rows out,
                   ec_progress *progress) {
    reader r;
    rsw_decoder d;
    open_reader(&r, code, frames, progress);
    rsw_decoder_open(&d, code, progress);
    while (next_word(&r)) {
        if (add_parity(&r))
            rsw_find_syndromes(&d, r.remainder, row_of(out, r.word.index));
        else
            memset(row_of(out, r.word.index), 0, 2 * code->parity);
    }
    rsw_decoder_close(&d);
    close_reader(&r);
}

/* Appends the erased among `length` symbols, the first of which has position top - 1. Returns the
 * new count, which stops at one more than the parity. */
static size_t list_erasures(rsw_decoder *d, size_t count, const uint8_t *erased, size_t length,
                            size_t depth, size_t top) {
    for (size_t j = 0; j < length && count <= d->code->parity; j++) {
        while (depth == 1 && j + 8 < length && !memcmp(erased + j, "\0\0\0\0\0\0\0", 8))
            j += 8;
        if (erased[j * depth])
            d->positions[count++] = (uint16_t)(top - 1 - j);
    }
    return count;
}

static int32_t correct_word(reader *r, rsw_decoder *d, const rsw_correction *job) {
    const word w = r->word;
    const size_t parity = r->code->parity, length = w.length + parity, depth = r->frames->depth;
    size_t erasures = 0;
    if (job->data_erased.start) {
        const uint8_t *in_data = row_of(job->data_erased, w.frame);
        const uint8_t *in_parity = row_of(job->parity_erased, w.frame);
        if (w.length)
            erasures = list_erasures(d, 0, in_data + w.first, w.length, depth, length);
        erasures = list_erasures(d, erasures, in_parity + w.lane, parity, depth, parity);
    }
    if (erasures > parity)
        return -1;
    if (!add_parity(r))
        return 0;
    const ptrdiff_t count = rsw_find_errata(d, r->remainder, length, erasures, job->max_errors);
    if (count < 0)
        return -1;

    uint16_t *data_out = row_of(job->data_out, w.frame);
    uint16_t *parity_out = job->parity_out.start ? row_of(job->parity_out, w.frame) : NULL;
    int32_t changed = 0;
    for (ptrdiff_t i = 0; i < count; i++) {
        const size_t position = d->positions[i];
        if (position >= parity)
            data_out[w.first + (length - 1 - position) * depth] ^= d->values[i];
        else if (parity_out)
            parity_out[w.lane + (parity - 1 - position) * depth] ^= d->values[i];
        changed += d->values[i] != 0;
    }
    return changed;
}

void rsw_correct(const rsw_code *code, const rsw_frames *frames, const rsw_correction *job,
                 ec_progress *progress) {
    reader r;
    rsw_decoder d;
    open_reader(&r, code, frames, progress);
    rsw_decoder_open(&d, code, progress);
    while (next_word(&r)) {
        copy_row(&r, job->data_out, frames->data);
        copy_row(&r, job->parity_out, frames->parity);
        job->errors_out[r.word.index] = correct_word(&r, &d, job);
    }
    rsw_decoder_close(&d);
    close_reader(&r);
}
