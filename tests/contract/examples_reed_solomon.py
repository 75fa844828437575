from eccore import ReedSolomon

EXAMPLES = {
    "rs-gf256": lambda: ReedSolomon(26, 16),
    "interleaved": lambda: ReedSolomon(12, 7, interleave=3),
}
