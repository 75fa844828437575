/* The main path: VEC_BYTES codewords at a time. */

/* Below this many codewords, taking them one by one is faster. */
#define FEW_WORDS (VEC_BYTES / 4)

typedef struct {
    vec tile[RS_TILE_ROWS], partial[RS_MAX_LENGTH], parity[256];
    rs_lookahead ahead;
    rs_problem group;
    /* Damaged words from groups that had few of them, gathered until they fill the lanes. */
    rs_problem gathered;
    rs_solver solver;
} rs_scratch;

VEC_INLINE uint64_t first_lanes(size_t count) { return ~UINT64_C(0) >> (64 - count); }

VEC_KERNEL void encode_group(const rs_code *code, const rs_batch *batch, rs_group group,
                             rs_scratch *s) {
    const vec_map *by = ((const rs_maps *)code->maps)->wire;
    const size_t roots = code->roots, length = batch->length, first_row = code->k - length;
    load_tile(s->tile + first_row, batch, batch->frames.data, length, group);
    if (length > roots && transform_pays(code, (length - roots) * roots, roots)) {
        for (size_t i = code->k; i < code->n; i++)
            s->tile[i] = vec_zero();
        transform_syndromes(code, s->group.syndromes, s->tile, s->partial, s->ahead);
        lanes_product(s->parity, roots, by, code->completion, roots, s->group.syndromes, 1, roots);
    } else {
        lanes_product(s->parity, roots, by, code->parity_matrix + first_row * roots, roots,
                      s->tile + first_row, 1, length);
    }
    store_tile(batch, batch->frames.parity_out, s->parity, roots, group);
}

VEC_INLINE void load_words(const rs_code *code, const rs_batch *batch, rs_group group, vec *tile,
                           rs_rows data, rs_rows parity) {
    load_tile(tile + code->k - batch->length, batch, data, batch->length, group);
    load_tile(tile + code->k, batch, parity, code->roots, group);
}

/* Returns the lanes whose syndromes are not all zero. */
VEC_KERNEL uint64_t find_syndromes(const rs_code *code, const rs_batch *batch, rs_group group,
                                   rs_scratch *s) {
    const size_t roots = code->roots, first_row = code->k - batch->length;
    const size_t symbols = code->n - first_row;
    vec *syndromes = s->group.syndromes, any = vec_zero();
    load_words(code, batch, group, s->tile, batch->frames.data, batch->frames.parity);
    if (transform_pays(code, symbols * roots, roots))
        transform_syndromes(code, syndromes, s->tile, s->partial, s->ahead);
    else
        lanes_product(syndromes, roots, ((const rs_maps *)code->maps)->wire,
                      code->syndrome_matrix + first_row * roots, roots, s->tile + first_row, 1,
                      symbols);
    for (size_t j = 0; j < roots; j++)
        any = vec_or(any, syndromes[j]);
    return vec_nonzero_lanes(any) & first_lanes(group.count);
}

/* Counts each lane's erasures and, if `list` is set, lists the first n - k of their locators. */
VEC_KERNEL void find_erasures(const rs_code *code, const rs_batch *batch, rs_group group,
                              rs_scratch *s, bool list) {
    rs_problem *problem = &s->group;
    load_words(code, batch, group, s->tile, batch->frames.data_erased, batch->frames.parity_erased);
    vec count = vec_zero();
    /* Every lane's next entry goes in a row from `fewest` to `most`. */
    size_t fewest = 0, most = 0;
    for (size_t i = code->k - batch->length; i < code->n; i++) {
        const vec erased = vec_above(s->tile[i], vec_zero());
        if (list && vec_any(erased)) {
            const vec locator = vec_and(erased, vec_splat(code->locator[i]));
            const vec rows = vec_splat((uint8_t)most);
            if (most < code->roots && vec_any(vec_and(erased, vec_equal(count, rows))))
                problem->erased[most++] = vec_zero();
            fewest += !vec_any(vec_equal(count, vec_splat((uint8_t)fewest)));
            vec row = vec_splat((uint8_t)fewest);
            for (size_t j = fewest; j < most; j++, row = vec_add(row, vec_splat(1)))
                problem->erased[j] =
                    vec_or(problem->erased[j], vec_and(vec_equal(count, row), locator));
        }
        count = vec_sub(count, erased);
    }
    problem->erasures = count;
    problem->most_erasures = most;
}

