from eccore import ReedSolomon

EXAMPLES = {"rs-gf256": lambda: ReedSolomon(26, 16)}
