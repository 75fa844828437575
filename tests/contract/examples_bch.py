from eccore import BCH, GF, Poly
from eccore.codes import Goppa, bch

EXAMPLES = {
    "BCH, bit by bit": lambda: BCH(15, 7),
    "BCH, whole bytes": lambda: BCH(26, 16),
    "bch, binary": lambda: bch(21, 5),
    "bch over GF(3)": lambda: bch(13, 5, field=GF(3)),
    "bch over GF(4)": lambda: bch(15, 6, field=GF(4)),
    "bch, beyond the tables": lambda: bch(12, 4, field=GF(263)),
    "Goppa, binary": lambda: Goppa(range(16), Poly([1, 1, 8], GF(16))),
    "Goppa over GF(3)": lambda: Goppa(range(1, 9), Poly([1, 0, 0], GF(9))),
}
