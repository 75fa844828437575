/* How long work on linear codes ends, and how it notices Ctrl-C. */
#ifndef EC_LINEAR_PROGRESS_H
#define EC_LINEAR_PROGRESS_H

#include "simd/compiler.h"

typedef enum { EC_LINEAR_OK, EC_LINEAR_NO_MEMORY, EC_LINEAR_INTERRUPTED } ec_linear_status;

typedef struct {
    int (*interrupted)(void);
    uint64_t steps;
    ec_linear_status status;
} ec_progress;

/* Counts steps of about a nanosecond each, and says whether the work must end. */
static inline bool ec_must_stop(ec_progress *progress, uint64_t steps) {
    progress->steps += steps;
    if (progress->steps >> 24 && progress->status == EC_LINEAR_OK) {
        progress->steps = 0;
        if (progress->interrupted())
            progress->status = EC_LINEAR_INTERRUPTED;
    }
    return progress->status != EC_LINEAR_OK;
}

/* Zeroed scratch, or NULL with the status set. */
static inline void *ec_scratch(ec_progress *progress, size_t count, size_t size) {
    void *memory = calloc(ec_max(count, 1), ec_max(size, 1));
    if (!memory)
        progress->status = EC_LINEAR_NO_MEMORY;
    return memory;
}

#endif
