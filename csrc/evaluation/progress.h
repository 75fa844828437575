/* How a long computation ends. It takes its field from an ec_poly_job, and polls through it. */
#ifndef EC_EVALUATION_PROGRESS_H
#define EC_EVALUATION_PROGRESS_H

#include "gf/poly.h"

typedef enum { EC_FINISHED, EC_OUT_OF_MEMORY, EC_INTERRUPTED } ec_outcome;

/* Counts `products` field operations, in a size_t that may have only 32 bits. */
static inline bool ec_should_stop(ec_poly_job *job, uint64_t products) {
    return !ec_job_may_go_on(job, products < INT32_MAX ? (size_t)products : INT32_MAX);
}

/* Zeroed room for rows × columns elements, or NULL. */
static inline uint32_t *ec_new_elements(size_t rows, size_t columns) {
    return calloc(ec_max(rows, 1), ec_max(columns, 1) * sizeof(uint32_t));
}

#endif
