from eccore import GF, ReedSolomon, standards

EXAMPLES = {
    "rs-gf8": lambda: ReedSolomon(7, 3, field=GF(8), first_root=1),
    "rs-gf9": lambda: ReedSolomon(8, 4, field=GF(9), first_root=2, root_step=3),
    "rs-gf1024": lambda: ReedSolomon(20, 14, field=GF(1024)),
    "rs-gf65536": lambda: ReedSolomon(12, 7, field=GF(65536), first_root=1),
    "rs-gf65537": lambda: ReedSolomon(10, 6, field=GF(65537)),
    "ccsds": lambda: standards.ccsds(8, interleave=2, virtual_fill=470),
    "pdf417": lambda: standards.pdf417(12, 8),
}
