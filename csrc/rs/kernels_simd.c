/* The Reed-Solomon kernels, for one backend. Each header uses those before it. */
#include "common/loops.h"
#include "rs/code.h"
#include "simd/vec.h"

#ifdef VEC_BYTES
#include "rs/maps.h"
#include "rs/transform.h"
#include "rs/copy.h"
#include "rs/tile.h"
#include "rs/solve_word.h"
#include "rs/solve_lanes.h"
#include "rs/run_words.h"
#include "rs/run_lanes.h"

VEC_KERNEL rs_status run(const rs_code *code, rs_task task, const rs_batch *batch) {
    const bool few = batch->frames.count * batch->words < FEW_WORDS;
    return few ? run_words(code, task, batch) : run_lanes(code, task, batch);
}

const rs_kernels EC_FOR_BACKEND(rs_kernels) = {sizeof(rs_maps), build_maps, run};
#endif
