/* How a long computation ends. It takes its field from an ec_poly_job, and polls through it. */
#ifndef EC_EVALUATION_PROGRESS_H
#define EC_EVALUATION_PROGRESS_H

#include "gf/poly.h"

typedef enum { EC_FINISHED, EC_OUT_OF_MEMORY, EC_INTERRUPTED } ec_outcome;

/* Counts `products` field operations, and asks the caller after some milliseconds' worth. */
static inline bool ec_should_stop(ec_poly_job *job, uint64_t products) {
    products += job->work;
    job->work = products >> 25 ? 0 : (size_t)products;
    if (products >> 25 && !job->stopped)
        job->stopped = job->should_stop && job->should_stop();
    return job->stopped;
}

/* Zeroed room for rows × columns elements, or NULL. */
static inline uint32_t *ec_new_elements(size_t rows, size_t columns) {
    return calloc(ec_max(rows, 1), ec_max(columns, 1) * sizeof(uint32_t));
}

#endif
