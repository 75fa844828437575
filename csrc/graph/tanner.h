/* A sparse binary check matrix as a graph between bits (columns) and checks (rows). */
#ifndef EC_TANNER_H
#define EC_TANNER_H

#include "simd/compiler.h"

typedef enum {
    EC_GRAPH_DONE,
    EC_GRAPH_NO_MEMORY,
    EC_GRAPH_TOO_LARGE,
    EC_GRAPH_STOPPED
} ec_graph_status;

/* Long work calls this now and then, and ends with EC_GRAPH_STOPPED if it returns nonzero. */
typedef int (*ec_graph_poll)(void);

/* Node i's neighbours are neighbours[start[i]] up to neighbours[start[i + 1]], none twice. */
typedef struct {
    size_t count, max_degree;
    const uint32_t *start, *neighbours;
} ec_tanner_side;

typedef struct {
    ec_tanner_side bits, checks;
} ec_tanner;

static inline const uint32_t *ec_tanner_first(const ec_tanner_side *side, size_t node) {
    return side->neighbours + side->start[node];
}

static inline size_t ec_tanner_degree(const ec_tanner_side *side, size_t node) {
    return side->start[node + 1] - side->start[node];
}

/* Counts `work`, and polls once enough has built up. */
static inline bool ec_graph_stopped(ec_graph_poll poll, size_t *since_poll, size_t work) {
    *since_poll += work;
    if (*since_poll < (size_t)1 << 23)
        return false;
    *since_poll = 0;
    return poll() != 0;
}

/* The length of the shortest cycle, or 0 if there is none. */
ec_graph_status ec_tanner_girth(const ec_tanner *graph, ec_graph_poll poll, size_t *girth);

#endif
