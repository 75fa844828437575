/* Plain loops over the lanes of one vector, which the compiler turns into single instructions. */
#ifndef EC_GRAPHS_LANES_H
#define EC_GRAPHS_LANES_H

#include "simd/float_bits.h"
#include "support/loops.h"
#ifdef VEC_BYTES

#define LANES (VEC_BYTES / sizeof(belief))
#define EACH_LANE(l) EC_KEEP_LOOP for (size_t l = 0; l < LANES; l++)

#endif
#endif