VEC_INLINE uint8_t *lane_of(vec *row, size_t lane) { return (uint8_t *)row + lane; }

VEC_KERNEL void solve_lane_alone(const rs_code *code, const rs_batch *batch, rs_problem *problem,
                                 size_t lane) {
    uint8_t syndromes[RS_MAX_LENGTH], erased[RS_MAX_LENGTH];
    for (size_t j = 0; j < code->roots; j++)
        syndromes[j] = *lane_of(&problem->syndromes[j], lane);
    for (size_t j = 0; j < problem->most_erasures; j++)
        erased[j] = *lane_of(&problem->erased[j], lane);
    *errors_at(batch, problem->place[lane]) = solve_word(
        code, batch, problem->place[lane], syndromes, erased, *lane_of(&problem->erasures, lane));
}

VEC_KERNEL void clear_problem(const rs_code *code, rs_problem *problem) {
    for (size_t j = 0; j < code->roots; j++)
        problem->syndromes[j] = problem->erased[j] = vec_zero();
    problem->erasures = vec_zero();
    problem->count = problem->most_erasures = 0;
}

VEC_KERNEL void solve_gathered(const rs_code *code, const rs_batch *batch, rs_scratch *s) {
    if (s->gathered.count >= FEW_WORDS)
        solve_lanes(code, batch, &s->gathered, &s->solver);
    else
        for (size_t lane = 0; lane < s->gathered.count; lane++)
            solve_lane_alone(code, batch, &s->gathered, lane);
    clear_problem(code, &s->gathered);
}

VEC_KERNEL void gather(const rs_code *code, const rs_batch *batch, rs_scratch *s, size_t lane) {
    rs_problem *from = &s->group, *to = &s->gathered;
    const size_t slot = to->count++, roots = code->roots;
    const uint8_t erasures = *lane_of(&from->erasures, lane);
    const size_t listed = ec_min(erasures, roots);
    for (size_t j = 0; j < roots; j++)
        *lane_of(&to->syndromes[j], slot) = *lane_of(&from->syndromes[j], lane);
    for (size_t j = 0; j < listed; j++)
        *lane_of(&to->erased[j], slot) = *lane_of(&from->erased[j], lane);
    *lane_of(&to->erasures, slot) = erasures;
    to->most_erasures = ec_max(to->most_erasures, listed);
    to->place[slot] = from->place[lane];
    if (to->count == VEC_BYTES)
        solve_gathered(code, batch, s);
}

VEC_INLINE void find_places(rs_problem *problem, const rs_batch *batch, rs_group group) {
    rs_place place = {group.frame, group.word};
    const size_t words = batch->words;
    for (size_t lane = 0; lane < group.count; lane++) {
        problem->place[lane] = place;
        if (++place.word == words)
            place = (rs_place){place.frame + 1, 0};
    }
    problem->count = group.count;
}

VEC_KERNEL void correct_group(const rs_code *code, const rs_batch *batch, rs_group group,
                              rs_scratch *s) {
    rs_problem *problem = &s->group;
    const uint64_t damaged = find_syndromes(code, batch, group, s);
    uint64_t hopeless = 0;
    if (batch->frames.parity_erased.start) {
        find_erasures(code, batch, group, s, damaged != 0);
        hopeless = vec_nonzero_lanes(vec_above(problem->erasures, vec_splat((uint8_t)code->roots)));
        hopeless &= first_lanes(group.count);
    }
    if (!(damaged | hopeless))
        return;
    find_places(problem, batch, group);
    const bool in_lanes = code->bits == 8;
    if (in_lanes && group.count == VEC_BYTES && ec_count_bits(damaged) > VEC_BYTES * 7 / 8) {
        solve_lanes(code, batch, problem, &s->solver);
        return;
    }
    for (uint64_t lanes = damaged | hopeless; lanes; lanes &= lanes - 1) {
        const size_t lane = ec_lowest_bit(lanes);
        if (hopeless >> lane & 1)
            *errors_at(batch, problem->place[lane]) = -1;
        else if (in_lanes)
            gather(code, batch, s, lane);
        else
            solve_lane_alone(code, batch, problem, lane);
    }
}

