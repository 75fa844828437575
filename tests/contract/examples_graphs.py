from itertools import combinations, product

from eccore import BCH, GF, ReedSolomon
from eccore.codes import LDPC, CycleCode, ExpanderCode

PETERSEN = [
    edge for i in range(5) for edge in ((i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5))
]

EXAMPLES = {
    "regular LDPC": lambda: LDPC.regular(24, 3, 6),
    "LDPC with dependent rows and a scattered message": lambda: LDPC.from_hypergraph(
        ["ab", "ac", "bc", "cd", "de", "ef", "df", "abde", "cf", "cf"]
    ),
    "cycle code": lambda: CycleCode(PETERSEN),
    "expander code": lambda: ExpanderCode(product(range(7), "abcdefg"), BCH(7, 4)),
    "expander code over GF(7)": lambda: ExpanderCode(
        combinations(range(7), 2), ReedSolomon(6, 4, field=GF(7))
    ),
}
