/* Hints for loops with tiny bodies. */
#ifndef EC_LINEAR_LOOPS_H
#define EC_LINEAR_LOOPS_H

#if defined(__GNUC__) || defined(__clang__)
#define EC_FOUR_AT_A_TIME _Pragma("GCC unroll 4")
/* A loop over lanes that is unrolled first is no longer vectorised. */
#define EC_KEEP_LOOP _Pragma("GCC unroll 1")
#else
#define EC_FOUR_AT_A_TIME
#define EC_KEEP_LOOP
#endif

/* Calls work(value) with a constant, as short words are otherwise all loop overhead. */
#define EC_WITH_1_TO_8(value, work)                                                                \
    ((value) == 1   ? work(1)                                                                      \
     : (value) == 2 ? work(2)                                                                      \
     : (value) == 3 ? work(3)                                                                      \
     : (value) == 4 ? work(4)                                                                      \
     : (value) == 5 ? work(5)                                                                      \
     : (value) == 6 ? work(6)                                                                      \
     : (value) == 7 ? work(7)                                                                      \
                    : work(8))

#endif