VEC_KERNEL void store_syndromes(const rs_code *code, const rs_batch *batch, rs_group group,
                                rs_scratch *s) {
    const rs_frames *f = &batch->frames;
    const size_t roots = code->roots;
    if (f->depth == 1) {
        store_separate((rs_rows){f->syndromes_out, roots}, s->group.syndromes, roots, group);
        return;
    }
    find_places(&s->group, batch, group);
    for (size_t lane = 0; lane < group.count; lane++) {
        const rs_place place = s->group.place[lane];
        uint8_t *out = f->syndromes_out + (place.frame * f->depth + place.word) * roots;
        for (size_t j = 0; j < roots; j++)
            out[j] = *lane_of(&s->group.syndromes[j], lane);
    }
}

VEC_KERNEL void prepare(const rs_code *code, rs_task task, const rs_batch *batch, rs_scratch *s) {
    memset(s->tile, 0, code->n * sizeof(vec));
    s->tile[RS_NO_ROW] = vec_zero();
    for (size_t j = 0; j < 16; j++) /* store_separate reads that many, whatever the code */
        s->parity[j] = s->group.syndromes[j] = vec_zero();
    if (task != RS_CORRECT)
        return;
    s->group.erasures = vec_zero();
    s->group.most_erasures = 0;
    clear_problem(code, &s->gathered);
    const rs_frames *f = &batch->frames;
    if (batch->words == f->depth)
        memset(f->errors_out, 0, f->count * f->depth * sizeof(int32_t));
    else
        for (size_t frame = 0; frame < f->count; frame++)
            memset(f->errors_out + frame * f->depth, 0, batch->words * sizeof(int32_t));
}

VEC_INLINE rs_lookahead plan_lookahead(const rs_frames *f, size_t frame) {
    const rs_rows in = f->data, out = f->data_out.start ? f->data_out : in;
    if (frame >= f->count || f->depth > VEC_BYTES)
        return (rs_lookahead){NULL, NULL, 0};
    return (rs_lookahead){in.start + frame * in.stride, out.start + frame * out.stride,
                          (f->count - frame - 1) * ec_min(in.stride, out.stride)};
}

VEC_KERNEL rs_status run_lanes(const rs_code *code, rs_task task, const rs_batch *batch) {
    rs_scratch *s = ec_aligned_new(sizeof *s);
    if (!s)
        return RS_NO_MEMORY;
    prepare(code, task, batch, s);
    rs_status status = RS_DONE;
    rs_group group = {0, 0, 0}, next;
    size_t copied = 0;
    for (group_advance(&group, batch); group.count && status == RS_DONE; group = next) {
        next = group;
        group_advance(&next, batch);
        /* Copying a frame just before it is used also brings it into the cache. */
        const size_t reached = next.frame + (next.word > 0);
        copy_input(code, batch, copied, reached);
        copied = reached;
        s->ahead = plan_lookahead(&batch->frames, copied);
        if (task == RS_ENCODE) {
            encode_group(code, batch, group, s);
        } else if (task == RS_CORRECT) {
            correct_group(code, batch, group, s);
        } else {
            const uint64_t damaged = find_syndromes(code, batch, group, s);
            if (task == RS_SYNDROMES)
                store_syndromes(code, batch, group, s);
            else if (damaged)
                status = RS_DAMAGED;
        }
    }
    if (task == RS_CORRECT)
        solve_gathered(code, batch, s);
    ec_aligned_free(s);
    return status;
}
