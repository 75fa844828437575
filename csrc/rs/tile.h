/* Moves a group of up to VEC_BYTES codewords between the caller's frames and a tile, in which each
 * codeword has a lane and each symbol a row. Lanes past the group hold anything. */

typedef struct {
    size_t frame, word, count;
} rs_group;

VEC_INLINE void group_advance(rs_group *group, const rs_batch *batch) {
    group->word += group->count;
    if (batch->words == 1) {
        group->frame += group->word;
        group->word = 0;
    } else if (group->word >= batch->words) {
        group->frame += group->word / batch->words;
        group->word %= batch->words;
    }
    const size_t left = (batch->frames.count - group->frame) * batch->words - group->word;
    group->count = ec_min(left, VEC_BYTES);
}

/* Lanes whose codewords share a frame, and so lie side by side. */
typedef struct {
    uint8_t *start;
    size_t lane, count;
} lane_run;

VEC_INLINE size_t find_runs(lane_run *runs, const rs_batch *batch, rs_rows rows, rs_group group) {
    size_t found = 0;
    for (size_t lane = 0; lane < group.count; group.frame++, group.word = 0) {
        const size_t count = ec_min(batch->words - group.word, group.count - lane);
        runs[found++] =
            (lane_run){rows.start + group.frame * rows.stride + group.word, lane, count};
        lane += count;
    }
    return found;
}

/* The bytes from `from` to the end of the batch's last symbol, which a wide load may read. */
VEC_INLINE size_t room_after(const uint8_t *from, const rs_batch *batch, rs_rows rows,
                             size_t length) {
    const size_t last_frame = (batch->frames.count - 1) * rows.stride;
    return last_frame + (length - 1) * batch->frames.depth + batch->words -
           (size_t)(from - rows.start);
}

/* Spare lanes repeat the last codeword. */
VEC_INLINE void find_rows(uint8_t *found[VEC_BYTES], rs_rows rows, rs_group group) {
    uint8_t *row = rows.start + group.frame * rows.stride;
    if (group.count == VEC_BYTES) {
        EC_UNROLL
        for (size_t lane = 0; lane < VEC_BYTES; lane++)
            found[lane] = row + lane * rows.stride;
    } else {
        for (size_t lane = 0; lane < VEC_BYTES; lane++)
            found[lane] = row + ec_min(lane, group.count - 1) * rows.stride;
    }
}

VEC_KERNEL void load_separate(vec *tile, const rs_batch *batch, rs_rows rows, size_t length,
                              rs_group group) {
    uint8_t *found[VEC_BYTES], padded[VEC_BYTES][16];
    find_rows(found, rows, group);
    if (length < 16 && room_after(found[VEC_BYTES - 1], batch, rows, length) < 16) {
        memset(padded, 0, sizeof padded);
        for (size_t lane = 0; lane < VEC_BYTES; lane++)
            found[lane] = memcpy(padded[lane], found[lane], length);
    }
    const size_t last = ec_max(length, 16) - 16;
    for (size_t next = 0; next < length; next += 16)
        vec_load_columns(tile + ec_min(next, last), (const uint8_t *const *)found,
                         ec_min(next, last));
}

/* Each run is moved with one wide copy, and the next run overwrites the excess. */
VEC_KERNEL void load_interleaved(vec *tile, const rs_batch *batch, rs_rows rows, size_t length,
                                 rs_group group) {
    lane_run runs[VEC_BYTES];
    const size_t count = find_runs(runs, batch, rows, group), depth = batch->frames.depth;
    const size_t room = room_after(runs[count - 1].start, batch, rows, length);
    const size_t wide = room < VEC_BYTES ? 0 : ec_min(length, (room - VEC_BYTES) / depth + 1);
    uint8_t *bytes = (uint8_t *)tile;
    if (count == 1) {
        /* The hardware cannot foresee so many streams. */
        const size_t ahead = room >= (length - 1) * depth + 192 ? 128 : 0;
        for (size_t i = 0; i < wide; i++) {
            ec_prefetch(runs[0].start + i * depth + ahead);
            tile[i] = vec_load(runs[0].start + i * depth);
        }
    } else if (batch->words <= 16) {
        for (size_t i = 0; i < wide; i++)
            for (size_t r = 0; r < count; r++)
                memcpy(bytes + i * VEC_BYTES + runs[r].lane, runs[r].start + i * depth, 16);
    } else {
        for (size_t i = 0; i < wide; i++)
            for (size_t r = 0; r < count; r++)
                vec_store(bytes + i * VEC_BYTES + runs[r].lane,
                          vec_load(runs[r].start + i * depth));
    }
    for (size_t i = wide; i < length; i++)
        for (size_t r = 0; r < count; r++)
            memcpy(bytes + i * VEC_BYTES + runs[r].lane, runs[r].start + i * depth, runs[r].count);
}

