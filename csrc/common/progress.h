/* How a call that allocates or runs long ends, and how it notices Ctrl-C.
 *
 * Such a function takes an ec_progress as its last argument. Once the status is not EC_OK it stays
 * so, functions return early, and their results mean nothing.
 */
#ifndef EC_PROGRESS_H
#define EC_PROGRESS_H

#include "simd/compiler.h"

typedef enum { EC_OK, EC_NO_MEMORY, EC_INTERRUPTED } ec_status;

/* Set the callback and zero the rest. */
typedef struct {
    bool (*interrupted)(void);
    uint64_t steps;
    ec_status status;
} ec_progress;

/* The callback may wait some milliseconds for Python's lock, so it is asked no more often. */
#define EC_STEPS_PER_POLL ((uint64_t)1 << 26)

static inline bool ec_stopped(const ec_progress *progress) { return progress->status != EC_OK; }

/* Counts steps of about a nanosecond, such as a product of symbols. Says whether to give up. */
static inline bool ec_must_stop(ec_progress *progress, uint64_t steps) {
    progress->steps += steps;
    if (progress->steps >= EC_STEPS_PER_POLL && !ec_stopped(progress)) {
        progress->steps = 0;
        if (progress->interrupted())
            progress->status = EC_INTERRUPTED;
    }
    return ec_stopped(progress);
}

/* Passes on the result of an allocation, and stops the call if that is NULL. */
static inline void *ec_allocated(ec_progress *progress, void *memory) {
    if (!memory && !ec_stopped(progress))
        progress->status = EC_NO_MEMORY;
    return memory;
}

/* Zeroed memory for `count` items, to be passed to free. */
static inline void *ec_scratch(ec_progress *progress, size_t count, size_t size) {
    return ec_allocated(progress, calloc(ec_max(count, 1), ec_max(size, 1)));
}

/* Uninitialised memory, to be passed to ec_aligned_free. */
static inline void *ec_aligned_scratch(ec_progress *progress, size_t size) {
    return ec_allocated(progress, ec_aligned_new(size));
}

#endif
