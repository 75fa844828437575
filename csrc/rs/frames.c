/* Cuts frames into batches of codewords that have one length. */
#include "rs/code.h"

static void advance(rs_rows *rows, size_t distance) {
    if (rows->start)
        rows->start += distance;
}

static void copy_rows(rs_rows to, rs_rows from, size_t count, size_t width) {
    for (size_t i = 0; to.start && from.start && i < count; i++)
        memcpy(to.start + i * to.stride, from.start + i * from.stride, width);
}

/* Codewords `first` and up of each frame, whose data starts at byte `data_offset`. */
static rs_status run_part(const rs_code *code, rs_task task, rs_batch batch, size_t first,
                          size_t data_offset) {
    rs_frames *f = &batch.frames;
    if (batch.length) {
        advance(&f->data, data_offset);
        advance(&f->data_erased, data_offset);
        advance(&f->data_out, data_offset);
    }
    advance(&f->parity, first);
    advance(&f->parity_erased, first);
    advance(&f->parity_out, first);
    if (f->errors_out)
        f->errors_out += first;
    if (f->syndromes_out)
        f->syndromes_out += first * code->roots;
    return code->kernels->run(code, task, &batch);
}

rs_status rs_run(const rs_code *code, rs_task task, const rs_frames *frames) {
    const size_t depth = frames->depth, length = frames->width / depth;
    const size_t longer = frames->width % depth, shorter = depth - longer;
    if (!frames->count)
        return RS_DONE;
    if (!longer)
        return code->kernels->run(code, task, &(rs_batch){*frames, depth, length, true});

    /* The zeros that would fill the frame stand in for one symbol of each of its first codewords.
     */
    copy_rows(frames->data_out, frames->data, frames->count, frames->width);
    copy_rows(frames->parity_out, frames->parity, frames->count, depth * code->roots);
    const rs_status status =
        run_part(code, task, (rs_batch){*frames, shorter, length, false}, 0, longer);
    if (status != RS_DONE)
        return status;
    return run_part(code, task, (rs_batch){*frames, longer, length + 1, false}, shorter, 0);
}