/* Fills `length` rows, and may spoil the 16 after them. */
VEC_INLINE void load_tile(vec *tile, const rs_batch *batch, rs_rows rows, size_t length,
                          rs_group group) {
    if (batch->frames.depth == 1)
        load_separate(tile, batch, rows, length, group);
    else if (length)
        load_interleaved(tile, batch, rows, length, group);
}

/* memcpy for the sizes of a codeword, where calling the library would take longer. */
VEC_INLINE void copy_short(uint8_t *to, const uint8_t *from, size_t size) {
#define COPY_BOTH_ENDS(part)                                                                       \
    (memcpy(to, from, part), memcpy(to + size - part, from + size - part, part))
    if (size >= VEC_BYTES) {
        for (size_t i = 0; i + VEC_BYTES < size; i += VEC_BYTES)
            vec_store(to + i, vec_load(from + i));
        vec_store(to + size - VEC_BYTES, vec_load(from + size - VEC_BYTES));
    } else if (size >= 32) {
        COPY_BOTH_ENDS(32);
    } else if (size >= 16) {
        COPY_BOTH_ENDS(16);
    } else if (size >= 8) {
        COPY_BOTH_ENDS(8);
    } else if (size >= 4) {
        COPY_BOTH_ENDS(4);
    } else if (size >= 2) {
        COPY_BOTH_ENDS(2);
    } else if (size) {
        *to = *from;
    }
#undef COPY_BOTH_ENDS
}

/* Reads at least 16 rows of the tile. */
VEC_KERNEL void store_separate(rs_rows rows, const vec *tile, size_t length, rs_group group) {
    uint8_t *found[VEC_BYTES], padded[VEC_BYTES][16];
    if (length < 16)
        for (size_t lane = 0; lane < VEC_BYTES; lane++)
            found[lane] = padded[lane];
    else
        find_rows(found, rows, group);
    const size_t last = ec_max(length, 16) - 16;
    for (size_t next = 0; next < length; next += 16)
        vec_store_columns(found, ec_min(next, last), tile + ec_min(next, last));
    if (length < 16)
        for (size_t lane = 0; lane < group.count; lane++)
            copy_short(rows.start + (group.frame + lane) * rows.stride, padded[lane], length);
}

/* After load_separate, spare lanes hold the last codeword's values, so storing them is harmless. */
VEC_KERNEL void store_tile(const rs_batch *batch, rs_rows rows, const vec *tile, size_t length,
                           rs_group group) {
    const size_t depth = batch->frames.depth;
    if (depth == 1) {
        store_separate(rows, tile, length, group);
        return;
    }
    lane_run runs[VEC_BYTES];
    const size_t count = find_runs(runs, batch, rows, group);
    for (size_t r = 0; r < count; r++) {
        const lane_run run = runs[r];
        for (size_t i = 0; i < length; i++)
            copy_short(run.start + i * depth, (const uint8_t *)&tile[i] + run.lane, run.count);
    }
}

/* Copies frames `first` up to `end`. */
VEC_KERNEL void copy_frames(rs_rows to, rs_rows from, size_t width, size_t first, size_t end) {
    if (!to.start || !from.start)
        return;
    for (size_t frame = first; frame < end; frame++) {
        uint8_t *target = to.start + frame * to.stride;
        const uint8_t *source = from.start + frame * from.stride;
        if (width > 1024)
            memcpy(target, source, width);
        else
            copy_short(target, source, width);
    }
}
